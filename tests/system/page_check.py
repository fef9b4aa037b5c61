"""`make page-check`: opens /docs in headless Chromium and presses "Try it out". Leaves build/docs-page.png."""

import shutil
import sys
import tempfile
from pathlib import Path

from tests import serving
from tests.system.tools import environment_with, need, passed, run

FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


def browse(url, screenshot):
    from playwright.sync_api import expect, sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page, elsewhere, errors = browser.new_page(viewport={"width": 1200, "height": 1900}), [], []
        page.route(
            lambda asked: not asked.startswith(url), lambda route: (elsewhere.append(route.request.url), route.abort())
        )
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(url)
        for operation, answer in (
            ("inventory_audit", "undersized"),
            ("network_lost_traffic", "risk_erlangs"),
            ("erlang_b", "0.02053539621"),
        ):
            block = page.locator(f".opblock[id$='-{operation}']")
            block.locator(".opblock-summary-control").click()
            block.get_by_role("button", name="Try it out").click()
            block.get_by_role("button", name="Execute").click()
            expect(block.locator(".live-responses-table")).to_contain_text(answer, timeout=20_000)
        page.evaluate("window.scrollTo(0, 0)")
        page.screenshot(path=screenshot)
        assert (elsewhere, errors, page.locator(".errors-wrapper").count()) == ([], [], 0)


if __name__ == "__main__":
    if sys.argv[1:]:  # in the environment that has Playwright
        browse(*sys.argv[1:])
    else:
        need("chromium")
        with tempfile.TemporaryDirectory() as name, serving.trunkwise() as server:
            python = environment_with(Path(name), "playwright", "httpx", "prometheus-client") / "python"
            run(
                "env", "PYTHONPATH=services", python, "-m", "tests.system.page_check", server.url, "build/docs-page.png"
            )
        passed('/ leads to the page, which asks no other host, and "Try it out" answers three examples')
