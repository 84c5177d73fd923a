import shutil

import pytest

from ctt.experiments.tracking import database, store


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    store.Store(folder := tmp_path_factory.mktemp("empty"))
    return folder / "mlflow.db"


@pytest.fixture(autouse=True)
def quick_databases(monkeypatch, empty_database):
    """MLflow takes seconds to make its tables. Tests that start a process still wait for that."""
    monkeypatch.setattr(
        database,
        "_initialize_tables",
        lambda engine: shutil.copy(empty_database, engine.url.database),
    )
