from ctt.catalog import locate
from ctt.catalog.families import Entry, sha256
from tests.support import DATA


def test_only_a_file_that_its_user_can_mend_gets_warnings(ctt_command, monkeypatch):
    path = DATA / "faults" / "teacher-case.ectt"
    assert "warning" in ctt_command("run", f"instances={path}", "--dry-run").err
    public = Entry("family", "name", sha256=sha256(path.read_bytes()))
    monkeypatch.setattr(locate, "entries", lambda: (public,))
    assert ctt_command("run", f"instances={path}", "--dry-run").err == ""
