import ctt
from benchmarks import collect
from benchmarks.ledger import Ledger, Spec
from tests.experiments.support import TINY, logged
from tests.support import CAMPUS


def test_logged_jobs_reach_the_ledger_with_their_best_timetable(ctt_command, campus, tmp_path):
    ctt_command("run", f"instances={CAMPUS}", *TINY, "repeats=2")
    costs = {int(run.data.params["seed"]): run.data.metrics["cost"] for run in logged("mlruns")[1]}
    ctt_command("run", f"instances={CAMPUS}", *TINY, "seed=7", "solver.parameters.swap_rate=0.1")
    assert collect.main(["--ledger", "out/runs.csv"]) == 0
    ledger = Ledger(tmp_path / "out" / "runs.csv")
    assert {spec: run.cost for spec, run in ledger.runs.items()} == {
        Spec("paper", "fbt", "UD2", 0, 100_000, "campus", seed): costs[seed] for seed in (0, 1)
    }
    kept = ctt.read_timetable(ledger.timetable_path("UD2", "campus"), campus)
    assert ctt.validate(campus, kept).cost == min(costs.values())
