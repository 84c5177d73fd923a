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
TARGETS = {  # milliseconds
    **dict.fromkeys(("command to week", "command to shading", "address to shading"), 2000),
    **{"shade": 100, "drop": 300, "offers": 2000},
}
_PRELUDE = """
const done = arguments[arguments.length - 1];
const [moving, { panes }, { change, state }] = await Promise.all(
  ["moving", "panes", "server"].map((name) => import(`./${name}.js`)));
const all = (selector) => [...panes[0].node.querySelectorAll(selector)];
const isShaded = () => all(".place span").length > 0;
const timed = async (act, isOver) => {
  const began = performance.now();
  await act();
  while (!isOver()) await new Promise((resolve) => setTimeout(resolve, 1));
  await new Promise(requestAnimationFrame);
  return performance.now() - began;
};
"""
_FIRST_SHADING = """
await timed(() => moving.pickUp(state.week.meetings[0]), isShaded);
moving.putBack();
done(state.week.meetings.length);
"""
# In a full week no place is free, so it takes an offer, or else parks the meeting.
_ONE_MEETING = """
const [number, chance] = arguments, times = {}, meeting = state.week.meetings[number];
const rest = () => new Promise((resolve) => setTimeout(resolve, 400));
const aim = (places) =>
  moving.aimAt(panes[0], +places[Math.floor(chance * places.length)].dataset.start);
const saving = (act) => {
  const { revision } = state;
  return timed(act, () => state.revision !== revision);
};
times.shade = await timed(() => moving.pickUp(meeting), isShaded);
await rest();
aim(all(".place.impossible"));
times.offers = await timed(moving.drop, () => true);
const offer = document.querySelector("dialog[open] .offer button");
times.hasOffer = Boolean(offer);
if (offer) {
  await rest();
  times.drop = await saving(() => offer.click());
} else {
  document.querySelector("dialog").close();
  await timed(() => moving.pickUp(meeting), isShaded);
  const possible = all(".place:is(.better, .same, .worse)");
  if (possible.length) aim(possible);
  await rest();
  times.drop = await saving(possible.length ? moving.drop : () => moving.park(meeting));
}
await change("undo");
await rest();
done(times);
"""


def start(driver, address, began):
    """Returns the number of meetings, and the times from the command and from its address."""
    opened = time.perf_counter()
    page = Page(driver, address)
    page.until(lambda: page.all(".pane .week"))
    drawn = time.perf_counter()
    count = driver.execute_async_script(_PRELUDE + _FIRST_SHADING)
    shaded = time.perf_counter()
    seconds = {
        "command to week": drawn - began,
        "command to shading": shaded - began,
        "address to shading": shaded - opened,
    }
    return count, {name: 1000 * each for name, each in seconds.items()}


def measure(driver, term, timetable):
    """Only the first start reads the timetable's own file. The moves follow the last."""
    rng, trials = random.Random(0), []
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copy(timetable, folder)
        for moves in (0, 0, MEETINGS):
            began = time.perf_counter()
            with editor_process(term, "-o", copy) as address:
                count, times = start(driver, address, began)
                trials.append(times)
                for number in rng.sample(range(count), min(count, moves)):
                    script = _PRELUDE + _ONE_MEETING
                    trials.append(driver.execute_async_script(script, number, rng.random()))
    offers = [each["hasOffer"] for each in trials if "hasOffer" in each]
    print(f"{term}: {count} meetings; offers for {sum(offers)} of {len(offers)} impossible places")
    return trials


def main(*paths):
    rows = []
    with driven() as driver:
        driver.set_script_timeout(300)
        for term, timetable in zip(paths[::2], paths[1::2], strict=True):
            trials = measure(driver, term, timetable)
            for name, target in TARGETS.items():
                times = [each[name] for each in trials if name in each]
                figures = [round(each) for each in (median(times), max(times), target)]
                verdict = "met" if max(times) <= target else "MISSED"
                rows.append([Path(term).stem, name, len(times), *figures, verdict])
    print(format_table(["term", "step", "trials", "median ms", "longest", "target", ""], rows))
    return int(any(row[-1] == "MISSED" for row in rows))


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
