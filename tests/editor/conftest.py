import threading
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import uvicorn

from ctt.editor.server import application, listen
from ctt.editor.workspace import Workspace
from tests.editor.support import Tab


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts an editor in this process, in an empty folder, and ends the one before it."""
    monkeypatch.chdir(tmp_path)

    def run(term=None, output=None, host="127.0.0.1"):
        """`host` is only what the guard is told: it always listens on the loopback address."""
        running.close()
        paths = (each and Path(each) for each in (term, output))
        workspace = running.enter_context(closing(Workspace(tmp_path, *paths, threads=1)))
        listener = running.enter_context(listen("127.0.0.1", 0))
        app = application(workspace, "key", host)
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, lifespan="off", ws="none"))
        (thread := threading.Thread(target=server.run, args=[[listener]])).start()
        running.callback(thread.join)
        running.callback(setattr, server, "should_exit", True)
        tab = Tab(f"http://127.0.0.1:{listener.getsockname()[1]}/key/")
        tab.do("state")
        return tab

    with ExitStack() as running:
        yield run
