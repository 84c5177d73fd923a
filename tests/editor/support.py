"""An editor in a process of its own, and its page in Chromium."""

import base64
import json
import subprocess
import sys
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from urllib.error import HTTPError

PATIENCE = 300  # seconds, since the first use compiles the engine
_DROP = """
const bytes = Uint8Array.from(atob(arguments[1]), (letter) => letter.charCodeAt(0));
const dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([bytes], arguments[0]));
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
"""


@contextmanager
def editor_process(*arguments):
    """Gives its address. It ends as `kill -9` would end it."""
    command = [sys.executable, "-m", "ctt", "edit", *map(str, arguments), "--no-browser"]
    with subprocess.Popen([*command, "--threads=1"], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().split()[-1]
        finally:
            process.kill()


class Tab:
    """What a page sends, without a browser."""

    def __init__(self, address):
        self.address, self.state = address, {}

    def send(self, path, body=None, **headers):
        request = urllib.request.Request(self.address + path, body, headers)
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as got:
                return got.status, got.read()
        except HTTPError as error:
            with error:
                return error.code, error.read()

    def call(self, name, **fields):
        known = {key: self.state.get(key, "") for key in ("revision", "termRevision")}
        return self.send(f"api/{name}", json.dumps(known | fields).encode())

    def ask(self, name, **fields):
        status, body = self.call(name, **fields)
        assert status == 200, body
        return json.loads(body)

    def do(self, name, **fields):
        self.state |= self.ask(name, **fields)
        return self.state


class Page:
    def __init__(self, driver, address):
        self.driver = driver
        driver.get(address)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def until(self, condition):
        from selenium.common import StaleElementReferenceException as Stale
        from selenium.webdriver.support.wait import WebDriverWait

        return WebDriverWait(self.driver, PATIENCE, 0.03, [Stale]).until(lambda _: condition())

    def find(self, selector, text=""):
        """The first that is on show and has this text, once there is one."""
        return self.until(
            lambda: next(
                (e for e in self.all(selector) if text in e.text and e.is_displayed()), None
            )
        )

    def click(self, selector, text=""):
        self.until(lambda: self.find(selector, text).click() or True)

    def drop_file(self, path):
        self.driver.execute_script(
            _DROP, Path(path).name, base64.b64encode(Path(path).read_bytes()).decode()
        )

    def actions(self):
        from selenium.webdriver import ActionChains

        return ActionChains(self.driver, duration=0)

    def pick_up(self, card):
        self.actions().click_and_hold(card).move_by_offset(8, 0).perform()
        self.find(".pane .place span")

    def hover(self, start):
        self.actions().move_to_element(self.find(f".pane .place[data-start='{start}']")).perform()

    def release(self):
        self.actions().release().perform()

    def keys(self, *keys):
        self.actions().send_keys(*keys).perform()
