"""Make and upgrade a SQLite store safely: MLflow does both in place, and survives no interrupt."""

import logging
import shutil
import sqlite3
import tempfile
import time
from contextlib import closing
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

from alembic.script import ScriptDirectory
from filelock import FileLock
from sqlalchemy import URL, Engine, create_engine, make_url

from ctt_validator import InputError

DATABASE = "mlflow.db"
_WAIT_SECONDS = 60  # for another process's transaction
_TESTED = "3.18.*"
_log = logging.getLogger(__name__)


def database_uri(path: Path) -> str:
    return URL.create("sqlite", database=str(path.resolve())).render_as_string()


def database_file(folder: Path, uri: str | None) -> Path | None:
    """None for a server, or for a database other than SQLite."""
    if not uri:
        return (folder / DATABASE).resolve()
    name = make_url(uri).database if uri.startswith("sqlite:///") else None
    return Path(name).resolve() if name and name != ":memory:" else None


def make_current(path: Path) -> None:
    """Leave a database with this MLflow's schema at `path`. Only whole files are put there."""
    if _is_current(path):
        return
    with FileLock(path.with_name(".lock")):
        if _is_current(path):
            return
        for abandoned in path.parent.glob(".new-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".new-") as scratch:
            draft = Path(scratch, DATABASE)
            if path.exists():
                _upgrade(path, draft)
            else:
                _migrate(draft)
                draft.replace(path)


def rename_experiment(path: Path, experiment: str, name: str) -> None:
    with _connect(path) as database, database:
        query = "UPDATE experiments SET name = ? WHERE experiment_id = ?"
        database.execute(query, (name, int(experiment)))


def _upgrade(path: Path, draft: Path) -> None:
    kept = path.with_name(f"{path.name}.{time.strftime('%Y%m%d-%H%M%S')}.old")
    with _connect(path) as old:
        old.execute("BEGIN IMMEDIATE")  # what another process wrote meanwhile would be left behind
        with _connect(path) as source, _connect(draft) as target:
            source.backup(target)  # opening the file in any other way would drop that lock
        shutil.copymode(path, draft)
        shutil.copy(draft, draft.with_name(kept.name))
        _migrate(draft)
        draft.with_name(kept.name).replace(kept)
    draft.replace(path)
    _log.info("Upgraded %s for MLflow %s; the old one is %s", path, version("mlflow"), kept.name)


def _migrate(draft: Path) -> None:
    """Note which MLflow made the schema, so that an older one can say what is needed."""
    engine = create_engine(database_uri(draft))
    try:
        _initialize_tables(engine)
    finally:
        engine.dispose()
    with _connect(draft) as database, database:
        database.execute("CREATE TABLE IF NOT EXISTS ctt_schemas (revision TEXT, mlflow TEXT)")
        query = "INSERT INTO ctt_schemas SELECT version_num, ? FROM alembic_version"
        database.execute(query, (version("mlflow"),))


def _initialize_tables(engine: Engine) -> None:
    _private("_initialize_tables")(engine)


def _private(name: str) -> Any:
    """MLflow has no public way to learn its schema's revision, or to migrate a file and let go."""
    try:
        return getattr(import_module("mlflow.store.db.utils"), name)
    except (ImportError, AttributeError):
        raise InputError(
            f"MLflow {version('mlflow')} lacks {name}, which ctt needs to open a tracking folder "
            f'safely. Nothing was changed. Upgrade ctt, or run: pip install "mlflow=={_TESTED}"'
        ) from None


def _is_current(path: Path) -> bool:
    if not path.exists():
        return False
    revision = _first(path, "SELECT version_num FROM alembic_version")
    known = ScriptDirectory.from_config(_private("_get_alembic_config")(""))
    if revision == known.get_current_head():
        return True
    if revision and revision not in {each.revision for each in known.walk_revisions()}:
        needed = _first(path, "SELECT mlflow FROM ctt_schemas WHERE revision = ?", revision)
        wanted = f">={needed}" if needed else f">{version('mlflow')}"
        raise InputError(
            f"a newer MLflow than this one ({version('mlflow')}) has written it, with schema "
            f'{revision}; it needs: pip install --upgrade "mlflow{wanted}"',
            str(path),
        )
    return False


def _first(path: Path, query: str, *values: str) -> str | None:
    with _connect(path) as database:
        try:
            return next((str(row[0]) for row in database.execute(query, values)), None)
        except sqlite3.OperationalError as error:
            if "no such table" not in str(error):
                raise
    return None


def _connect(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(path, timeout=_WAIT_SECONDS))
