//! The policies that make sense for a disease, as this setting would carry them out.

use super::facts::{Choice, Facts};
use super::people::{People, Vaccinated};
use super::places::{Place, TOWN};

/// Of contacts who are asked to stay apart, take tests or watch for symptoms.
const ADHERENCE: &str = "adherence = \"90%\"";

/// A vaccine or drug of the library: its name, the percentage who accept it, and the price of a dose.
pub type Offer = (&'static str, u32, u32);
const VACCINE: Offer = ("usual-vaccine", 70, 40);
const ANTIVIRAL: Offer = ("usual-antiviral", 85, 8);
const ANTIBIOTIC: Offer = ("usual-antibiotic", 85, 6);

pub struct Policy {
    pub name: &'static str,
    pub title: String,
    /// Its measures, beyond those for the cases themselves.
    pub keys: String,
    pub offer: Option<Offer>,
    pub uses_tests: bool,
}

pub struct Chooser<'a> {
    pub place: &'a Place,
    pub facts: &'a Facts,
    pub people: &'a People,
    /// The layer whose groups are dealt with as one, if there is any.
    pub unit: Option<&'a str>,
    pub has_cases: bool,
}

impl Chooser<'_> {
    /// The first is what is done in any case.
    pub fn policies(&self) -> Vec<Policy> {
        let is_for_the_unvaccinated = |choice: &Choice| {
            use Choice::{
                Dose, DoseAndSendHome, SendHomeUnvaccinated, Vaccinate, WatchAndVaccinate,
            };
            matches!(
                choice,
                SendHomeUnvaccinated | Dose | DoseAndSendHome | Vaccinate | WatchAndVaccinate
            )
        };
        let applies = |choice: &Choice| {
            !(self.people.vaccinated == Vaccinated::Share(1.0) && is_for_the_unvaccinated(choice))
                && !(self.is_town() && *choice == Choice::TestEveryone)
        };
        let mut choices = Vec::from_iter(self.facts.habits.choices.iter().copied().filter(applies));
        if choices.is_empty() {
            choices.push(Choice::Quarantine);
        }
        [self.cases_only()]
            .into_iter()
            .chain(choices.into_iter().map(|choice| self.policy(choice)))
            .collect()
    }

    fn is_town(&self) -> bool {
        self.place.name == TOWN
    }

    /// Whether those who stay apart do so by leaving.
    fn sends_home(&self) -> bool {
        self.place.is_shut_at_weekends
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
    fn to_contacts(&self, care: &str) -> String {
        let window = self.facts.habits.contact_days;
        let earlier =
            if self.has_cases { format!(", catch_up_days = {window}") } else { String::new() };
        match self.unit() {
            Some(layer) => format!(
                "closure = {{ layer = \"{layer}\", days = 0, window_days = {window}, {care}{earlier} }}\n"
            ),
            None => format!(
                "tracing = {{ window_days = {window}, delay_days = 1, recall = \"70%\", {care}{earlier} }}\n"
            ),
        }
    }

    /// The same for everyone there. A town is too large for that.
    fn to_everyone(&self, care: &str) -> String {
        match self.is_town() {
            true => self.to_contacts(care),
            false => {
                format!("response = {{ window_days = {}, {care} }}\n", self.facts.quarantine_days)
            }
        }
    }

    fn orders(&self, more: &str) -> String {
        let days = self.facts.quarantine_days;
        format!(
            "quarantine = {{ from = \"exposure\", {ADHERENCE}{more} }}  # for the library's {days} days\n"
        )
    }

    fn cases_only(&self) -> Policy {
        let keys = format!(
            "# Cases isolate for the library's {} days. For another length, add isolation.days.\nself_report = {{ share = \"90%\", delay_days = {} }}  # who are found, and how long after their first symptoms\n",
            self.facts.isolation_days, self.facts.habits.found_after_days
        );
        let title =
            if self.sends_home() { "Only keep cases at home" } else { "Only isolate cases" };
        Policy { name: "cases-only", title: title.to_owned(), keys, offer: None, uses_tests: false }
    }

    fn policy(&self, choice: Choice) -> Policy {
        let (whom, to_all) = (self.whom(), !self.is_town());
        let treat = |(name, ..): Offer, also: &str| {
            format!("action = \"treat{also}\", treatment = \"{name}\"")
        };
        let (quarantine, unvaccinated) =
            ("action = \"quarantine\"", self.orders(", exempt = \"vaccinated\""));
        let keep_apart = |whom: &str| match self.sends_home() {
            true => format!("Send {whom} home"),
            false => format!("Quarantine {whom}"),
        };
        let the_unvaccinated = if to_all { "the unvaccinated" } else { "unvaccinated contacts" };
        let has_residents = self.people.staff > 0;
        let to_residents =
            self.to_everyone(&format!("groups = \"residents\", {}", treat(ANTIVIRAL, "")));
        let (name, title, keys, offer) = match choice {
            Choice::CheckDaily => (
                "check-daily",
                format!("Check {} daily for symptoms", if to_all { "everyone" } else { "contacts" }),
                self.to_everyone("action = \"monitor\"") + &self.orders(""),
                None,
            ),
            Choice::Quarantine => ("quarantine", keep_apart(&whom), self.to_contacts(quarantine) + &self.orders(""), None),
            Choice::TestContacts => (
                "test-contacts",
                format!("Test {whom} daily"),
                self.to_contacts(quarantine)
                    + &format!("quarantine = {{ days = {}, daily_tests = true, test = \"usual-rapid\", {ADHERENCE} }}\n", self.facts.quarantine_days.min(7)),
                None,
            ),
            Choice::TestEveryone => (
                "test-everyone",
                "Test everyone twice a week".to_owned(),
                "routine_tests.all = { weekdays = \"mon, thu\", test = \"usual-rapid\", refusers = \"10%\" }\n".to_owned(),
                None,
            ),
            Choice::SendHomeUnvaccinated => ("send-home-unvaccinated", keep_apart(the_unvaccinated), self.to_everyone(quarantine) + &unvaccinated, None),
            Choice::Dose => (
                "dose-after-exposure",
                format!("Offer {the_unvaccinated} a dose after exposure"),
                self.to_everyone(&treat(VACCINE, "")),
                Some(VACCINE),
            ),
            Choice::DoseAndSendHome => (
                "dose-and-send-home",
                format!("Offer a dose, and {}", keep_apart(the_unvaccinated).to_lowercase()),
                self.to_everyone(&treat(VACCINE, ", quarantine")) + &unvaccinated,
                Some(VACCINE),
            ),
            Choice::Vaccinate => ("vaccinate", format!("Offer {the_unvaccinated} the vaccine"), self.to_everyone(&treat(VACCINE, "")), Some(VACCINE)),
            Choice::Antivirals if has_residents => ("antivirals", "Give all residents antivirals".to_owned(), to_residents, Some(ANTIVIRAL)),
            Choice::Antivirals => ("antivirals", format!("Give {whom} antivirals"), self.to_contacts(&treat(ANTIVIRAL, "")), Some(ANTIVIRAL)),
            Choice::AntiviralsAndQuarantine => (
                "antivirals-and-quarantine",
                format!("Give antivirals, and {}", keep_apart(&whom).to_lowercase()),
                match has_residents {
                    true => to_residents + &self.to_contacts(quarantine),
                    false => self.to_contacts(&treat(ANTIVIRAL, ", quarantine")),
                } + &self.orders(""),
                Some(ANTIVIRAL),
            ),
            Choice::Antibiotics => ("antibiotics", format!("Give {whom} antibiotics"), self.to_contacts(&treat(ANTIBIOTIC, "")), Some(ANTIBIOTIC)),
            Choice::Watch => ("watch", "Watch contacts for symptoms".to_owned(), self.to_contacts("action = \"monitor\"") + &self.orders(""), None),
            Choice::WatchAndVaccinate => (
                "watch-and-vaccinate",
                "Vaccinate and watch contacts".to_owned(),
                self.to_contacts(&treat(VACCINE, ", monitor")) + &self.orders(""),
                Some(VACCINE),
            ),
        };
        let uses_tests = matches!(choice, Choice::TestContacts | Choice::TestEveryone);
        Policy { name, title, keys: format!("like = \"cases-only\"\n{keys}"), offer, uses_tests }
    }
}
