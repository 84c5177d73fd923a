import base64
import csv
import io
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from ctt.catalog.families import family
from ctt.catalog.reference import reference_for
from ctt.experiments.analysis import comparison, figures, ranking
from ctt.experiments.analysis.contest import Contest
from ctt.experiments.analysis.drawing import STYLE
from ctt.experiments.analysis.figures import picture
from ctt.experiments.analysis.layout import laid_out
from ctt.experiments.analysis.overview import overview
from ctt.experiments.analysis.plots import Panel, panel_figure, plots_page
from ctt.experiments.execution.rows import Row
from ctt.experiments.tracking.records import LoggedBatch, LoggedJob
from ctt.report.tables import FORMATS, Table
from tests.experiments.support import TINY, logged
from tests.support import CAMPUS

HASHES = {entry.instance: entry.sha256 for name in ("comp", "erlangen") for entry in family(name)}
# The worked example in the rules of ITC-2007: violations and cost on six instances.
FINALISTS = {
    "A": [(0, 34), (0, 35), (1, 42), (1, 32), (0, 10), (0, 12)],
    "B": [(3, 32), (1, 24), (1, 44), (1, 33), (0, 13), (0, 15)],
    "C": [(0, 33), (0, 36), (2, 30), (5, 12), (1, 11), (0, 17)],
    "D": [(0, 36), (0, 32), (1, 46), (1, 32), (0, 12), (0, 13)],
    "E": [(0, 37), (0, 30), (1, 43), (1, 29), (0, 9), (0, 4)],
    "F": [(2, 68), (0, 29), (1, 41), (0, 55), (0, 10), (0, 5)],
    "G": [(0, 36), (0, 30), (2, 43), (0, 58), (0, 10), (0, 4)],
}


def batch(solver, **costs):
    """A negative cost stands for one violation, and a pair for violations and cost."""

    def job(name, seed, cost):
        violations, cost = cost if isinstance(cost, tuple) else (int(cost < 0), abs(cost))
        content = {"instance_sha256": HASHES.get(name, name.removesuffix("_copy")), "seconds": 2}
        return LoggedJob(
            Row(name, "UD2", solver, seed, "", not violations, cost, violations, **content), {}
        )

    jobs = [job(name, *run) for name, own in costs.items() for run in enumerate(own)]
    return LoggedBatch(solver * 8, {"solver": solver}, True, jobs)


def ladder(solver, instances, offset):
    return batch(solver, **{f"i{k}": [10 * k + offset] for k in range(instances)})


def compare(batches, *columns):
    return comparison.compare(Contest(batches), *columns)


def cells(table):
    return {row[0]: dict(zip(table.headings, row, strict=True)) for row in table.rows}


def test_means_never_mix_feasible_and_infeasible_runs():
    table = cells(compare([batch("a", x=[10, 20, -1, -2], y=[-3])]))
    assert [table["x"][f"a {name}"] for name in ("best", "mean", "feasible %")] == [10, 15, 50]
    assert table["y"]["a mean"] is table["mean"]["a mean"] is None


def test_rank_sum_tests_and_mean_ranks():
    first = batch("a", x=[6, 7, 8, 9, 10], y=[-1, -2, -3, -4, -5], z=[1], only=[4])
    second = batch("b", x=[1, 2, 3, 4, 5], y=[90, 91, 92, 93, 94], z=[1])
    table = compare([first, second])
    assert [cells(table)[name]["b p"] for name in "xyz"] == pytest.approx([2 / 252, 2 / 252, 1])
    assert "b is better on 2 and worse on 0 of 3 instances" in " ".join(table.notes)
    ranks = cells(table)["mean rank"]
    assert (ranks["a mean"], ranks["b mean"]) == pytest.approx((5.5 / 3, 3.5 / 3))


@pytest.mark.parametrize(
    ("repeats", "ending"),
    [(3, "it takes 4 repeats to show any difference."), (4, "worse on 1 of 1 instance.")],
)
def test_too_few_repeats_are_not_taken_for_a_draw(repeats, ending):
    table = compare([batch("a", x=[1] * repeats), batch("b", x=[2] * repeats)])
    assert next(note for note in table.notes if note.startswith("Instance by")).endswith(ending)


def test_a_batch_without_jobs_is_named_and_gets_no_rank():
    table = compare([batch("a", x=[1]), batch("b")])
    assert "b and a have no instance in common." in table.notes
    assert list(cells(table)) == ["x"]


def test_published_results_stand_beside_ours_with_their_credit():
    table = cells(compare([batch("a", comp05=[310])]))
    assert table["comp05"]["Bellio2016-FBT"] == pytest.approx(335.1, abs=0.05)
    assert table["comp05"]["best known (second-hand)"] == 283
    assert table["mean rank"]["Kiefer2017 (second-hand)"] == 1
    assert table["mean rank"]["a mean"] == 2


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("text", r"=a_b|<i> \x%"),
        ("csv", '"\'=a_b|<i>\n\\x%",1.25'),
        ("markdown", r"| =a\_b\|\<i\> \\x% | 1.2 |"),
        ("latex", r"=a\_b\textbar{}\textless{}i\textgreater{} \textbackslash{}x\% & 1.2 \\"),
    ],
)
def test_names_stay_text_in_every_format(name, expected):
    assert expected in FORMATS[name](Table(["instance", "cost"], [["=a_b|<i>\n\\x%", 1.25]]))


def test_the_page_plots_quartiles_and_keeps_names_as_text():
    paper = reference_for(HASHES["erlangen2012_2"], "UD2")
    panel = Panel("<script>$x", 6, [1, 2, 3, 4, 9], paper, [[(0, 50), (100, 0)], []])
    page = plots_page("<b>", "<script>", [panel])
    assert "best 1, quartiles 2, 3 and 4, worst 9" in page
    drawn = base64.b64decode(re.search(r'base64,([^"]*)', page)[1]).decode()
    assert "Bellio et al., 10,130.3 (7% feasible)" in drawn
    assert "<script" not in page


def test_the_command_takes_the_latest_sweep_or_named_batches(ctt_command):
    assert "no runs here" in ctt_command("compare").err
    ctt_command("run", f"instances={CAMPUS}", *TINY, "formulation=UD1")
    ctt_command("run", "-m", f"instances={CAMPUS}", *TINY, "repeats=2", "tuning=frace,fbt")
    (line, *_) = csv.DictReader(io.StringIO(ctt_command("compare", "--format", "csv").out))
    parents, children = logged("mlruns")
    assert float(line["fbt mean"]) == parents[0].data.metrics["mean_cost"]
    assert float(line["frace mean"]) == parents[1].data.metrics["mean_cost"]
    assert ctt_command("compare", "--plot", "time", "-o", "time.svg").status == 0
    assert "best cost so far" in Path("time.svg").read_text()
    assert "campus UD1" in ctt_command("compare", "--last", 3).out
    oldest = ctt_command("compare", "--list").out.splitlines()[1].split()[0]
    assert ctt_command("compare", oldest, "-o", "table.tex").status == 0
    assert "1 job (UD1, paper" in Path("table.tex").read_text()
    assert "is not a batch" in ctt_command("compare", children[0].info.run_id).err
    assert "is no run ID" in ctt_command("compare", "' or 1=1").err


def test_the_competitions_worked_example_with_published_means_kept_out():
    names = [f"comp0{number}" for number in range(1, 7)]
    batches = [
        batch(solver, **{name: [run] for name, run in zip(names, runs, strict=True)})
        for solver, runs in FINALISTS.items()
    ]
    ranks = cells(compare(batches))["ITC-2007 rank"]
    found = [round(ranks[f"{solver} mean"], 2) for solver in FINALISTS]
    assert found == [3.42, 6, 5.67, 4.5, 2.67, 2.5, 3.25]
    assert ranks["Bellio2016-FBT"] is None


def test_the_competition_ranks_each_trial_on_its_own():
    ranks = cells(compare([batch("a", x=[1, 1, 900]), batch("b", x=[2, 2, 2])]))["ITC-2007 rank"]
    assert (ranks["a mean"], ranks["b mean"]) == pytest.approx((4 / 3, 5 / 3))


@pytest.mark.parametrize(
    ("instances", "offsets", "verdict"),
    [
        (
            6,
            (2, 1),
            "At 5%, b is better than a (Wilcoxon's signed-rank test on 6 instances, p = 0.031",
        ),
        (
            5,
            (2, 1),
            "too few instances for any result to be significant: 2 batches need 6",
        ),
        (9, (1, 1), "They differ on 0 of 9 instances, too few"),
        (2, (1, 2, 3), "too few instances for any result to be significant: 3 batches need 3"),
        (3, (1, 2, 3), "At 5%, a is better than c (Friedman's test on 3 instances, p = 0.028"),
        (12, (3, 1, 2), "b is better than c and a; c is better than a (Friedman's"),
        (12, (1, 1, 1), "no significant difference"),
    ],
)
def test_the_last_note_is_the_verdict(instances, offsets, verdict):
    batches = [
        ladder(name, instances, offset) for name, offset in zip("abc", offsets, strict=False)
    ]
    assert re.match(f"Verdict: .* first.*{re.escape(verdict)}", compare(batches).notes[-1])


def test_a_batch_does_not_win_by_failing():
    cheap_but_frail = batch("a", **{f"i{k}": [1, -1] for k in range(6)})
    sound = batch("b", **{f"i{k}": [50, 60] for k in range(6)})
    table = compare([cheap_but_frail, sound], ["mean"])
    assert "b is better than a" in table.notes[-1]
    assert {column for row, column in table.bold if row == 0} == {2}


def test_the_critical_difference_is_that_of_demsars_example():
    assert ranking.critical_difference(instances=14, batches=4) == pytest.approx(1.25, abs=0.01)
    assert ranking.friedman_p(np.array([[1, 2, 3], [3, 2, 1]])) == 1


def test_a_published_mean_comes_with_its_feasibility_rate():
    line = cells(compare([batch("a", erlangen2012_2=[9000])]))["erlangen2012_2"]
    assert (line["Bellio2016-adhoc"], line["Bellio2016-adhoc feasible %"]) == (10130.33, 7)


def test_equal_files_are_merged_with_a_word_and_count_once():
    table = compare([batch("a", x=[1, 3], x_copy=[1, 3])], ["deviation"])
    assert table.rows == [["x", pytest.approx(2**0.5)]]
    assert "x and x_copy have the same contents" in table.notes[1]


def test_batches_with_the_same_configuration_are_pointed_out():
    def tuned(mode, **rates):
        params = {"budget.calibrate": "False", "budget.iterations": "9"}
        jobs = batch("paper", x=[1], y=[1]).jobs
        jobs = [
            job._replace(params={**params, "swap_rate": rates[job.row.instance]}) for job in jobs
        ]
        return LoggedBatch(mode, {"solver": "paper", "tuning": mode}, True, jobs)

    batches = [tuned("fbt", x="0.1", y="0.2"), tuned("frace", x="0.1", y="0.1")]
    notes = " ".join(compare([*batches, tuned("adhoc", x="0.5", y="0.5")]).notes)
    assert notes.count("ran the same configuration") == 1
    assert "fbt and frace ran the same configuration on 1 of 2 instances" in notes


def paper_table():
    batches = [batch("a_1", comp01=[5, 7], x=[4]), batch("b&é", comp01=[6, 8], x=[3])]
    return FORMATS["latex"](compare(batches, ["mean", "best", "p", "reference"]))


def test_latex_has_grouped_headings_and_the_best_in_bold():
    text = paper_table()
    assert r"\multicolumn{2}{c}{a\_1} & \multicolumn{3}{c}{b\&é}" in text
    assert r"instance & mean & best & mean & best & p & best known" in text
    assert r"comp01 & \textbf{6.0} & \textbf{5} & 7.0 & 6 & 0.667 & 5 \\" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_table_compiles(tmp_path):
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "t.tex").write_text(f"{start}\n{paper_table()}\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("plot", "kind", "mark"),
    [("costs", "pdf", b"%PDF"), ("time", "png", b"\x89PNG"), ("ranks", "svg", b"$b_$ (1.25)")],
)
def test_plots(plot, kind, mark):
    batches = [batch("a", comp01=[5, 9], x=[-1, -2]), batch("$b_$", comp01=[5, 9], x=[0, -1])]
    assert mark in picture(Contest(batches), plot, kind, lambda _: [])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "t.docx"], "must end in one of .csv"),
        (["-o", "t.pdf", "--format", "latex"], "a plot takes no --format"),
        (["--plot", "ranks"], "--plot needs -o"),
        (["--plot", "pie", "-o", "t.png"], "choose from costs, time, ranks"),
    ],
)
def test_what_cannot_be_written_is_refused(arguments, message, ctt_command):
    status, _, err = ctt_command("compare", *arguments)
    assert (status, message in err) == (2, True)


def assert_legible(figure):
    """No text leaves the page, or meets another."""
    FigureCanvasAgg(figure).draw()
    unseen = {
        label
        for panel in figure.axes
        for axis in (panel.xaxis, panel.yaxis)
        for tick in axis.majorTicks
        if not min(axis.get_view_interval()) <= tick.get_loc() <= max(axis.get_view_interval())
        or tick not in axis.get_major_ticks()
        for label in (tick.label1, tick.label2)
    }
    texts = [
        t for t in figure.findobj(Text) if t.get_text() and t.get_visible() and t not in unseen
    ]
    boxes = {text: text.get_window_extent().padded(-1) for text in texts}
    assert [t for t, box in boxes.items() if figure.bbox.count_contains(box.corners()) < 4] == []
    assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])] == []


def test_labels_in_the_report_have_room():
    paper = reference_for(HASHES["erlangen2012_2"], "UD2")
    panel = Panel("x", 2, [1234567, 9876543], paper, [[(0, 98765432), (3e8, 1)]])
    with matplotlib.rc_context(STYLE):
        assert_legible(panel_figure(panel))


def six_batches(instances=6, name="staged adhoc"):
    """The later ones are ever less often feasible."""
    names = [*(each for each in HASHES if each.startswith("erl")), *(f"i{k}" for k in range(60))]
    return [
        batch(
            f"{name}{k}",
            **{
                each: [(int(seed + k > 4), 11000 + 99 * k + seed) for seed in range(4)]
                for each in names[:instances]
            },
        )
        for k in range(6)
    ]


@pytest.mark.parametrize("plot", ["costs", "time", "ranks"])
def test_six_batches_are_legible_on_a4_and_the_plot_names_the_first(plot):
    contest = Contest(six_batches()[::-1])
    with matplotlib.rc_context(STYLE):
        (figure,) = {
            "costs": lambda: figures._costs(contest, 9.5),
            "time": lambda: figures._times(contest, lambda _: [], 9.5),
            "ranks": lambda: [figures._ranks(contest)],
        }[plot]()
        assert_legible(figure)
    texts = " ".join(text.get_text() for text in figure.findobj(Text))
    assert "staged adhoc0 ranks first, with a mean rank of 1.00" in texts
    assert "No job ran over" in texts
    if plot == "time":  # five batches have a feasible run, two of them in half the runs or fewer
        assert {(len(p.lines), p.get_xlabel()) for p in figure.axes} == {(5, "seconds")}
        assert "0/4" in texts


def test_many_instances_take_several_a4_pages():
    pages = list(figures._costs(Contest(six_batches(25)), 9.5))
    assert sum(len(page.axes) for page in pages) == 25
    assert all(page.get_figheight() <= 9.5 for page in pages)


def shown(kind, batches, strict=False):
    contest = Contest(batches, strict)
    return laid_out(kind, *overview(contest), contest.legends())


@pytest.mark.parametrize(
    "name", ["staged adhoc", "a solver with a very long name, as sweeps make "]
)
def test_the_default_fits_a_terminal_with_the_first_batch_on_top(name):
    lines = shown("text", six_batches(name=name)[::-1]).splitlines()
    assert max(map(len, lines)) <= 80
    assert re.match(r".*0 +1.00 +1.00 +24/24", lines[1])
    assert any("Bellio et al." in line and line.startswith("instance") for line in lines)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("name", ["staged adhoc", "A solver with a very long name, 100% of it "])
def test_the_default_fits_an_a4_page(name, tmp_path):
    start = r"\documentclass[a4paper]{article}\usepackage{booktabs}\begin{document}"
    table = shown("latex", six_batches(61, name))
    (tmp_path / "t.tex").write_text(f"{start}\n{table}\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert (done.returncode, "Overfull" in done.stdout) == (0, False), done.stdout


def test_table_verdict_and_plot_rank_alike_where_nothing_is_feasible():
    runs = {"a": (9, 1), "b": (2, 50), "c": (5, 20)}
    batches = [batch(name, comp01=[run], comp02=[run]) for name, run in runs.items()]
    table = compare(batches)
    assert [cells(table)["mean rank"][f"{name} mean"] for name in runs] == [3, 1, 2]
    assert "b ranks first, with a mean rank of 1.00" in table.notes[-1]
    assert b"c (2.00)" in picture(Contest(batches), "ranks", "svg", lambda _: [])


def limited(logged, **changes):
    jobs = [LoggedJob(replace(job.row, **changes), {"budget.seconds": "2"}) for job in logged.jobs]
    return logged._replace(jobs=jobs)


@pytest.mark.parametrize(
    ("changes", "row"),
    [
        ({"seconds": 2.3}, "jobs that ran over"),
        ({"cpu_seconds": 3.9}, "jobs that used several cores"),
        ({"fault": "crashed"}, "jobs that crashed"),
    ],
)
def test_a_job_that_breaks_a_rule_is_counted_and_can_be_ranked_last(changes, row):
    batches = [limited(ladder("a", 6, 1), **changes), limited(ladder("b", 6, 2), seconds=2.28)]
    table, count = compare(batches), f"6 {row.removeprefix('jobs that ')}"
    assert [cells(table)[row][f"{name} mean"] for name in "ab"] == [6, 0]
    assert re.search(f"a is better than b.*a: of 6 jobs,[^;]*{count}.*--strict", table.notes[-1])
    assert count in picture(Contest(batches), "costs", "svg", lambda _: []).decode()
    assert count in shown("latex", batches).partition("begingroup")[2]
    strict = comparison.compare(Contest(batches, strict=True))
    assert re.search(f"b is better than a.*{count}.*rank last here", strict.notes[-1])
    assert table.headings == strict.headings == compare([ladder(n, 6, 1) for n in "ab"]).headings


def test_equal_iterations_of_different_solvers_get_a_warning():
    def notes(*budgets):
        params = ({"solver": solver, "budget.iterations": count} for solver, count in budgets)
        return " ".join(compare([batch("a", x=[1])._replace(params=p) for p in params]).notes)

    assert "not equal work for different solvers (a and b)" in notes(("a", "9"), ("b", "9"))
    assert "equal work" not in notes(("a", "9"), ("a", "9")) + notes(("a", "9"), ("b", "90"))


def test_a_fractional_cost_keeps_its_decimals_and_a_whole_one_has_none():
    batches = [batch("a", x=[12.35, 12.45], y=[7.0]), batch("b", x=[13, 14], y=[8])]
    text = FORMATS["text"](compare(batches, ["best", "mean"]))
    assert [line.split() for line in text.splitlines()[1:4]] == [
        ["x", "12.35", "12.40", "13", "13.5"],
        ["y", "7", "7.0", "8", "8.0"],
        ["mean", "9.68", "9.70", "10.5", "10.8"],
    ]
    assert " 12.40 " in shown("text", batches)
