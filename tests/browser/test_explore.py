"""The sweep and search page, and the testing planner."""

import tomllib

from playwright.sync_api import expect
from support import PHONE, AppTest


class Explore(AppTest):
    def start(self):
        page = self.visit()
        self.open_scenario()
        page.get_by_role("link", name="Sweep and search").click()
        return page

    def test_a_sweep_is_mapped_and_new_prices_rank_it_again(self):
        page = self.start()
        first = page.get_by_role("group", name="setting 1")
        first.get_by_label("From").fill("2")
        first.get_by_label("To", exact=True).fill("4")
        first.get_by_label("Steps").fill("many")
        self.button("Run").click()
        expect(first.get_by_role("alert")).to_contain_text("whole number")
        first.get_by_label("Steps").fill("3")
        self.run_study()
        for heading in ("Which policy leads where", "Heat maps", "Cost map"):
            expect(page.get_by_role("heading", name=heading)).to_be_visible()
        expect(self.finding()).to_contain_text("“trace”")
        self.assert_fits(page)

        jobs = []
        page.on("request", lambda sent: sent.url.endswith("/jobs") and jobs.append(sent))
        self.box("costs.confined_day").fill("9000")
        expect(self.finding()).to_contain_text("“nothing” is the best choice")
        self.assertEqual(jobs, [])
        self.scenario_text()
        vary = ["--vary=disease.r0=2:4:3", "--vary=policies.*.tracing.recall=0%:100%:5"]
        self.command("sweep", *vary, "--out=out")
        self.assertEqual(
            self.download(self.button("Download Summary table")).read_text(),
            (self.folder / "out/summary.csv").read_text(),
        )
        page.set_viewport_size(PHONE)
        self.assert_fits(page)

    def test_a_search_keeps_to_a_limit(self):
        page = self.start()
        page.get_by_label("Search for the best").check()
        self.button("+ Add a limit").click()
        page.get_by_label("Below").fill("30%")
        self.run_study()
        expect(self.finding()).to_contain_text("The best policy found is “trace”")
        self.assert_same_as_command(
            "optimize",
            "--vary=policies.*.tracing.recall=0%:100%",
            "--subject-to=infected_share.q95<30%",
        )
        best = tomllib.loads(self.download(self.button("Download Best policy")).read_text())
        self.assertIn("recall", best["policies"]["trace"]["tracing"])


class Planner(AppTest):
    def test_plain_answers_give_the_command_lines_plan(self):
        page = self.visit("#plan", PHONE)
        page.get_by_label("How many people are there?").fill("1200")
        page.get_by_label("Which disease?").select_option("influenza")
        traced = page.get_by_role("textbox", name="How many contacts can you trace?")
        traced.fill("130")
        expect(page.get_by_role("alert")).to_contain_text("0 to 100")
        traced.fill("30")
        page.get_by_label("What does one test cost?").fill("8")
        flags = "--disease=influenza --people=1200 --traced=30% --sensitivity=90% --test-price=8"
        plan = self.command_json("plan", *flags.split())
        tiles = page.locator("#plan-answer dd")
        expect(tiles.nth(1)).to_have_text(f"{plan['cost_per_week']:,.0f}")
        expect(tiles.nth(0)).to_have_text(f"{plan['tests_per_week']:,.0f}")
        expect(page.locator("#plan-answer tbody tr")).to_have_count(5)
        self.assert_fits(page)

        page.get_by_label("How many does one case infect?").fill("40")
        expect(self.finding()).to_contain_text("Testing alone is the wrong tool here")
        page.get_by_label("Which disease?").select_option("influenza")
        expect(self.finding()).to_contain_text("Test at least")
        self.button("Check by simulation").click()
        expect(page.locator("#plan-answer")).to_contain_text("The plan passed")
        self.assertIn("The plan passed", self.download(self.button("↓ Report")).read_text())
        self.button("Open as a scenario").click()
        expect(page.locator(".choices")).to_contain_text("A fifth more tests")

    def test_it_says_when_testing_is_the_wrong_tool(self):
        page = self.visit("#plan")
        page.get_by_label("Which disease?").select_option("measles")
        expect(self.finding()).to_contain_text("wrong tool for measles")
        page.get_by_role("textbox", name="How many are already immune?").fill("96")
        expect(self.finding()).to_contain_text("No testing is needed")
