"""Users' solvers: well behaved, and every way of misbehaving."""

import json
import os
import shutil
import signal
import sys
import time
from pathlib import Path

import psutil
import pytest

import ctt
from ctt.core.task import make_task
from ctt.experiments.config.compose import load_configs
from ctt.experiments.tracking.store import Store
from ctt.solvers.attempts import attempt
from tests.experiments.support import artifact, logged
from tests.support import CAMPUS, DATA, start_ctt

EXAMPLES = DATA.parents[1] / "docs" / "examples"
SOLVED = DATA / "campus-solved.sol"
WRITE = f"shutil.copy({str(SOLVED)!r}, sys.argv[1])\n"
# A grandchild that leaves its session, ignores SIGTERM and says who it is.
ESCAPE = """
if not os.fork():
    os.setsid()
    if os.fork(): os._exit(0)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    while time.process_time() < 0.3: pass
    open(sys.argv[2], "w").write(str(os.getpid()))
    time.sleep(600)
while not os.path.exists(sys.argv[2]): time.sleep(0.01)
"""


def configure(**solver):
    Path("conf/solver").mkdir(parents=True, exist_ok=True)
    Path("conf/solver/mine.yaml").write_text(json.dumps(solver))


def script(code, *arguments, **solver):
    Path("conf").mkdir(exist_ok=True)
    Path("conf/mine.py").write_text(f"import os, shutil, signal, sys, time\n{code}")
    configure(command=["{python}", "mine.py", "{output}", *arguments], **solver)


def attempted(campus, *overrides):
    (config,) = load_configs(["solver=mine", *overrides], False, Path("conf"))
    return attempt(make_task(campus, config.formulation), config.settings())


def has_ended(pid_file):
    pid = int(Path(pid_file).read_text())
    return not psutil.pid_exists(pid) or not psutil.wait_procs([psutil.Process(pid)], 20)[1]


@pytest.fixture(autouse=True)
def in_an_empty_folder(ctt_command):
    return


def test_the_examples_run_beside_ours_and_are_ranked(ctt_command):
    short = f"instances={CAMPUS}", "repeats=1", "budget.seconds=0.3"
    ctt_command("run", "--config-dir", EXAMPLES, "+experiment=ranking", *short)
    results = ctt.load_results().set_index("solver")
    assert list(results.index) == ["staged", "greedy", "restarts"]
    assert list(results.feasible) == [True] * 3
    assert list(results.tuning) == ["fbt", "none", "none"]
    assert results["parameter.order"]["restarts"] == "scarce"
    assert min(results.cpu_seconds) > 0
    assert ctt_command("compare").out.splitlines()[1].split()[:3] == ["staged", "1.00", "1.00"]
    job = results.run_id["greedy"]
    assert "a logged command is never run" in ctt_command("replay", job).err
    assert ctt_command("replay", job, "--config-dir", EXAMPLES).status == 0


def test_placeholders_are_filled_without_a_shell(campus):
    words = "{seconds} {iterations} {seed} {formulation} --heat={heat} {fast} {mode} {{x}} $HOME;"
    code = "print(sys.argv[4:], os.listdir())\nprint(*map(open(sys.argv[2]).readline, [-1]))\n"
    code += "print(['RoomConstraints' in open(path).read() for path in sys.argv[2:4]])\n"
    parameters = {"heat": 2.0, "fast": True, "mode": "a b"}
    script(code + WRITE, "{ectt}", "{ctt}", *words.split(), parameters=parameters)
    found = attempted(campus, "budget.seconds=7", "seed=3", "solver.parameters.heat=0.5")
    expected = ["7", "0", "3", "UD2", "--heat=0.5", "true", "a b", "{x}", "$HOME;"]
    assert found.output.startswith(f"{expected} ['instance.")
    assert "Name: instance\n" in found.output
    assert "[True, False]" in found.output
    assert found.result.report == ctt.validate(campus, ctt.read_timetable(SOLVED, campus))


@pytest.mark.parametrize(
    ("code", "faults", "is_scored"),
    [
        ("print('cost 0')", ["no timetable"], False),
        ("raise SystemExit('out of ideas')", ["crashed", "no timetable"], False),
        (WRITE + "os.kill(os.getpid(), 9)", ["crashed"], True),
        ("open(sys.argv[1], 'wb').write(bytes(range(256)))", ["unreadable"], False),
        ("open(sys.argv[1], 'w').write('la la la')", ["unreadable"], False),
        ("open(sys.argv[1], 'w').write('Algebra Hall 1 1\\nAlgebra\\n')", [], True),
        (
            "open(sys.argv[1], 'w').write('Algebra Hall 1 1\\nAlgebra Ha'); exit(3)",
            ["crashed"],
            True,
        ),
        ("open(sys.argv[1], 'w').write('Algebra Hall 1 1\\nAlgebra Ha')", [], True),
        ("open(sys.argv[1], 'w').write('Algebra Hall 1 1\\nAlg')", [], True),
        ("os.mkfifo(sys.argv[1])", ["no timetable"], False),
        (WRITE + "for _ in range(70): print('x' * 2**20)", ["flooded"], True),
        (
            "open(sys.argv[1], 'w').truncate(2**30); time.sleep(600)",
            ["flooded", "unreadable"],
            False,
        ),
    ],
)
def test_misbehaviour_is_recorded_as_such(code, faults, is_scored, campus):
    script(code)
    found = attempted(campus)
    assert (list(found.faults), found.result is not None) == (faults, is_scored)
    assert len(found.output) <= 8192


def test_an_overrun_is_ended_and_what_it_wrote_is_scored(campus):
    on_term = f"signal.signal(15, lambda *_: {WRITE.strip()})\n"
    script(on_term + "time.sleep(600)", grace=1.5)
    found = attempted(campus, "budget.seconds=0.5")
    assert (list(found.faults), found.result.feasible) == (["overran"], True)
    assert found.seconds >= 2


def test_no_process_escapes_and_the_time_of_all_counts(campus):
    script(ESCAPE + WRITE, str(Path("pid").resolve()))
    found = attempted(campus)
    assert (found.faults, found.cpu_seconds >= 0.3) == ({}, True)
    assert has_ended("pid")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_solver_does_not_outlive_the_batch(number, tmp_path):
    script(ESCAPE + "time.sleep(600)", str(pid := tmp_path / "pid"))
    Store(Path("mlruns"))
    with start_ctt("run", "--config-dir=conf", "solver=mine", f"instances={CAMPUS}") as process:
        while process.poll() is None and not (pid.exists() and pid.read_text()):
            time.sleep(0.05)
        os.killpg(process.pid, number)
        process.communicate(timeout=60)
    assert has_ended(pid)


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        ("def solve(i, f, b, s, p): return [('Algebra', 'Hall', s, b.iterations)]", None),
        ("def solve(*, seed, **others): return [('Algebra', 'Hall', seed, 2)]", None),
        ("def solve(**all): return 'nonsense'", "crashed"),
        ("def solve(**all): pass", "no timetable"),
    ],
)
def test_a_function(code, fault, campus):
    configure(function="my_module:solve")
    Path("conf/my_module.py").write_text(code)
    found = attempted(campus, "seed=1", "budget.iterations=2")
    assert next(iter(found.faults), None) == fault
    assert fault or found.result.timetable.lectures == (ctt.Lecture("Algebra", "Hall", 1, 2),)
    assert "my_module" not in sys.modules


def test_a_functions_exception_is_shown(campus):
    configure(function="my_module:solve")
    Path("conf/my_module.py").write_text("def solve(**all):\n    return {}['rooms']")
    assert (
        attempted(campus).faults["crashed"]
        == "it crashed with KeyError: 'rooms' (my_module.py, line 2)"
    )


@pytest.mark.parametrize("is_function", [False, True])
def test_each_timetable_on_the_way_is_scored_outside_the_solvers_time(
    is_function, campus, monkeypatch
):
    found = (ctt.solve(campus, solver="paper", iterations=n) for n in (1000, 2000, 4000, 10**5))
    results = sorted({each.cost: each for each in found if each.feasible}.items(), reverse=True)
    steps = [[tuple(lecture) for lecture in each.timetable] for _, each in results]
    steps.insert(1, steps[-1][:9])  # a part is cheap, but infeasible
    if is_function:
        configure(function="my_module:solve")
        code = f"def solve(report, **all):\n  for rows in {steps}: report(rows); time.sleep(0.15)"
        Path("conf/my_module.py").write_text(f"import time\n{code}")
    else:
        texts = ["".join(f"{c} {r} {d} {t}\n" for c, r, d, t in rows) for rows in steps]
        script(f"for text in {texts}: open(sys.argv[1], 'w').write(text); time.sleep(0.15)")
    scored = []
    monkeypatch.setattr(
        "ctt.solvers.own.running.validate",
        lambda *given: scored.append(time.time()) or ctt.validate(*given),
    )
    started, ended = time.time(), attempted(campus)
    seconds, costs = zip(*ended.result.improvements, strict=True)
    assert len(costs) > 1
    assert list(costs) == [cost for cost, _ in results]
    assert seconds[0] + 0.2 < seconds[-1] < ended.seconds < scored[0] - started


def test_the_option_of_a_parameter_that_does_not_exist_is_left_out(campus):
    parameters = {"move": "swap", "a": 1, "b": 2, "c": 3}
    conditions = {"a": {"move": "kick"}, "b": {"a": {"at_least": 1}}, "c": {"move": ["kick"]}}
    words = "{c}", "--a={a}", "-b", "{b}", "{move}"
    script("print(*sys.argv[2:])", *words, parameters=parameters, conditions=conditions)
    assert attempted(campus).output == "3 swap\n"
    assert attempted(campus, "solver.parameters.move=kick").output == "3 --a=1 -b 2 kick\n"


def test_a_job_over_its_limit_is_marked_wherever_it_shows(ctt_command):
    script(WRITE + "time.sleep(0.5)")
    out = ctt_command(
        "run", "-cd", "conf", "solver=mine", f"instances={CAMPUS}", "budget.seconds=0.1"
    ).out
    assert "it ran over its limit of 0.1 s" in out
    assert "Of 1 job, 1 ran over and 0 crashed." in out
    (batch,), (job,) = logged("mlruns")
    assert (job.info.run_name, batch.data.metrics["overtime_jobs"]) == (
        "overtime: mine, campus seed 0",
        1,
    )
    assert list(ctt.load_results().fault) == ["overtime"]
    assert ctt_command("compare", "--list").out.split()[-3:] == ["1", "0", "0"]
    assert "none (0/1)" in ctt_command("compare", "--strict").out


def test_a_crash_is_logged_with_its_last_words_and_the_batch_goes_on(ctt_command, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_PASSWORD", "hunter2")
    script("print(os.environ)\nassert sys.argv[2] == '1', 'bad seed'\n" + WRITE, "{seed}")
    command = "run", "--config-dir", "conf", "solver=mine", f"instances={CAMPUS}", "repeats=2"
    status, out, _ = ctt_command(*command, "jobs=1")
    assert (status, "it crashed with exit status 1" in out) == (1, True)
    runs = {run.data.params["seed"]: run for run in logged("mlruns")[1]}
    assert (runs["0"].info.status, runs["0"].data.tags["ctt.fault"]) == ("FAILED", "crashed")
    words = artifact("mlruns", runs["0"], "error.txt").read_text()
    assert (words.endswith("bad seed"), "hunter2" in words) == (True, False)
    assert runs["1"].data.metrics["feasible"] == 1


def test_a_logged_word_that_is_not_the_users_own_never_reaches_a_command(ctt_command):
    script(WRITE, "{mode}", parameters={"mode": "a"}, ranges={"mode": ["a", "b"]})
    ctt_command("run", "--config-dir", "conf", "solver=mine", f"instances={CAMPUS}")
    (job,) = logged("mlruns")[1]
    with Store(Path("mlruns")).client._tracking_client.store.engine.begin() as database:
        database.exec_driver_sql("UPDATE params SET value = 'other' WHERE key = 'parameter.mode'")
    status, _, err = ctt_command("replay", job.info.run_id, "--config-dir", "conf")
    assert (status, "a word from the configuration of mine, not 'other'" in err) == (2, True)


def test_timetables_made_elsewhere_are_scored_as_a_batch(ctt_command, campus):
    Path("theirs").mkdir()
    shutil.copy(DATA / "campus-ragged.sol", "theirs/Campus.out")
    Path("theirs/notes.txt").touch()
    status, _, err = ctt_command("run", f"instances={CAMPUS},demo1", "solver.timetables=theirs")
    assert (status, "no instance has the name: notes.txt" in err) == (1, True)
    scored, missing = ctt.load_results().itertuples()
    assert (scored.solver, scored.cost, scored.violations) == ("theirs", 293, 20)
    assert (missing.status, missing.fault, missing.budget) == ("failed", "no timetable", "unknown")
    assert "made elsewhere" in ctt_command("replay", scored.run_id).out


@pytest.mark.parametrize(
    ("solver", "overrides", "message"),
    [
        ({"command": ["./absent"]}, [], "its program ./absent is not in"),
        ({"command": ["sh", "{secnds}"]}, [], "did you mean 'seconds'"),
        ({"command": ["sh", "{seconds}"]}, [], "add budget.seconds=N"),
        ({"command": ["sh", "{ctt}"]}, ["formulation=UD4"], "use {ectt}"),
        ({"command": ["sh {output}"]}, [], "a command is a list"),
        ({"parameters": {}}, [], "mine.yaml: a solver needs a command"),
        ({"command": "sh"}, [], "mine.yaml, line 1: solver.command"),
        ({"comand": ["sh"]}, [], "mine.yaml, line 1: unknown key 'solver.comand' (did you"),
        ({"command": ["sh"], "name": "paper"}, [], "but not paper"),
        ({"command": ["sh"], "parameters": {"seed": 1}}, [], "cannot be called 'seed'"),
        ({"command": ["sh"], "parameters": {"heat": 1}}, ["solver.parameters.haet=2"], "'heat'?"),
        ({"command": ["sh"], "ranges": {"heat": [1, 2]}}, [], "unknown parameter 'heat'"),
        ({"function": "absent:solve"}, [], "no module absent"),
        ({"function": "solve"}, [], "MODULE:NAME"),
        ({"timetables": "conf"}, [], "no file is named after an instance"),
    ],
)
def test_mistakes_stop_the_batch_before_it_starts(solver, overrides, message, ctt_command):
    configure(**solver)
    status, _, err = ctt_command("run", "--config-dir", "conf", "solver=mine", *overrides)
    assert (status, os.listdir()) == (2, ["conf"])
    assert message in err
