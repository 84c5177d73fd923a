"""How quickly the editor answers, timed within its page in Chromium. Run it alone, once compiled.

python -m benchmarks.editor TERM TIMETABLE [TERM TIMETABLE...]
"""

import random
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from ctt.report.tables import format_table
from tests.browser import driven
from tests.editor.support import Page, editor_process

MEETINGS = 20
TARGETS = {"start": 2000, "shade": 100, "drop": 300, "offers": 2000}  # milliseconds
_PRELUDE = """
const done = arguments[arguments.length - 1];
const [moving, { panes }, { state }] = await Promise.all(
  ["moving", "panes", "server"].map((name) => import(`./${name}.js`)));
const timed = async (act, isOver) => {
  const began = performance.now();
  await act();
  while (!isOver()) await new Promise((resolve) => setTimeout(resolve, 1));
  await new Promise(requestAnimationFrame);
  return performance.now() - began;
};
"""
_READY = "await timed(() => {}, () => state.isReady); done(state.week.meetings.length);"
_ONE_MEETING = """
const [number, chance] = arguments, times = {};
const all = (selector) => [...panes[0].node.querySelectorAll(selector)];
const lift = () => moving.pickUp(state.week.meetings[number]);
const isShaded = () => all(".place span").length > 0;
const aim = (places) =>
  moving.aimAt(panes[0], +places[Math.floor(chance * places.length)].dataset.start);
const shade = await timed(lift, isShaded);
await new Promise((resolve) => setTimeout(resolve, 400));
aim(all(".place.impossible"));
times.offers = await timed(moving.drop, () => true);
times.hasOffer = Boolean(document.querySelector("dialog[open] .offer"));
document.querySelector("dialog").close();
await timed(lift, isShaded);
const possible = all(".place:is(.better, .same, .worse)");
if (possible.length) {
  aim(possible);
  await new Promise((resolve) => setTimeout(resolve, 400));
  times.drop = await timed(moving.drop, () => true);
}
moving.putBack();
await new Promise((resolve) => setTimeout(resolve, 400));
done({ shade, ...times });
"""


def measure(driver, term, timetable):
    """The start runs from the command until places can be shaded."""
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        copy, began = shutil.copy(timetable, folder), time.perf_counter()
        with editor_process(term, "-o", copy) as address:
            page = Page(driver, address)
            page.until(lambda: page.all(".pane .week"))
            drawn = 1000 * (time.perf_counter() - began)
            count = driver.execute_async_script(_PRELUDE + _READY)
            ready = 1000 * (time.perf_counter() - began)
            trials = [
                driver.execute_async_script(_PRELUDE + _ONE_MEETING, number, rng.random())
                for number in rng.sample(range(count), min(count, MEETINGS))
            ]
    print(f"{term}: {count} meetings; drawn after {drawn:.0f} ms;", end=" ")
    print(
        f"offers for {sum(each['hasOffer'] for each in trials)} of {len(trials)} impossible places"
    )
    return [*trials, {"start": ready}]


def main(*paths):
    rows = []
    with driven() as driver:
        driver.set_script_timeout(300)
        for term, timetable in zip(paths[::2], paths[1::2], strict=True):
            trials = measure(driver, term, timetable)
            for name, target in TARGETS.items():
                if times := [each[name] for each in trials if name in each]:
                    figures = [round(each) for each in (median(times), max(times), target)]
                    verdict = "met" if max(times) <= target else "MISSED"
                    rows.append([Path(term).stem, name, len(times), *figures, verdict])
    print(format_table(["term", "step", "trials", "median ms", "longest", "target", ""], rows))
    return int(any(row[-1] == "MISSED" for row in rows))


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
