"""Counts go in through the form, and a forecast comes out."""

from playwright.sync_api import expect
from support import AppTest

COUNTS = b"day,area,cases\n1,North,1\n1,South,9\n2,North,2\n2,South,9\n"


class Fit(AppTest):
    def test_typed_and_uploaded_counts_are_fitted(self):
        page = self.visit()
        self.open_scenario()
        reading = self.unfold("observed").locator(".reading")
        self.button("+ Add series").click()
        self.box("observed.new-series.counts").fill("0, 1, 2")
        expect(reading).to_contain_text("ends with 0, 1, 2")
        self.button("Remove new-series").click()

        self.choose_file(self.button("Upload a file of counts"), "counts.csv", COUNTS)
        expect(reading).to_contain_text("more than one area")
        self.button("Add Only rows with").click()
        page.get_by_label("Column", exact=True).fill("area")
        page.get_by_label("Value", exact=True).fill("North")
        self.button("Add", page.locator('[data-key="observed.cases.where"]')).click()
        expect(reading).to_contain_text("ends with 1, 2")
        self.run_study()
        expect(page.locator(".report:visible")).to_contain_text("Today is day 2")
        self.assert_fits(page)
