"""The comparison page, as a new user goes through it."""

import re
import tomllib
from xml.etree import ElementTree

from playwright.sync_api import expect
from support import PHONE, SMALL, AppTest

CONTACTS = b"".join(
    b"%d p%d p%d\n" % (row * 9000, row % 30, (row * 7 + 1) % 30) for row in range(48)
)
ONE_RUN = """\
title = "Equations"
engine = "ode"
days = 60
runs = 10
population = { size = 400, initial_infectious = 4 }
disease.r0 = 2.5
disease.latent_days = { dist = "exponential", mean = 2 }
disease.infectious_days = { dist = "exponential", mean = 6 }
contacts.yard = { kind = "random", per_day = 6 }
costs = { infection = 500, confined_day = 10 }

[policies.nothing]

[policies.test]
screening.per_day = "14%"
quarantine.days = { dist = "exponential", mean = 7 }
"""
TABLES = ("section", "switch", "named", "layers", "overrides", "labels")
UNNAMED_CONTROLS = """() => [...document.querySelectorAll('input, select, textarea, button')]
    .filter(one => !(one.ariaLabel || one.labels.length || (one.localName === 'button' && one.textContent)))
    .map(one => one.outerHTML)"""


class Compare(AppTest):
    def test_an_example_is_edited_run_and_downloaded(self):
        page = self.visit()
        page.get_by_label("Example").select_option("track-and-test-town")
        expect(page.locator("h1:visible")).to_contain_text("closed town")
        self.unfold("")
        self.unfold("population")
        self.box("population.size").fill("1500")
        self.run_study()
        expect(page.locator(".report:visible")).to_contain_text("1,500 people")
        self.assert_same_as_command("run")
        self.assert_fits(page)
        chart = page.locator("figure").first
        svg = ElementTree.parse(self.download(chart.get_by_role("button", name="SVG"))).getroot()
        self.assertEqual("".join(svg.itertext()), chart.locator("svg").first.text_content())
        png = self.download(chart.get_by_role("button", name="PNG")).read_bytes()
        self.assertEqual((png[1:4], int.from_bytes(png[16:20])), (b"PNG", 2050))
        self.assertGreater(len(png), 20_000, "a blank picture is smaller")

    def test_a_bad_value_is_shown_in_place_and_nothing_is_lost(self):
        page = self.visit()
        self.open_scenario(SMALL.replace("\n", "\r\n"), "utf-16")
        self.unfold("disease")
        self.box("disease.r0").fill("3")
        self.box("disease.symptomatic").fill("70")
        expect(self.field("disease.symptomatic").get_by_role("alert")).to_contain_text(
            'write "70%"'
        )
        self.button("Run").click()
        expect(self.box("disease.symptomatic")).to_be_focused()

        page.reload()
        page.get_by_role("radio", name="Text").check()
        text = page.get_by_label("Scenario text")
        expect(text).to_have_value(SMALL.replace("r0 = 2.5", "r0 = 3").replace('"70%"', "70"))
        expect(page.locator("#lines .wrong")).to_have_text("14")
        text.fill(SMALL.replace("days = 60", "days = = 60"))
        self.button("Go to line 3").click()
        page.keyboard.type("days = 50")
        self.expect_status("Ready.")
        page.get_by_role("radio", name="Form").check()
        self.unfold("")
        expect(self.box("days")).to_have_value("50")
        self.button("Undo").click()
        expect(self.box("disease.r0")).to_have_value("3")

    def test_a_policy_that_is_like_another_shows_it_and_follows_its_name(self):
        page = self.visit()
        self.unfold("policies.trace-and-test")
        page.locator('[data-key="policies.trace-and-test.tests"] .more > summary').click()
        box = self.box("policies.trace-and-test.tests.specificity")
        expect(box).to_have_attribute("title", "As in isolate")
        self.unfold("policies.isolate").get_by_label("Name", exact=True).fill("alone")
        page.keyboard.press("Enter")
        expect(box).to_have_attribute("title", "As in alone")
        policies = tomllib.loads(self.scenario_text())["policies"]
        self.assertEqual(policies["trace-and-quarantine"]["like"], "alone")

    def test_policies_are_added_renamed_copied_and_removed(self):
        page = self.visit()
        self.open_scenario()
        self.button("+ Add policy").click()
        expect(page.get_by_label("Name", exact=True)).to_be_focused()
        page.get_by_label("Name", exact=True).fill("<b>screen</b> 2.0")
        page.keyboard.press("Enter")
        expect(page.locator(".entry summary").last).to_contain_text("<b>screen</b> 2.0")
        self.button("Add Screening").click()
        page.get_by_label("Per day", exact=True).fill("20%")
        self.button("Copy <b>screen</b> 2.0").click()
        self.button("Remove Screening").click()
        self.unfold("policies.trace")
        self.button("Remove trace").click()
        self.unfold("disease")
        self.field("disease.latent_days").get_by_role("combobox").select_option("dist gamma")
        expect(self.field("disease.latent_days.sd").get_by_role("alert")).to_contain_text("missing")
        self.box("disease.latent_days.sd").fill("1")
        self.unfold("disease").locator(".more > summary").first.click()
        self.box("disease.transmission").fill("5%")
        expect(self.box("disease.r0")).to_have_value("")

        scenario = tomllib.loads(self.scenario_text())
        screening = {"screening": {"per_day": "20%"}}
        self.assertEqual(
            list(scenario["policies"].items()),
            [("nothing", {}), ("<b>screen</b> 2.0", screening), ("<b>screen</b> 2.0-2", {})],
        )
        self.assertEqual(scenario["disease"]["latent_days"], {"dist": "gamma", "mean": 2, "sd": 1})
        self.run_study()
        expect(self.finding()).to_contain_text("“<b>screen</b> 2.0”")
        self.assertEqual(page.locator("b").count(), 0)

    def test_the_form_offers_every_key_of_the_schema(self):
        page = self.visit()
        self.open_scenario('title = "Bare"')

        def visit(keys, table, path):
            """Adds each inner table, and looks for each value."""
            for more in table.locator(".more:not([open]) > summary").all()[::-1]:
                more.click()
            for key in keys:
                own = ".".join([*path, key["name"]])
                place = page.locator(f'[data-key="{own}"]')
                if key["shape"] in TABLES and not place.count():
                    holder = table if path else page.locator("#form")
                    offers = holder.locator(":scope > .offers, :scope > .body > .offers")
                    self.button(f"Add {key['label']}", offers).click()
                expect(place).to_be_attached()
                if "keys" not in key:
                    continue
                if not path:
                    self.unfold(own)
                if key["shape"] == "named":
                    if not place.locator(".entry").count():
                        place.get_by_role("button", name="+ Add").click()
                    own = place.locator(".entry").first.get_attribute("data-key")
                visit(key["keys"], page.locator(f'[data-key="{own}"]'), own.split("."))

        schema = page.request.get(self.address + "app/schema").json()
        visit(schema["keys"], self.unfold(""), [])
        self.unfold("contacts")
        self.button("+ Add layer").click()
        for layer in schema["layers"]:
            self.field("contacts.new-layer.kind").get_by_role("combobox").select_option(
                layer["kind"]
            )
            card = page.locator('[data-key="contacts.new-layer"]')
            expect(card.locator("summary small").first).to_have_text(layer["kind"])
            visit(layer["keys"], card, ["contacts", "new-layer"])
        self.assertEqual(page.evaluate(UNNAMED_CONTROLS), [])

    def test_a_contact_file_is_uploaded_described_and_used(self):
        page = self.visit()
        self.open_scenario()
        self.unfold("contacts")
        self.choose_file(
            self.button("Upload a contact file"), "badges.txt", b"\x00\x01\x02 no table"
        )
        expect(page.locator(".reading")).to_contain_text("not text")
        self.choose_file(self.button("Upload: File"), "badges.txt", CONTACTS)
        (self.folder / "badges.txt").write_bytes(CONTACTS)
        reading = self.command_json("inspect", "badges.txt")
        expect(page.locator(".reading dd")).to_have_text(
            [str(reading[count]) for count in ("people", "pairs", "days")]
        )
        self.run_study()
        expect(page.locator(".report:visible")).to_contain_text("30 people")
        self.assert_same_as_command("run")

    def test_a_scenario_that_names_a_file_asks_for_it(self):
        self.visit()
        layer = 'kind = "file"\npath = "data/badges.txt"'
        self.open_scenario(
            SMALL.replace('kind = "random"\nper_day = 6', layer).replace("size = 400", "")
        )
        expect(self.field("contacts.yard.path").get_by_role("alert")).to_contain_text(
            "not been uploaded"
        )
        self.choose_file(self.button("Upload: File"), "badges.txt", CONTACTS)
        self.expect_status("Ready.")

    def test_a_long_run_shows_progress_and_is_cancelled(self):
        page = self.visit()
        self.open_scenario(SMALL.replace("runs = 20", "runs = 100000").replace("400", "100000"))
        with page.expect_response("**/api/v1/jobs") as started:
            self.button("Run").click()
        self.expect_status(re.compile(r"[1-9]\d* of 200,000 runs"))
        with page.expect_response(lambda response: response.request.method == "DELETE"):
            self.button("Cancel").click()
        self.expect_status("Cancelled.")
        self.assertEqual(
            page.request.get(f"{started.value.url}/{started.value.json()['id']}").status, 404
        )
        self.open_scenario(SMALL.replace("small school", "smaller job"))
        self.run_study()

    def test_the_keyboard_alone_runs_a_study_and_moves_a_slider(self):
        page = self.visit()
        self.open_scenario()

        def tab_to(target, key="Tab"):
            for _ in range(80):
                if target.evaluate("one => one === document.activeElement"):
                    return
                page.keyboard.press(key)
            self.fail(f"the keyboard does not reach {target}")

        tab_to(self.button("Run"))
        page.keyboard.press("Enter")
        self.expect_status("Done in")
        before = self.finding().text_content()
        tab_to(page.locator("#fold-disease"), "Shift+Tab")
        page.keyboard.press("Enter")
        expect(page.get_by_label("R0 (infected by one case) slider")).to_be_visible()
        tab_to(page.get_by_label("R0 (infected by one case) slider"))
        for _ in range(10):
            page.keyboard.press("ArrowRight")
        expect(self.box("disease.r0")).to_have_value("3")
        expect(self.finding()).not_to_have_text(before)
        self.assertIn("r0 = 3  # from the last outbreak", self.scenario_text())
        self.expect_status("Done in")
        self.assert_same_as_command("run")
        tab_to(self.button("Download Report"), "Shift+Tab")
        with page.expect_download():
            page.keyboard.press("Space")

    def test_a_slider_is_previewed_and_then_run_in_full(self):
        page = self.visit()
        self.open_scenario()
        self.unfold("disease")
        orders = []
        page.on(
            "request",
            lambda sent: sent.url.endswith("/jobs") and orders.append(sent.post_data_json),
        )
        page.get_by_label("Share with symptoms slider").fill("30")
        self.expect_status("Done in")
        self.assertEqual([order.get("set") for order in orders], [{"runs": 5}, None])
        self.assert_same_as_command("run")
        page.get_by_label("Update as I edit").uncheck()
        page.get_by_label("Share with symptoms slider").fill("40")
        self.expect_status("before your last change")

    def test_a_price_that_stored_runs_cannot_take_is_run_again(self):
        page = self.visit()
        self.open_scenario(ONE_RUN)
        self.run_study()
        before = self.finding().text_content()
        self.unfold("costs")
        with page.expect_response("**/api/v1/jobs"):
            self.box("costs.infection").fill("{ uncertain = 'uniform', min = 1, max = 9 }")
        expect(self.finding()).not_to_have_text(before)
        self.expect_status("Done in")
        self.assert_same_as_command("run")

    def test_an_edit_outlasts_a_lost_connection(self):
        page = self.visit()
        self.open_scenario()
        self.unfold("disease")
        page.context.set_offline(True)
        self.box("disease.r0").fill("1.7")
        self.expect_status("the server does not answer")
        page.context.set_offline(False)
        self.expect_status("Ready.")
        self.assertIn("r0 = 1.7", self.scenario_text())

    def test_a_link_restores_the_scenario_on_a_phone(self):
        page = self.visit()
        self.open_scenario(SMALL.replace("A small school", "École <i>№ 5</i>"))
        self.button("Copy link").click()
        link, text = page.get_by_label("Link", exact=True).input_value(), self.scenario_text()

        page = self.visit(link, PHONE)
        expect(page.locator("h1:visible")).to_have_text("École <i>№ 5</i>")
        self.assertEqual(self.scenario_text(), text)
        self.run_study()
        expect(self.finding()).to_be_in_viewport()
        self.assert_fits(page)
        page.goto(link[:-30])
        expect(page.get_by_role("alert")).to_contain_text("damaged")
        self.assertEqual(self.scenario_text(), text)
