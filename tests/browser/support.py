"""A server and a Chromium page for each test. RINGFENCE names the binary; Chromium is on the PATH."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("RINGFENCE", ROOT / "target/debug/ringfence")).resolve()
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 375, "height": 740}
WIDE = {"width": 1400, "height": 900}
AXE = ROOT / "node_modules/axe-core/axe.min.js"
PATIENCE_MS = 60_000  # only a hang takes this long

SMALL = """\
# A comment of my own.
title = "A small school"
days = 60
runs = 20

[population]
size = 400
initial_infectious = 4

[disease]
r0 = 2.5  # from the last outbreak
latent_days = 2
infectious_days = 6
symptomatic = "70%"

[contacts.yard]
kind = "random"
per_day = 6

[costs]
infection = 500
confined_day = 10

[policies.nothing]

[policies.trace]
self_report = {}
tracing = { recall = "80%" }
"""

TEXT_OUTSIDE_ITS_CHART = """() => [...document.querySelectorAll('svg text')].filter(text => {
    const inner = text.getBoundingClientRect(), outer = text.closest('svg').getBoundingClientRect();
    return inner.width > 0 && (inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1);
}).map(text => text.textContent)"""

SMALLEST_CHART_TYPE = """() => Math.min(...[...document.querySelectorAll('figure svg')]
    .filter(chart => chart.clientWidth).map(chart => 12 * chart.clientWidth / chart.viewBox.baseVal.width))"""

CUT_OFF = """() => {
    const pen = document.createElement('canvas').getContext('2d');
    const isCut = part => {
        const style = getComputedStyle(part);
        if (part.matches('select, input[type=text]')) {
            pen.font = style.font;
            const text = part.selectedOptions?.[0]?.text ?? (part.value || part.placeholder);
            return pen.measureText(text).width > part.clientWidth - (part.options ? 22 : 6);
        }
        return style.overflowX !== 'visible' && part.scrollWidth > part.clientWidth + 1;
    };
    return [...document.querySelectorAll('body *:not(svg *, .unseen, #skip, #text)')]
        .filter(part => part.checkVisibility() && isCut(part))
        .map(part => `${part.localName} ${part.ariaLabel ?? part.id}: ${part.value ?? ''}`);
}"""

FAULTS_OF_ACCESS = """async () => (await axe.run()).violations.map(
    ({ id, nodes }) => `${id}: ${nodes.slice(0, 3).map(node => node.html.slice(0, 160))}`)"""

expect.set_options(timeout=PATIENCE_MS)


class BrowserTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        playwright = cls.enterClassContext(sync_playwright())
        cls.browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=QUIET
        )
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def new_page(self, viewport=DESKTOP):
        page = self.browser.new_page(viewport=viewport)
        page.set_default_timeout(PATIENCE_MS)
        self.addCleanup(page.close)
        return page

    def command(self, *arguments):
        """What the command line prints."""
        return subprocess.run(
            [BINARY, *arguments], cwd=self.folder, check=True, capture_output=True, text=True
        ).stdout

    def command_json(self, *arguments):
        return json.loads(self.command(*arguments, "--json"))

    def assert_fits(self, page):
        self.assertEqual(page.evaluate(TEXT_OUTSIDE_ITS_CHART), [])
        self.assertLessEqual(
            page.evaluate("document.documentElement.scrollWidth"), page.viewport_size["width"]
        )
        self.assertGreaterEqual(page.evaluate(SMALLEST_CHART_TYPE), 9.5)

    def assert_whole(self, page):
        """Nothing is cut short, or needs scrolling sideways."""
        self.assertEqual(page.evaluate(CUT_OFF), [])

    def assert_accessible(self, page):
        page.evaluate(AXE.read_text())
        self.assertEqual(page.evaluate(FAULTS_OF_ACCESS), [])


class AppTest(BrowserTest):
    """Fails on any script error, breach of the page's policy, or request to another host."""

    def setUp(self):
        super().setUp()
        self.server = self.enterContext(
            subprocess.Popen([BINARY, "serve", "--port=0"], stdout=subprocess.PIPE, text=True)
        )
        self.addCleanup(self.server.terminate)
        self.address = re.search(r"http://\S+", self.server.stdout.readline())[0]
        self.faults = []
        self.addCleanup(lambda: self.assertEqual(self.faults, []))

    def visit(self, address="#compare", viewport=DESKTOP):
        self.page = self.new_page(viewport)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on(
            "console",
            lambda line: line.text.startswith("Failed to load") or self.faults.append(line.text),
        )
        self.page.on(
            "request", lambda sent: self.address in sent.url or self.faults.append(sent.url)
        )
        self.page.goto(address if address.startswith("http") else self.address + address)
        expect(self.page.locator("#form summary").first).to_be_attached()
        return self.page

    def button(self, name, within=None):
        return (within or self.page).get_by_role("button", name=name, exact=True)

    def field(self, key):
        return self.page.locator(f'.field[data-key="{key}"]')

    def box(self, key):
        return self.field(key).get_by_role("textbox")

    def unfold(self, key):
        fold = self.page.locator(f'details[data-key="{key}"]')
        if fold.get_attribute("open") is None:
            fold.locator("summary").first.click()
        expect(fold.locator(".body > *").first).to_be_attached()
        return fold

    def choose_file(self, button, name, content):
        with self.page.expect_file_chooser() as chooser:
            button.click()
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def open_scenario(self, text=SMALL, encoding="utf-8"):
        self.choose_file(self.button("Open file"), "mine.toml", text.encode(encoding))
        expect(self.page.locator("h1:visible")).to_have_text(re.search('title = "(.*)"', text)[1])

    def download(self, button):
        """Saves it in the test's folder."""
        with self.page.expect_download() as download:
            button.click()
        path = self.folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def scenario_text(self):
        return self.download(self.button("Download scenario")).read_text()

    def expect_status(self, text):
        expect(self.page.locator(".run-bar:visible")).to_contain_text(text)

    def run_study(self):
        with self.page.expect_response(re.compile("/app/jobs/")):
            self.button("Run").click()
        self.expect_status("Done in")

    def finding(self):
        return self.page.locator(".finding:visible p").first

    def assert_same_as_command(self, *arguments):
        """For the scenario that the page offers to download."""
        self.scenario_text()
        printed = self.command(*arguments, "--out=out", "--force")
        self.assertIn(self.finding().inner_text().replace("\xa0", " "), printed)
        for label, name in [("Summary table", "summary.csv"), ("Report", "report.html")]:
            ours = self.download(self.button(f"Download {label}")).read_text()
            self.assertTrue(ours == (self.folder / "out" / name).read_text(), name)
