"""The manual's links lead somewhere, and its commands are ones that ctt accepts."""

import re
import shlex
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

import pytest

from ctt.cli.configuring import configs_of
from ctt.experiments.trials.plan import tuning_config

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "instances" / "README.md"]

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def commands():
    for page in PAGES:
        for block in re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
            yield from re.findall(r"^ctt .*", block.replace("\\\n", ""), re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@every_page
def test_links(page):
    for link in re.findall(r"]\(([^):]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("command", sorted(set(commands())))
def test_commands(command, monkeypatch):
    monkeypatch.chdir(ROOT)
    for variable in "CPSOLVER_CLASSPATH", "ITC2007_CCT":
        monkeypatch.setenv(variable, "somewhere")
    _, name, *arguments = shlex.split(command, comments=True)
    parser = ArgumentParser()
    import_module(f"ctt.cli.{name}").add_arguments(parser)
    options, unknown = parser.parse_known_intermixed_args(arguments)
    assert unknown == []
    if name == "run":
        assert configs_of(options, options.overrides, options.multirun)
    if name == "tune":
        assert tuning_config(*configs_of(options, options.overrides, multirun=False))
