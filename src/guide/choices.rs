//! The policies that make sense for a disease, as this setting would carry them out.

use std::ops::Add;

use super::facts::{Choice, Facts};
use super::places::{Place, TOWN};

/// Of contacts who are asked to stay apart, take tests or watch for symptoms.
const ADHERENCE: &str = "adherence = \"90%\"";
const QUARANTINE: &str = "action = \"quarantine\"";
const QUARANTINE_AND_WATCH: &str = "action = \"quarantine, monitor\"";
const WATCH: &str = "action = \"monitor\"";

/// A vaccine or drug of the library: its name, the percentage who accept it, and the price of a dose.
pub type Offer = (&'static str, u32, u32);
const VACCINE: Offer = ("usual-vaccine", 70, 40);
const ANTIVIRAL: Offer = ("usual-antiviral", 85, 8);
const ANTIBIOTIC: Offer = ("usual-antibiotic", 85, 6);

pub struct Policy {
    pub name: &'static str,
    pub title: String,
    pub measures: Measures,
    pub offer: Option<Offer>,
    pub uses_tests: bool,
}

pub struct Measures {
    pub keys: String,
    pub reach_contacts: bool,
}

impl Measures {
    fn of(keys: impl Into<String>) -> Self {
        Self { keys: keys.into() + "\n", reach_contacts: false }
    }
}

impl Add for Measures {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            keys: self.keys + &other.keys,
            reach_contacts: self.reach_contacts || other.reach_contacts,
        }
    }
}

pub struct Chooser<'a> {
    pub place: &'a Place,
    pub facts: &'a Facts,
    /// The layer whose groups are dealt with as one, if there is any.
    pub unit: Option<&'a str>,
    pub has_cases: bool,
    /// As a group apart from the staff.
    pub has_residents: bool,
    pub are_all_vaccinated: bool,
}

fn treat((name, ..): Offer, also: &str) -> String {
    format!("action = \"treat{also}\", treatment = \"{name}\"")
}

impl Chooser<'_> {
    /// The first is what is done in any case.
    pub fn policies(&self) -> Vec<Policy> {
        use Choice::*;
        let applies = |choice: &Choice| match choice {
            SendHomeUnvaccinated | Dose | DoseAndSendHome | Vaccinate | WatchAndVaccinate => {
                !self.are_all_vaccinated
            }
            SendHomeUnvaccinatedContacts => !self.are_all_vaccinated && !self.is_town(),
            TestEveryone => !self.is_town(),
            _ => true,
        };
        let mut choices = Vec::from_iter(self.facts.habits.choices.iter().copied().filter(applies));
        if choices.is_empty() {
            choices.push(Quarantine);
        }
        [self.cases_only()]
            .into_iter()
            .chain(choices.into_iter().map(|choice| self.policy(choice)))
            .collect()
    }

    fn is_town(&self) -> bool {
        self.place.name == TOWN
    }

    /// Whether those who stay apart do so just by leaving.
    fn sends_home(&self) -> bool {
        self.place.is_shut_at_weekends && !self.facts.habits.needs_close_contact
    }

    fn keep_apart(&self, whom: &str) -> String {
        if self.sends_home() { format!("Send {whom} home") } else { format!("Quarantine {whom}") }
    }

    fn unit(&self) -> Option<&str> {
        self.unit.filter(|_| !self.facts.habits.needs_close_contact)
    }

    fn whom(&self) -> String {
        match self.unit().zip(self.place.unit) {
            Some((layer, unit)) if layer == unit => format!("the {unit}"),
            _ => "contacts".to_owned(),
        }
    }

    /// Does something to each case's class, or to the contacts whom tracers find.
    fn to_contacts(&self, care: &str) -> Measures {
        let window = self.facts.habits.contact_days;
        // Anyone who met a case since then may still fall ill.
        let catching_up = if self.unit().is_some() { window } else { self.facts.quarantine_days };
        let earlier =
            if self.has_cases { format!(", catch_up_days = {catching_up}") } else { String::new() };
        let keys = match self.unit() {
            Some(layer) => format!(
                "closure = {{ layer = \"{layer}\", days = 0, window_days = {window}, {care}{earlier} }}"
            ),
            None => format!(
                "tracing = {{ window_days = {window}, delay_days = 1, recall = \"70%\", {care}{earlier} }}"
            ),
        };
        Measures { reach_contacts: true, ..Measures::of(keys) }
    }

    /// The same for everyone there. A town is too large for that.
    fn to_everyone(&self, care: &str) -> Measures {
        match self.is_town() {
            true => self.to_contacts(care),
            false => Measures::of(format!(
                "response = {{ window_days = {}, {care} }}",
                self.facts.quarantine_days
            )),
        }
    }

    fn orders(&self, more: &str) -> Measures {
        let days = self.facts.quarantine_days;
        Measures::of(format!(
            "quarantine = {{ from = \"exposure\", {ADHERENCE}{more} }}  # for the library's {days} days"
        ))
    }

    fn cases_only(&self) -> Policy {
        let measures = Measures::of(format!(
            "# Cases isolate for the library's {} days. For another length, add isolation.days.\nself_report = {{ share = \"90%\", delay_days = {} }}  # examples: who are found, and how long after their first symptoms",
            self.facts.isolation_days, self.facts.habits.found_after_days
        ));
        let title =
            if self.sends_home() { "Only keep cases at home" } else { "Only isolate cases" };
        Policy {
            name: "cases-only",
            title: title.to_owned(),
            measures,
            offer: None,
            uses_tests: false,
        }
    }

    fn naming(&self, choice: Choice) -> (&'static str, String) {
        let (whom, is_town) = (self.whom(), self.is_town());
        let unvaccinated = if is_town { "unvaccinated contacts" } else { "the unvaccinated" };
        let and_keep_apart = |whom: &str| format!(", and {}", self.keep_apart(whom).to_lowercase());
        match choice {
            Choice::CheckDaily => (
                "check-daily",
                format!(
                    "Check {} daily for symptoms",
                    if is_town { "contacts" } else { "everyone" }
                ),
            ),
            Choice::Quarantine => ("quarantine", self.keep_apart(&whom)),
            Choice::TestContacts => ("test-contacts", format!("Test {whom} daily")),
            Choice::TestEveryone => ("test-everyone", "Test everyone twice a week".to_owned()),
            Choice::SendHomeUnvaccinated => {
                ("send-home-unvaccinated", self.keep_apart(unvaccinated))
            }
            Choice::SendHomeUnvaccinatedContacts => {
                let among = if whom == "contacts" { "among" } else { "in" };
                (
                    "send-home-unvaccinated-contacts",
                    self.keep_apart(&format!("the unvaccinated {among} {whom}")),
                )
            }
            Choice::Dose => {
                ("dose-after-exposure", format!("Offer {unvaccinated} a dose after exposure"))
            }
            Choice::DoseAndSendHome => {
                ("dose-and-send-home", format!("Offer a dose{}", and_keep_apart(unvaccinated)))
            }
            Choice::Vaccinate => ("vaccinate", format!("Offer {unvaccinated} the vaccine")),
            Choice::Antivirals if self.has_residents => {
                ("antivirals", "Give all residents antivirals".to_owned())
            }
            Choice::Antivirals => ("antivirals", format!("Give {whom} antivirals")),
            Choice::AntiviralsAndQuarantine => {
                ("antivirals-and-quarantine", format!("Give antivirals{}", and_keep_apart(&whom)))
            }
            Choice::Antibiotics => ("antibiotics", format!("Give {whom} antibiotics")),
            Choice::Watch => ("watch", "Watch contacts for symptoms".to_owned()),
            Choice::WatchAndVaccinate => {
                ("watch-and-vaccinate", "Vaccinate and watch contacts".to_owned())
            }
        }
    }

    fn policy(&self, choice: Choice) -> Policy {
        let (orders, of_unvaccinated) = (self.orders(""), self.orders(", exempt = \"vaccinated\""));
        let to_residents =
            self.to_everyone(&format!("groups = \"residents\", {}", treat(ANTIVIRAL, "")));
        let (measures, offer) = match choice {
            Choice::CheckDaily => (self.to_everyone(WATCH) + orders, None),
            Choice::Quarantine => (self.to_contacts(QUARANTINE_AND_WATCH) + orders, None),
            Choice::TestContacts => {
                let days = self.facts.quarantine_days.min(7);
                let tests = format!(
                    "quarantine = {{ days = {days}, daily_tests = true, test = \"usual-rapid\", {ADHERENCE} }}"
                );
                (self.to_contacts(QUARANTINE) + Measures::of(tests), None)
            }
            Choice::TestEveryone => (
                Measures::of(
                    "routine_tests.all = { weekdays = \"mon, thu\", test = \"usual-rapid\", refusers = \"10%\" }",
                ),
                None,
            ),
            Choice::SendHomeUnvaccinated => (self.to_everyone(QUARANTINE) + of_unvaccinated, None),
            Choice::SendHomeUnvaccinatedContacts => {
                (self.to_contacts(QUARANTINE) + of_unvaccinated, None)
            }
            Choice::Dose | Choice::Vaccinate => {
                (self.to_everyone(&treat(VACCINE, "")), Some(VACCINE))
            }
            Choice::DoseAndSendHome => {
                (self.to_everyone(&treat(VACCINE, ", quarantine")) + of_unvaccinated, Some(VACCINE))
            }
            Choice::Antivirals if self.has_residents => (to_residents, Some(ANTIVIRAL)),
            Choice::Antivirals => (self.to_contacts(&treat(ANTIVIRAL, "")), Some(ANTIVIRAL)),
            Choice::AntiviralsAndQuarantine if self.has_residents => {
                (to_residents + self.to_contacts(QUARANTINE_AND_WATCH) + orders, Some(ANTIVIRAL))
            }
            Choice::AntiviralsAndQuarantine => (
                self.to_contacts(&treat(ANTIVIRAL, ", quarantine, monitor")) + orders,
                Some(ANTIVIRAL),
            ),
            Choice::Antibiotics => (self.to_contacts(&treat(ANTIBIOTIC, "")), Some(ANTIBIOTIC)),
            Choice::Watch => (self.to_contacts(WATCH) + orders, None),
            Choice::WatchAndVaccinate => {
                (self.to_contacts(&treat(VACCINE, ", monitor")) + orders, Some(VACCINE))
            }
        };
        let (name, title) = self.naming(choice);
        let uses_tests = matches!(choice, Choice::TestContacts | Choice::TestEveryone);
        Policy {
            name,
            title,
            measures: Measures::of("like = \"cases-only\"") + measures,
            offer,
            uses_tests,
        }
    }
}
