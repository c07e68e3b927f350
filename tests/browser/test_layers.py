"""A user's own contacts take the place of an example's."""

import tomllib

from playwright.sync_api import expect
from support import AppTest

PAIRS = [(one, (one + step) % 60) for one in range(60) for step in (1, 2, 3, 5, 8, 13)]
PLAIN = ("a,b\n" + "".join(f"p{a},p{b}\n" for a, b in PAIRS)).encode()
CLASSES = (
    "a,b,class_a,class_b\n" + "".join(f"p{a},p{b},C{a // 20},C{b // 20}\n" for a, b in PAIRS)
).encode()


class Layers(AppTest):
    def upload(self, example, content):
        page = self.visit()
        page.get_by_label("Example").select_option(example)
        expect(page.locator("#notice")).to_contain_text("Loaded")
        self.unfold("contacts")
        self.choose_file(self.button("Upload a contact file"), "met.csv", content)
        return page

    def test_a_file_and_its_classes_replace_the_layers_and_keep_their_measures(self):
        page = self.upload("school", CLASSES)
        self.button("Use its classes").click()
        expect(page.locator("#notice")).to_contain_text("keeps its measures")
        self.button("Replace playground").click()
        expect(self.button("Replace playground")).to_be_hidden()
        self.unfold("contacts.class").get_by_label("Name", exact=True).fill("form")
        page.keyboard.press("Tab")
        expect(page.locator('details[data-key="contacts.form"]')).to_be_visible()
        scenario = tomllib.loads(self.scenario_text())
        self.assertEqual(list(scenario["contacts"]), ["form", "recorded"])
        self.assertEqual(scenario["contacts"]["recorded"]["weekdays"], "mon-fri")
        self.assertEqual(scenario["policies"]["quarantine-the-class"]["closure"]["layer"], "form")
        self.assertEqual(
            scenario["report"]["illustrative"],
            "the disease, the contacts that are not in your file and the prices",
        )
        self.run_study()
        expect(page.locator(".report:visible")).to_contain_text("60 pupils")

    def test_measures_that_can_go_nowhere_are_all_named_at_once(self):
        page = self.upload("school", PLAIN)
        self.button("Replace class").click()
        for words in [
            "Send the class home",
            "Test the class daily",
            "put Tracing in place of Closure",
        ]:
            expect(page.locator("#notice")).to_contain_text(words)
        self.run_study()

    def test_groups_keep_their_shares_and_a_list_of_people_offers_its_classes(self):
        page = self.upload("care-home-outbreak", PLAIN)
        expect(self.button("Replace home")).to_be_visible()
        self.unfold("population").get_by_text("More settings").first.click()
        people = "id,ward\n" + "".join(f"p{one},W{one % 4}\n" for one in range(60))
        self.choose_file(self.button("Upload: People file"), "roll.csv", people.encode())
        self.button("Use its classes").click()
        expect(page.locator("#notice")).to_contain_text("own classes")
        scenario = tomllib.loads(self.scenario_text())
        self.assertEqual(scenario["groups"]["residents"]["size"], "57.14%")
        self.assertEqual(scenario["contacts"]["class"]["attribute"], "ward")
        self.expect_status("Ready.")
