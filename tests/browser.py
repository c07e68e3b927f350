"""Opens reports in Chromium, which must be on the PATH, and checks what a reader would see."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(sys.argv.pop(1)).resolve()
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

TEXT_OUTSIDE_ITS_CHART = """() => [...document.querySelectorAll('svg text')].filter(text => {
    const inner = text.getBoundingClientRect(), outer = text.closest('svg').getBoundingClientRect();
    return inner.width > 0 && (inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1);
}).map(text => text.textContent)"""


class Reports(unittest.TestCase):
    def check(self, arguments, least_charts, expected_text):
        with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
            subprocess.run(
                [BINARY, *arguments, "--out", folder],
                cwd=ROOT / "examples",
                check=True,
                capture_output=True,
            )
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=QUIET
            )
            for width in (1200, 390):
                page = browser.new_page(viewport={"width": width, "height": 800})
                events = []
                page.on("request", lambda request, events=events: events.append(request.url))
                page.on("console", lambda message, events=events: events.append(message.text))
                address = Path(folder, "report.html").as_uri()
                page.goto(address)
                self.assertEqual(events, [address])
                self.assertGreaterEqual(page.locator("svg").count(), least_charts)
                self.assertIn(expected_text, page.locator(".finding").inner_text())
                self.assertEqual(page.evaluate(TEXT_OUTSIDE_ITS_CHART), [])
                self.assertLessEqual(page.evaluate("document.documentElement.scrollWidth"), width)

    def test_a_few_policies(self):
        self.check(["run", "town.toml", "--runs=5"], 5, "The cheapest policy")

    def test_many_policies(self):
        self.check(
            ["run", "on-off-lockdowns.toml", "--runs=2", "--set=days=100"], 26, "fewest infections"
        )

    def test_a_sweep(self):
        vary = ["--vary=policies.*.screening.per_day=0%:50%:9", "--vary=disease.r0=1:4:9"]
        self.check(["sweep", "seir-tti.toml", *vary], 8, "81 points")

    def test_a_name_that_looks_like_markup(self):
        name = "<img src=x> & more"
        self.check(
            ["run", "town.toml", "--runs=1", f"--set=policies={{ '{name}' = {{}} }}"], 3, name
        )


if __name__ == "__main__":
    unittest.main()
