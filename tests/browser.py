"""Headless Chromium, which can reach nothing but the loopback address."""

import os
import shutil
import subprocess
import tempfile

import pytest

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    *["--no-sandbox"] * (os.geteuid() == 0),
]

needs_browser = pytest.mark.skipif(not BROWSER, reason="needs Chromium")


def rendered(address, *flags):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [BROWSER, *FLAGS, *flags, f"--user-data-dir={profile}", "--dump-dom", address]
        return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=200).stdout
