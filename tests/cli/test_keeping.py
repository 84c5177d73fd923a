"""No writer replaces what ctt did not write without keeping it."""

from pathlib import Path

import pytest

import ctt
from ctt_validator import keeping
from ctt_validator.keeping import write_keeping
from tests.support import CAMPUS, DATA


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("CTT_CACHE", str(tmp_path / "cache"))


def files():
    return {path.name: path.read_text() for path in Path().iterdir()}


def test_our_own_file_is_replaced_and_an_edited_one_is_kept(caplog):
    assert [write_keeping("a.csv", text) for text in ("one", "two")] == [None, None]
    for note, kept in (("two, agreed", "a-kept.csv"), ("more", "a-kept-2.csv")):
        Path("a.csv").write_text(note)
        assert write_keeping("a.csv", "three") == Path(kept)
        assert kept in caplog.text
    assert files() == {"a.csv": "three", "a-kept.csv": "two, agreed", "a-kept-2.csv": "more"}


def test_without_a_cache_more_is_kept(monkeypatch):
    monkeypatch.setenv("CTT_CACHE", str(CAMPUS / "no folder"))
    for text in ("one", "two", "two"):
        write_keeping("a.csv", text)
    assert files() == {"a.csv": "two", "a-kept.csv": "one"}


def test_the_list_forgets_only_the_oldest_files(monkeypatch):
    monkeypatch.setattr(keeping, "_LONGEST_LIST", 400)
    write_keeping("old", "first")
    assert not any(write_keeping("new", str(number)) for number in range(20))
    assert write_keeping("old", "second") == Path("old-kept")


def test_the_library_keeps_a_users_file(campus):
    Path("week.sol").write_text("my notes")
    ctt.write_timetable("week.sol", ctt.read_timetable(DATA / "campus-solved.sol", campus))
    assert files()["week-kept.sol"] == "my notes"
