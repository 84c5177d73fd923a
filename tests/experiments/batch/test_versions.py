"""One batch never holds two versions of a user's solver."""

import os
from pathlib import Path

import pytest

from ctt.experiments.config.compose import load_configs
from ctt.experiments.execution.edits import purposes_for
from ctt.experiments.execution.jobs import run_job
from ctt.experiments.execution.journal import open_journal
from ctt.experiments.tracking.provenance import solver_params
from ctt.solvers.own.version import version_change
from ctt_validator.files import write_atomically
from tests.experiments.support import logged
from tests.support import CAMPUS, DATA

COMMAND = 'command: ["{python}", mine.py, "{output}", --table=table.txt, run.log]\n'
RUN = "run", "-cd", "conf", "solver=mine", f"instances={CAMPUS}", "repeats=2"


def write(files):
    for name, text in files.items():
        write_atomically(Path("conf", name), text)


def copying(name):
    source = str(DATA / f"campus-{name}.sol")
    return f"import shutil, sys, helper\nshutil.copy({source!r}, sys.argv[1])"


def config(folder="conf"):
    return load_configs(["solver=mine"], False, Path(folder))[0]


@pytest.fixture(autouse=True)
def solver(ctt_command):
    write({"solver/mine.yaml": COMMAND, "mine.py": copying("solved"), "helper.py": "import deep"})
    write(dict.fromkeys(["deep/__init__.py", "table.txt", "run.log", "unused.py"], ""))


@pytest.mark.parametrize(
    ("definition", "files", "change"),
    [
        (COMMAND, {"mine.py": "import helper"}, "mine.py changed"),
        (COMMAND, {"table.txt": "1"}, "table.txt changed"),
        (COMMAND, {"deep/more.py": "1"}, "deep changed"),
        (COMMAND, {"solver/mine.yaml": COMMAND.replace("]", ", -v]")}, "its command changed"),
        (COMMAND, {"solver/mine.yaml": f"{COMMAND}version: '1.10'"}, "version none became 1.10"),
        (COMMAND, {"run.log": "1", "unused.py": "1"}, None),
        (f"{COMMAND}outputs: [table.txt]", {"table.txt": "1"}, None),
        ("function: mine:solve", {"helper.py": "import deep, os"}, "helper.py changed"),
        ("command: [sh, -cp, deep/]", {"deep/A.class": "1"}, "deep changed"),
    ],
)
def test_what_counts_as_a_change(definition, files, change):
    write({"solver/mine.yaml": definition})
    before = solver_params(config())
    write(files)
    Path("conf").rename("moved")
    found = version_change(before, solver_params(config("moved")))
    assert found.startswith(change) if change else found is None


def test_an_edit_after_an_interruption_starts_a_new_batch_and_is_named(ctt_command, in_process):
    def interrupted(jobs):
        yield jobs[0], run_job(jobs[0])
        raise KeyboardInterrupt

    whole, in_process.run = in_process.run, interrupted
    assert ctt_command(*RUN).status == 130
    in_process.run = whole
    (first,), (job,) = logged("mlruns")
    write({"mine.py": copying("packed")})
    out = ctt_command(*RUN).out
    assert f"mine has changed since batch {first.info.run_id[:8]} (mine.py changed" in out
    assert ("Resuming" in out, len(logged("mlruns")[0])) == (False, 2)
    compared = " ".join(ctt_command("compare", "--last", 2).out.split())
    assert "ran different versions of mine: mine.py changed" in compared
    status, out, _ = ctt_command("replay", job.info.run_id, "-cd", "conf")
    assert (status, "the solver has changed (mine.py changed" in out) == (1, True)
    write({"mine.py": copying("solved")})
    assert "Resuming: 1 of 2" in ctt_command(*RUN).out


def test_an_edit_during_a_batch_stops_it(ctt_command, in_process):
    def edited(jobs):
        for job in jobs:
            yield job, run_job(job)
            write({"mine.py": copying("packed")})

    in_process.run = edited
    status, _, err = ctt_command(*RUN)
    assert (status, "mine.py changed while mine was running" in err) == (2, True)
    assert len(logged("mlruns")[1]) == 1


def test_a_journal_without_a_version_resumes_only_if_no_file_is_newer():
    for path in Path("conf").rglob("*"):
        os.utime(path, (0, 1))
    with open_journal(Path("mlruns"), "as 0.5 named it") as journal:
        assert "as 0.5 named it" in purposes_for([config()], "as 0.5 named it")
        later = journal.folder.stat().st_mtime + 9
        os.utime("conf/helper.py", (later, later))
        assert "as 0.5 named it" not in purposes_for([config()], "as 0.5 named it")
