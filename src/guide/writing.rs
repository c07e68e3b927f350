//! The scenario's text, table by table.

use std::collections::BTreeSet;

use super::arrival::Arrival;
use super::choices::{Chooser, Measures, Policy};
use super::facts::{Age, Facts, Range, Risks};
use super::people::People;
use super::places::{Layer, Place, UNRECORDED};
use super::recording::Recording;
use super::vaccinated::Vaccinated;
use crate::files::reading::{counted, quoted};
use crate::report::numbers::as_typed;
use crate::report::wording::capitalised;

const BY_AGE: &str = "Assumption: the library's figure, adjusted for age.";

pub struct Plan<'a> {
    pub place: &'a Place,
    pub facts: &'a Facts,
    pub people: &'a People,
    pub vaccinated: Vaccinated,
    pub arrival: &'a Arrival,
    /// How the answers were read.
    pub notes: &'a [String],
}

/// What depends on how fast these contacts can spread anything.
#[derive(Clone, Copy)]
pub struct Spread {
    pub r0_mean: f64,
    pub r0_sd: f64,
    pub r0_most: f64,
    pub has_superspreaders: bool,
    pub has_unrecorded_contacts: bool,
}

fn uniform([least, most]: Range) -> String {
    format!("{{ uncertain = \"uniform\", min = {least}, max = {most} }}")
}

fn in_percent(share: f64) -> String {
    format!("\"{}%\"", as_typed(100.0 * share))
}

impl Plan<'_> {
    pub fn notice(&self) -> Option<String> {
        self.facts.disease.notice().or_else(|| {
            (self.arrival.today > 0).then(|| "Many places require an outbreak like this to be reported. Tell your public health authority: its guidance comes first.".to_owned())
        })
    }

    pub fn text(&self, spread: Spread) -> String {
        let policies = Chooser {
            place: self.place,
            facts: self.facts,
            has_residents: self.people.staff > 0,
            are_all_vaccinated: self.vaccinated == Vaccinated::Share(1.0),
            unit: self.unit(),
            has_cases: self.arrival.today > 0,
        }
        .policies();
        [
            self.top(),
            self.population(),
            self.disease(spread),
            self.contacts(spread),
            self.arrival.observed.clone(),
            self.prices(&policies),
            self.report(&policies),
            "\n# The choices. The first is what you are taken to be doing already.".to_owned(),
            String::from_iter(policies.iter().map(
                |Policy { name, title, measures: Measures { keys, .. }, .. }| {
                    format!("\n[policies.{name}]\ntitle = \"{title}\"\n{keys}")
                },
            )),
        ]
        .concat()
    }

    fn unit(&self) -> Option<&str> {
        match &self.people.recording {
            None => self.place.unit,
            Some(Recording { class_columns: Some(_), .. }) => self.place.unit.or(Some("class")),
            Some(recording) => recording.has_places.then_some("recorded"),
        }
    }

    fn top(&self) -> String {
        let Self { place, arrival, .. } = self;
        let people = counted(
            self.people.count as usize,
            "",
            if self.people.staff > 0 { place.people } else { self.noun() },
        );
        let notice =
            self.notice().map(|notice| format!("#\n# {}\n", notice.replace(". ", ".\n# ")));
        format!(
            "# Written by Ringfence's guided start. Change anything in it, and run it again.
# The contacts, how people behave and the prices are only examples: put in your own.
# A value with `uncertain` is not known, so each run tries another.
{}
title = \"{} in {} of {people}{}\"
start_date = {}  # the date of day 1
days = {}  # {} weeks from today
runs = \"auto\"  # as many simulated outbreaks as it takes to tell the policies apart
",
            notice.unwrap_or_default(),
            capitalised(self.facts.disease.title()),
            place.title,
            arrival.premise,
            arrival.start_date,
            arrival.days,
            (arrival.days - arrival.today) / 7,
        )
    }

    fn noun(&self) -> &str {
        match self.people.recording {
            // A school's file may have its teachers too.
            Some(_) => "people",
            None if self.place.has_staff() => "residents and staff",
            None => self.place.people,
        }
    }

    /// `None` where the library's own stand.
    fn risks(&self) -> Option<&Risks> {
        self.facts.habits.risks.get(&self.place.age?)
    }

    fn risks_of_staff(&self) -> Option<&Risks> {
        self.facts.habits.risks.get(&Age::Adults).filter(|_| self.people.staff > 0)
    }

    fn population(&self) -> String {
        let People { count, staff, recording } = self.people;
        let size = match recording {
            None if *staff > 0 => format!("size = {}  # residents and staff\n", count + staff),
            None => format!("size = {count}\n"),
            Some(_) => "# The contact file says how many there are.\n".to_owned(),
        };
        let share = match self.vaccinated {
            Vaccinated::NoVaccine { .. } => None,
            Vaccinated::Share(share) => Some(in_percent(share)),
            Vaccinated::Unknown([least, most]) | Vaccinated::Doubted([least, most]) => {
                Some(format!(
                    "{{ uncertain = \"uniform\", min = {}, max = {} }}",
                    in_percent(least),
                    in_percent(most)
                ))
            }
        };
        let or_ill = if self.facts.habits.illness_immunises {
            "  # count those who have had the disease too"
        } else {
            ""
        };
        let vaccine = share.map(|share| {
            format!("initial_vaccinated = {share}{or_ill}\nvaccine = \"usual-vaccine\"\n")
        });
        let of_staff = self.risks_of_staff().map(|risks| {
            format!(
                "hospitalised = {}\nfatality = {}\n",
                uniform(risks.admitted),
                uniform(risks.dying)
            )
        });
        let groups = (*staff > 0).then(|| {
            format!(
                "\n[groups.residents]\nsize = {count}\n\n[groups.staff]\nsize = {staff}\n{}costs.confined_day = 220  # an example: agency cover\n",
                of_staff.unwrap_or_default()
            )
        });
        format!(
            "\n[population]\n{size}{}{}{}",
            vaccine.unwrap_or_default(),
            self.arrival.first_cases,
            groups.unwrap_or_default()
        )
    }

    fn disease(&self, spread: Spread) -> String {
        let Spread { r0_mean, r0_sd, r0_most, .. } = spread;
        let own_risks = self.risks().map(|risks| {
            format!("# The chances that an infection leads to hospital, and to death, at this age.\nhospital.share = {}\nfatality = {}\n", uniform(risks.admitted), uniform(risks.dying))
        });
        let lines = [
            own_risks,
            (!spread.has_superspreaders).then(|| "dispersion = false  # these contacts leave no room for the library's superspreaders\n".to_owned()),
            self.arrival.drifts.then(|| "drift = 0.2  # over this long, spread may speed up or slow down\n".to_owned()),
        ];
        format!(
            "
# The library's figures were collected by an AI model and not checked by a person.
# The report lists each with its source. A key that you write here replaces the library's.
[disease]
like = \"{}\"
# How many one case infects, if nobody is protected. It differs between places, so this is wider than published.
r0 = {{ uncertain = \"lognormal\", mean = {r0_mean:.2}, sd = {r0_sd:.2}, max = {r0_most:.2} }}
{}",
            self.facts.disease.name,
            String::from_iter(lines.into_iter().flatten())
        )
    }

    fn contacts(&self, spread: Spread) -> String {
        let People { count, staff, recording, .. } = self.people;
        let Some(Recording { path, class_columns, covers_a_week, .. }) = recording else {
            return self.place.layers.iter().map(|layer| layer.written(*count, *staff)).collect();
        };
        let weekdays = if self.place.is_shut_at_weekends { "weekdays = \"mon-fri\"\n" } else { "" };
        let classes = class_columns.as_ref().zip(self.unit()).map(|(columns, unit)| {
            (
                format!("class_columns = {}\n", quoted(columns)),
                format!("\n# The file's own classes, who share a room even when they are not face to face.\n[contacts.{unit}]\nkind = \"fixed-groups\"\nattribute = \"class\"\ndaily_chance = \"50%\"\n{weekdays}"),
            )
        });
        let (columns, classes) = classes.unwrap_or_default();
        let unrecorded = Layer { is_on_weekdays: self.place.is_shut_at_weekends, ..UNRECORDED };
        format!(
            "\n# Your own contacts, repeated for as long as the run lasts.\n[contacts.recorded]\nkind = \"file\"\npath = {}\n{columns}{}{classes}{}",
            quoted(path),
            if *covers_a_week { "" } else { weekdays },
            if spread.has_unrecorded_contacts {
                unrecorded.written(*count, 0)
            } else {
                String::new()
            }
        )
    }

    fn prices(&self, policies: &[Policy]) -> String {
        let (day_away, meaning) = self.place.day_away;
        let any = |has: fn(&Policy) -> bool| policies.iter().any(has);
        let others = [
            (self.facts.is_ever_fatal, "death = 500_000\n"),
            (any(|policy| policy.measures.reach_contacts), "traced = 5  # reaching one contact\n"),
            (any(|policy| policy.uses_tests), "test = 6\n"),
        ];
        let offers = BTreeSet::from_iter(policies.iter().filter_map(|policy| policy.offer));
        let offers = offers.into_iter().map(|(name, uptake, cost)| {
            format!("\n# The library says how well it works. These two are examples.\n[treatments.{name}]\nuptake = \"{uptake}%\"  # of those who are offered it\ncost = {cost}  # one dose, with the time to give it\n")
        });
        format!(
            "\n# These prices are only examples.\n[costs]\nsymptomatic_day = 150  # a day of illness, and the care that it needs\nhospital_day = 1000\nconfined_day = {day_away}  # {meaning}\n{}{}",
            String::from_iter(
                others.into_iter().filter_map(|(applies, line)| applies.then_some(line))
            ),
            String::from_iter(offers)
        )
    }

    /// What the finding cannot know to say.
    fn advice(&self, policies: &[Policy]) -> String {
        let doubt = self
            .vaccinated
            .note(self.facts)
            .filter(|_| matches!(self.vaccinated, Vaccinated::Doubted(_)));
        let others = [
            (
                self.arrival.today == 0,
                "With no cases yet, agree now who would do each of these things.",
            ),
            (true, &self.facts.habits.advice),
            (
                policies.iter().any(|policy| policy.offer.is_some()),
                "A clinician must decide who can have any vaccine or drug.",
            ),
            (
                self.people.staff > 0
                    && policies.iter().any(|policy| policy.title.ends_with("the unit")),
                "A unit is a wing or floor, and means its staff as well as its residents.",
            ),
            (
                self.place.has_staff() && self.people.recording.is_some(),
                "The file does not say who are staff, so these figures give everyone a resident's risks.",
            ),
            (
                true,
                "Cleaning, hand washing, masks and fresh air were not compared: follow your guidance on those too.",
            ),
        ];
        let others =
            others.into_iter().filter_map(|(applies, sentence)| applies.then_some(sentence));
        Vec::from_iter(doubt.as_deref().into_iter().chain(others)).join(" ")
    }

    fn report(&self, policies: &[Policy]) -> String {
        let notice = self.notice().filter(|_| self.facts.disease.notice().is_none());
        let by_age = [
            (self.risks(), ["disease.hospital.share", "disease.fatality"]),
            (self.risks_of_staff(), ["groups.staff.hospitalised", "groups.staff.fatality"]),
        ];
        let by_age = by_age.into_iter().filter_map(|(risks, keys)| risks.and(Some(keys))).flatten();
        let published =
            self.facts.disease.file.to_json()["sources"]["disease.r0"].as_str().map(str::to_owned);
        format!(
            "\n[report]\ncurrency = \"$\"\npeople = \"{}\"\nillustrative = \"{}how people behave and the prices\"\nadvice = {}\nanswers = {}\n{}\n[report.sources]\n\"disease.r0\" = {}\n{}",
            self.noun(),
            if self.people.recording.is_some() { "" } else { "the contacts, " },
            quoted(&self.advice(policies)),
            quoted(&self.notes.join(" ")),
            notice.map_or(String::new(), |notice| format!("notice = {}\n", quoted(&notice))),
            quoted(&format!(
                "Assumption: the library's, widened because it differs between places. {}",
                published.unwrap_or_default()
            )),
            String::from_iter(by_age.map(|key| format!("\"{key}\" = \"{BY_AGE}\"\n")))
        )
    }
}
