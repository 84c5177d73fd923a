import csv
import io
from pathlib import Path

import pytest

from ctt.catalog.families import family
from ctt.experiments.analysis.comparison import compare
from ctt.experiments.analysis.plots import Panel, plots_page
from ctt.experiments.execution.rows import Row
from ctt.experiments.tracking.records import LoggedBatch, LoggedJob
from ctt.report.tables import FORMATS, Table
from tests.experiments.support import TINY, logged
from tests.support import CAMPUS

COMP05 = family("comp")[4].sha256


def batch(solver, **costs):
    """A negative cost stands for an infeasible run."""
    rows = [
        Row(name, "UD2", solver, seed, "", cost >= 0, abs(cost), int(cost < 0), **content(name))
        for name, own in costs.items()
        for seed, cost in enumerate(own)
    ]
    return LoggedBatch(solver * 8, {"solver": solver}, True, [LoggedJob(row, {}) for row in rows])


def content(name):
    return {"instance_sha256": COMP05 if name == "comp05" else name}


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
    panel = Panel("<script>$x", 6, [1, 2, 3, 4, 9], 5.5, [[(0, 50), (100, 0)], []])
    page = plots_page("<b>", "<script>", [panel])
    assert "best 1, quartiles 2, 3 and 4, worst 9" in page
    assert page.count("<polyline") == 1
    assert "<script" not in page


def test_the_command_takes_the_latest_sweep_or_named_batches(ctt_command):
    assert "no runs here" in ctt_command("compare").err
    ctt_command("run", f"instances={CAMPUS}", *TINY, "formulation=UD1")
    ctt_command("run", "-m", f"instances={CAMPUS}", *TINY, "repeats=2", "tuning=frace,fbt")
    (line, _) = csv.DictReader(io.StringIO(ctt_command("compare", "--format", "csv").out))
    parents, children = logged("mlruns")
    assert float(line["fbt mean"]) == parents[0].data.metrics["mean_cost"]
    assert float(line["frace mean"]) == parents[1].data.metrics["mean_cost"]
    assert "campus UD1" in ctt_command("compare", "--last", 3).out
    oldest = ctt_command("compare", "--list").out.splitlines()[1].split()[0]
    assert ctt_command("compare", oldest, "-o", "table.tex").status == 0
    assert "1 job (UD1, paper" in Path("table.tex").read_text()
    assert "is not a batch" in ctt_command("compare", children[0].info.run_id).err
    assert "is no run ID" in ctt_command("compare", "' or 1=1").err
