"""From the first page to a finding, as a manager would go."""

import tomllib
import unittest

from playwright.sync_api import expect
from support import PHONE, ROOT, WIDE, AppTest

MOST_INPUTS = 8
SCHOOL = ROOT.parent / "shared/contacts/primaryschool.csv.gz"
COUNT_INPUTS = """() => {
    const used = new Set();
    const note = ({ target }) => {
        const control = target.closest('label')?.control ?? target.closest('input, select, textarea, button, a');
        if (control) used.add(control);
    };
    for (const kind of ['click', 'input']) addEventListener(kind, note, true);
    window.inputsUsed = () => used.size;
}"""


class Start(AppTest):
    def begin(self, setting, disease, viewport=WIDE):
        page = self.visit("", viewport)
        page.evaluate(COUNT_INPUTS)
        page.get_by_role("radio", name=setting).check()
        page.get_by_label("What is the disease?").select_option(label=disease)
        return page

    def ask(self, **answers):
        for name, text in answers.items():
            self.page.locator(f"#{name}").fill(text)
        self.button("Show me what to do").click()

    def read_finding(self):
        """The first page's text."""
        expect(self.finding()).to_be_visible(timeout=300_000)
        self.assertLessEqual(self.page.evaluate("inputsUsed()"), MOST_INPUTS)
        self.assert_fits(self.page)
        self.assert_whole(self.page)
        self.assert_accessible(self.page)
        text = self.page.locator(".first-page:visible").inner_text()
        self.assertNotIn("Warning", text)
        self.assertIn("What to do", text)
        self.assertIn("not checked by a person", text)
        return text

    def test_three_cases_of_measles_in_a_school(self):
        page = self.begin("School", "Measles")
        expect(page.locator("#notifiable")).to_contain_text("public health authority")
        self.assert_accessible(page)
        self.ask(people="450", vaccinated="88", cases="3")
        text = self.read_finding()
        for words in [
            "Send the unvaccinated home",
            "a dose after exposure",
            "guidance comes first",
        ]:
            self.assertIn(words, text)

        page.get_by_role("link", name="Open the full form, to put in").click()
        expect(self.finding()).to_be_visible()
        expect(page.get_by_role("heading", name="Sources")).to_be_visible()
        for key in ["population", "disease", "observed", "costs"]:
            self.unfold(key)
        self.assert_whole(page)
        self.assert_accessible(page)
        today = page.locator("#today").input_value()
        flags = "--setting=school --disease=measles --people=450 --vaccinated=88% --cases=3 --out=-"
        self.assertEqual(
            self.scenario_text(), self.command("init", *flags.split(), f"--today={today}")
        )

    def test_flu_in_a_care_home_on_a_phone(self):
        page = self.begin("Care home", "Seasonal flu", PHONE)
        self.ask(people="80", cases="1, 0, 2, 3, 5")
        self.assertIn("antivirals", self.read_finding())
        expect(self.finding()).to_be_in_viewport(ratio=1)
        self.assertLess(
            self.finding().bounding_box()["y"], page.locator("#answers").bounding_box()["y"]
        )
        expect(page.locator("#assumed")).to_contain_text("60 staff")

    def test_an_office_with_no_cases_yet(self):
        page = self.begin("Workplace", "COVID-19 (Omicron)")
        self.ask(people="300")
        self.assertIn("Test the team daily", self.read_finding())
        page.get_by_role("link", name="Open the full form, to put in").click()
        self.box("costs.confined_day").fill("£15")
        self.expect_status("Ranked again")
        page.go_back()
        expect(self.finding()).to_be_visible()
        page.locator("#people").fill("30")
        expect(page.locator("#answers-changed")).to_be_visible()
        self.ask()
        expect(page.locator("#assumed")).to_contain_text("Your own prices are kept")
        page.reload()
        expect(page.locator(".first-page:visible")).to_contain_text("30 employees")
        page.get_by_role("link", name="Full form", exact=True).click()
        expect(self.box("costs.confined_day")).to_have_value("15")

    @unittest.skipUnless(SCHOOL.exists(), "the recording is not shipped")
    def test_a_recorded_school_with_its_own_classes(self):
        page = self.begin("School", "Seasonal flu")
        self.choose_file(
            self.button("Or upload a file of their contacts"), SCHOOL.name, SCHOOL.read_bytes()
        )
        self.ask(vaccinated="40", cases="1, 2")
        text = self.read_finding()
        expect(page.get_by_label("Use the classes or wards that it names: 1A")).to_be_checked()
        self.assertIn("242 people", text)
        self.assertIn("Send the class home", text)
        page.get_by_role("link", name="Full form", exact=True).click()
        self.assertEqual(
            tomllib.loads(self.scenario_text())["contacts"]["class"]["attribute"], "class"
        )

    def test_a_doubtful_answer_is_shown_at_its_question_and_kept(self):
        page = self.visit("")
        self.ask()
        expect(page.locator('[data-question="setting"] .problem')).to_be_visible()
        page = self.begin("Town", "Norovirus")
        expect(page.locator("#vaccinated")).to_be_hidden()
        self.ask(people="900", cases="three today")
        expect(page.locator('[data-question="cases"] .problem')).to_contain_text("write 3")
        expect(page.locator("#cases")).to_be_focused()
        self.assert_accessible(page)
        self.choose_file(
            self.button("Or upload a file of cases"), "c.csv", b"date,north,south\n2026-01-05,1,2\n"
        )
        expect(self.button("Remove c.csv")).to_be_visible()
        self.ask()
        expect(page.locator('[data-question="cases"] .problem')).to_contain_text(
            "one column of dates"
        )
        page.reload()
        expect(page.locator("#people")).to_have_value("900")

    def test_the_other_pages_are_whole_and_accessible(self):
        page = self.visit("#compare", WIDE)
        page.get_by_label("Example").select_option("antivirals")
        expect(page.locator("h1:visible")).to_contain_text("antiviral", ignore_case=True)
        while (closed := page.locator("#form details:not([open]) > summary")).count():
            closed.evaluate_all("all => all.forEach(summary => summary.click())")
            page.wait_for_timeout(100)
        self.box("runs").fill("20")
        self.run_study()
        for address in ["#compare", "#explore", "#plan", "manual/glossary", "manual/start"]:
            page.goto(self.address + address)
            expect(page.locator("h1:visible")).to_be_visible()
            page.wait_for_load_state("networkidle")
            self.assert_whole(page)
            self.assert_accessible(page)
        page.get_by_role("link", name="Back to the app").click()
        expect(page.get_by_role("heading", name="Five questions")).to_be_visible()
