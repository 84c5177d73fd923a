"""Headless Chromium, which can reach nothing but the loopback address."""

import base64
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager

import pytest

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
if os.name == "posix" and os.geteuid() == 0:
    FLAGS.append("--no-sandbox")

needs_browser = pytest.mark.skipif(not BROWSER, reason="needs Chromium")
needs_driver = pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs chromedriver")


def rendered(address, *flags):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [BROWSER, *FLAGS, *flags, f"--user-data-dir={profile}", "--dump-dom", address]
        return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=200).stdout


@contextmanager
def driven():
    """Selenium's handle on it. Both programs are named, so Selenium looks for none to download."""
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    for flag in FLAGS:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        resize(driver, 1366, 768)
        yield driver


def resize(driver, width, height):
    size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)


def printed(driver, inches=(11.69, 8.27)):
    paper = {"paperWidth": inches[1], "paperHeight": inches[0], "landscape": True}
    return base64.b64decode(driver.execute_cdp_cmd("Page.printToPDF", paper)["data"])
