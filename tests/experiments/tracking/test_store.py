"""A tracking folder loses nothing, and tells no secret."""

import shutil
import socket
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic import command
from alembic.script import ScriptDirectory
from mlflow.store.db.utils import _get_alembic_config, _initialize_tables

import ctt
from ctt.core.credentials import masked, without_secrets
from ctt.experiments.tracking import database, store
from ctt.experiments.tracking.store import Store
from tests.experiments.support import TINY, logged
from tests.support import CAMPUS

BATCH = ("run", f"instances={CAMPUS}", *TINY, "jobs=1")
DATABASE = Path("mlruns/mlflow.db")
INITIALIZE = database._initialize_tables  # which other tests replace with a quick one


def new_batch(name="one"):
    opened = Store(Path("mlruns"))
    return opened.start_run(opened.experiment_id("ctt"), name, {"ctt.kind": "batch"})


@pytest.fixture
def outdated(ctt_command, monkeypatch):
    """A folder as an MLflow with one schema revision less had it."""
    new_batch()
    Path("mlruns").rename("new")  # MLflow keeps its connections, by path
    shutil.copytree("new", "older")
    config = _get_alembic_config(database.database_uri(Path("older/mlflow.db")))
    scripts = ScriptDirectory.from_config(config)
    command.downgrade(config, scripts.get_revision(scripts.get_current_head()).down_revision)
    monkeypatch.setattr(database, "_initialize_tables", _initialize_tables)
    return Path("older/mlflow.db")


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def test_an_upgrade_works_on_a_copy_and_keeps_the_old_database(outdated, ctt_command, monkeypatch):
    before = dump(outdated)

    def interrupted(engine):
        _initialize_tables(engine)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(database, "_initialize_tables", interrupted)
        assert ctt_command("compare", "--list", "--dir", "older").status == 130
    assert dump(outdated) == before
    status, out, err = ctt_command("compare", "--list", "--uri", "sqlite:///older/mlflow.db")
    (kept,) = Path("older").glob("mlflow.db.*")
    assert (status, " one " in out, f"the old one is {kept.name}" in err) == (0, True, True)
    assert dump(kept) == before != dump(outdated)
    assert ctt_command("compare", "--list", "--dir", "older").err == ""


def test_a_newer_mlflows_folder_is_left_alone_and_names_the_version(ctt_command):
    new_batch()
    with closing(sqlite3.connect(DATABASE)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = 'f00d'")
        connection.execute("INSERT INTO ctt_schemas VALUES ('f00d', '3.99.1')")
    before = DATABASE.read_bytes()
    for arguments in ("compare", "--list"), BATCH, ("ui", "--port", 0):
        status, _, err = ctt_command(*arguments)
        assert (status, '"mlflow>=3.99.1"' in err) == (2, True)
    assert DATABASE.read_bytes() == before


@pytest.mark.parametrize("name", ["_get_alembic_config", "_initialize_tables"])
def test_an_mlflow_without_what_we_need_of_it_fails_clearly(
    name, outdated, ctt_command, monkeypatch
):
    monkeypatch.setattr(database, "_initialize_tables", INITIALIZE)
    monkeypatch.delattr(f"mlflow.store.db.utils.{name}")
    before = dump(outdated)
    status, _, err = ctt_command("compare", "--dir", "older")
    assert (status, f"lacks {name}" in err, "pip install" in err) == (2, True, True)
    assert dump(outdated) == before


def test_a_deleted_experiment_stays_deleted(ctt_command):
    old, client = new_batch(), Store(Path("mlruns")).client
    client.delete_experiment(old.info.experiment_id)
    assert ctt_command(*BATCH).status == 0
    assert [len(runs) for runs in logged("mlruns")] == [1, 1]
    assert client.get_run(old.info.run_id).info.lifecycle_stage == "deleted"
    assert client.get_experiment(old.info.experiment_id).lifecycle_stage == "deleted"


def test_paging_lists_no_run_twice_while_another_process_logs(ctt_command, monkeypatch):
    monkeypatch.setattr(store, "_PAGE", 2)
    for name in "abcd":
        new_batch(name)
    runs = Store(Path("mlruns")).runs({"ctt.kind": "batch"})
    first = next(runs)
    new_batch("e")
    assert [run.info.run_name for run in (first, *runs)] == list("dcba")


def test_an_empty_address_is_none_and_the_variable_is_mentioned_once(ctt_command, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///elsewhere.db?password=hunter2")
    status, _, err = ctt_command(*BATCH, "tracking.uri=", "tracking.dir=here")
    assert (status, err.count("\n"), "hunter2" in err) == (0, 1, False)
    assert "MLFLOW_TRACKING_URI is not used; to use it, add tracking.uri=" in err
    assert [path.name for path in Path().iterdir()] == ["here"]
    assert len(list(Path("here").glob("artifacts/ctt/*/artifacts/timetable.sol"))) == 1
    assert len(ctt.load_results("here", uri="")) == 1


@pytest.mark.parametrize(
    "address",
    [
        "http://me:hunter2@{}",
        "http://hunter2@{}/path",
        "http://me:a/hunter2#b@c@{}",
        "http://{}/?token=hunter2&x=1",
        "postgresql://me:hunter2@{}/runs",
        "htp://me:hunter%32@{}",
    ],
)
def test_no_failure_shows_a_password(address, ctt_command, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with socket.socket() as down:
        down.bind(("127.0.0.1", 0))
        uri = address.format(f"127.0.0.1:{down.getsockname()[1]}")
        assert "hunter" not in masked(uri) + without_secrets(f"no way to {uri!r}", uri)
        if "a/" in address:  # it would name the host `me`
            return
        for arguments in (*BATCH, f"tracking.uri={uri}"), ("compare", "--uri", uri), ("run", uri):
            status, out, err = ctt_command(*arguments)
            assert (status, "hunter" in out + err) == (2, False), err


def test_a_path_is_no_secret():
    for place in "sqlite:///a@b/mlflow.db", "runs@home", "http://host:5000":
        assert masked(place) == place
