"""The manual's links lead somewhere, and its examples run, on tiny budgets and instances."""

import re
import shlex
import subprocess
import sys
import tomllib
from dataclasses import fields, replace
from pathlib import Path
from types import SimpleNamespace

import pytest

import ctt
from ctt.catalog.families import DEMO, entries
from ctt.core.budget import Budget
from ctt.experiments.batch import plan
from ctt.experiments.config.training import TrainingConfig
from ctt.experiments.execution import calibration, executor
from ctt.experiments.execution.jobs import run_job
from ctt_validator.files import write_atomically
from ctt_validator.formats.ectt_writer import format_ectt
from tests.support import PUBLIC, needs_public_instances

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "instances" / "README.md"]


# They install, start a container or a cluster, or measure for minutes.
NOT_RUN = ("make", "pip", ". .venv", "dask", "docker", "CTT_USER", "python -m benchmarks")
NEEDS_PUBLIC = "ctt validate comp"
ONLY_COMPOSED = re.compile(r"executor\.address|experiment=(peers|results_tuning)")
TINY_TRAINING = """
    training.lectures=[60] training.occupations=[90] training.erlangen_lectures=[] training.copies=2
    training.held_out=2 training.configurations=2 training.rounds=1 training.repeats=1
    training.trees=2
"""


def each_of(pages):
    return pytest.mark.parametrize("page", list(pages), ids=lambda p: str(p.relative_to(ROOT)))


def examples(page):
    """Each line of a shell block, and each Python block, in order."""
    blocks = re.findall(r"```(sh|python)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    for language, block in blocks:
        lines = block.replace("\\\n", "").splitlines() if language == "sh" else [block]
        yield from ((language, line) for line in lines if not line.startswith(NOT_RUN))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_of(PAGES)
def test_links(page):
    for link in re.findall(r"]\(([^):]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.fixture
def tiny(ctt_command, quick_databases, monkeypatch, tmp_path):
    """A clone's folders, in which a batch has one instance and runs in this process."""
    for name in "docs", "benchmarks", "validator", "tests":
        (tmp_path / name).symlink_to(ROOT / name)
    demo = ctt.read_instance("demo1")
    for entry in (each for each in entries() if each.family != DEMO):
        text = format_ectt(replace(demo, name=entry.instance))
        write_atomically(tmp_path / "public" / entry.relative_path, text)
    monkeypatch.setenv("CTT_INSTANCES", str(tmp_path / "public"))
    for variable in "CPSOLVER_CLASSPATH", "ITC2007_CCT":
        monkeypatch.setenv(variable, "somewhere")
    (program := tmp_path / "benchmark_my_linux_machine").write_text("#!/bin/sh\necho 99 seconds")
    program.chmod(0o755)
    monkeypatch.setattr(calibration, "_path", lambda: tmp_path / "limit.json")
    monkeypatch.setattr(calibration, "_MEASURING_SECONDS", 0.01)
    monkeypatch.setattr("ctt.experiments.trials.sizes._LEAST_BLOCKS", 1)
    monkeypatch.setattr("ctt.tuning.regret._POOL", 10)
    # `ctt ui` would become the server, which has tests of its own.
    monkeypatch.setattr("ctt.experiments.tracking.server.serve", lambda *_: 0)
    monkeypatch.setattr("ctt.editor.server.serve", lambda *_: None)  # likewise `ctt edit`
    check, load_all = Budget.__post_init__, plan.load_all

    def shrink(budget):
        check(budget)
        name, most = ("seconds", 0.2) if budget.seconds else ("iterations", 50_000)
        object.__setattr__(budget, name, min(getattr(budget, name), most))

    monkeypatch.setattr(Budget, "__post_init__", shrink)
    monkeypatch.setattr(plan, "load_all", lambda paths, *more: load_all(paths[:1], *more))
    here = SimpleNamespace(workers=1, run=lambda jobs: ((j, run_job(j)) for j in jobs), close=list)
    monkeypatch.setattr(executor, "LocalExecutor", lambda _: here)
    monkeypatch.setattr("ctt.experiments.execution.cluster.DaskExecutor", lambda *_: here)
    yield
    calibration.stored_limit.cache_clear()


@needs_public_instances
def test_examples_on_public_instances(ctt_command, monkeypatch):
    monkeypatch.setenv("CTT_INSTANCES", str(PUBLIC))
    monkeypatch.chdir(ROOT)
    lines = [line for page in PAGES for _, line in examples(page) if line.startswith(NEEDS_PUBLIC)]
    assert {ctt_command(*shlex.split(line, comments=True)[1:]).status for line in lines} == {0}


@each_of(page for page in PAGES if any(examples(page)))
def test_examples(page, tiny, ctt_command):
    for language, example in examples(page):
        if example.startswith(NEEDS_PUBLIC):
            continue
        if language == "python":
            exec(example, {})
        elif not example.startswith("ctt "):
            line = example.replace("python ", f"{shlex.quote(sys.executable)} ")
            subprocess.run(line, shell=True, check=True, capture_output=True)
        else:
            words = shlex.split(example, comments=True)[1:]
            if words[0] == "tune" or "tuning=adhoc" in words:
                words += TINY_TRAINING.split()
            if ONLY_COMPOSED.search(example):
                words += ["--cfg", "job"]
            status, out, err = ctt_command(*words)
            is_short_of_time = status == 1 and "no feasible timetable found" in out
            assert status == 0 or (words[0] == "run" and is_short_of_time), (example, out, err)


def test_the_keys_of_a_training_are_listed():
    page = (ROOT / "docs" / "tuning.md").read_text(encoding="utf-8")
    names = [each.name for each in fields(TrainingConfig) if each.name != "name"]
    assert [name for name in names if f"`{name}`" not in page] == []


@pytest.mark.parametrize("name", ["README.md", "CITATION.cff"])
def test_the_version_to_cite_is_this_one(name):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert re.findall(r"version:? (\d+\.\d+\.\d+)", (ROOT / name).read_text("utf-8"))[-1] == version
