# SPDX-License-Identifier: GPL-2.0
"""Opens a page in headless Chromium."""

import atexit
import functools
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

FLAGS = ("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
         "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1400,900")


@functools.cache
def browser():
    options = webdriver.ChromeOptions()
    for flag in FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    atexit.register(driver.quit)
    return driver


def settle():
    """A page hears of a scroll or of an opened detail only later."""
    browser().execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")
    # Errors of scripts, and whatever the page has tried to load.
    complaints = [entry["message"] for entry in browser().get_log("browser")]
    assert not complaints, complaints


def visit(path):
    browser().get(path.as_uri())
    settle()
    return browser()
