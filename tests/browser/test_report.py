"""What a reader of report.html sees, on a desktop, on a phone and on paper."""

import re
from xml.etree import ElementTree

from support import DESKTOP, PHONE, ROOT, BrowserTest

CLIPPED_TABLES = """() => [...document.querySelectorAll('.scroll')]
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.ariaLabel)"""
A4_BETWEEN_MARGINS = {"width": 688, "height": 1000}


class Reports(BrowserTest):
    def check(self, command, example, flags, least_charts, expected_text):
        self.command(command, ROOT / "examples" / example, *flags, "--out=out")
        page, address = self.new_page(), (self.folder / "out/report.html").as_uri()
        events = []
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.goto(address)
        self.assertEqual(events, [address])
        self.assertIn(expected_text, page.locator(".finding").inner_text())
        for viewport in (PHONE, DESKTOP):
            page.set_viewport_size(viewport)
            self.assertGreaterEqual(page.locator("svg:visible").count(), least_charts)
            self.assert_fits(page)
        order = page.locator(".finding, table, figure, .inputs, .command").evaluate_all(
            "parts => parts.map(part => part.className || part.localName).join()"
        )
        self.assertRegex(order, re.compile("^finding,choices.*figure,.*inputs.*,command$"))
        with page.expect_download() as download:
            page.get_by_role("link", name="Save as SVG").first.click()
        saved = ElementTree.parse(download.value.path()).getroot()
        self.assertEqual("".join(saved.itertext()), page.locator("svg").first.text_content())
        page.emulate_media(media="print")
        page.set_viewport_size(A4_BETWEEN_MARGINS)
        self.assertEqual(page.evaluate(CLIPPED_TABLES), [])
        return page

    def test_a_few_policies(self):
        page = self.check("run", "town.toml", ["--runs=6"], 5, "Counting illness")
        self.assertIn(
            "Tracing: window 5 days", page.get_by_label("Policies", exact=True).inner_text()
        )

    def test_many_policies(self):
        flags = ["--runs=2", "--set=days=100"]
        page = self.check("run", "on-off-lockdowns.toml", flags, 26, "fewest infections")
        self.assertEqual(page.locator(".choices tbody tr").count(), 6)
        self.assertEqual(page.locator("table:not(.choices)").first.locator("tbody tr").count(), 24)

    def test_a_sweep(self):
        vary = ["--vary=policies.*.screening.per_day=0%:50%:9", "--vary=disease.r0=1:4:9"]
        page = self.check("sweep", "seir-tti.toml", vary, 8, "the 9 situations")
        self.assertNotIn("R0", page.locator(".finding").inner_text())

    def test_the_first_page_is_one_sheet(self):
        for example in ("school", "care-home", "antivirals"):
            self.command("run", ROOT / f"examples/{example}.toml", "--runs=20", f"--out={example}")
            page = self.new_page()
            page.goto((self.folder / example / "report.html").as_uri())
            page.emulate_media(media="print")
            page.set_viewport_size(A4_BETWEEN_MARGINS)
            box = page.locator(".first-page").bounding_box()
            self.assertLessEqual(box["y"] + box["height"], A4_BETWEEN_MARGINS["height"], example)

    def test_a_name_that_looks_like_markup(self):
        name = '<img src=x> & "more" #1 %3C'
        flags = ["--runs=1", f"--set=policies={{ '{name}' = {{}}, other = {{}} }}"]
        self.check("run", "town.toml", flags, 3, name)
