"""A server on loopback and Chromium, driven as the browser tests drive them."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from benchmarks import generated
from benchmarks.tables import Skipped
from inventory.model.portfolio import Portfolio
from tests.browser.conftest import BROWSERS, QUIET, Dashboard, Server


@contextmanager
def served() -> Iterator[Callable[..., Dashboard]]:
    """Gives a function that brings a new visitor, who uploads a portfolio and maybe items."""
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        raise Skipped("no Chromium or Chrome is on PATH or named in the variable CHROMIUM")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        server = Server(folder)
        stack.callback(server.stop)
        chromium = stack.enter_context(sync_playwright()).chromium
        browser = stack.enter_context(closing(chromium.launch(executable_path=path, args=QUIET)))

        def visit(data: Portfolio, items: bool = False) -> Dashboard:
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(120_000)
            files = [generated.write_csv(data, folder / "generated.csv")]
            if items:
                files.append(generated.write_items(data, folder / "items.csv"))
            return Dashboard(page, server).open("data").upload("Demand history", files)

        yield visit
