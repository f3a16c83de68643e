"""The system's Chromium, headless and the size of a small phone."""

import os
import shutil
from contextlib import contextmanager

import pytest

PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}
_NAMES = ("chromium", "chromium-browser", "google-chrome")
_NO_OTHER_HOST = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"


@contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, _NAMES)), None)
    if not path:
        refuse = pytest.fail if os.environ.get("SUNWARD_NEED_BROWSER") else pytest.skip
        refuse("no browser: install Chromium, so that `chromium` is on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=["--disable-quic", _NO_OTHER_HOST])
        try:
            yield browser
        finally:
            browser.close()
