//! A user's own measure: its state in one run, and the evening as it is shown to it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::engines::agents::authority::{Authority, Finding};
use crate::engines::agents::luck::Luck;
use crate::engines::agents::world::{Contact, Enquiry, LookBack};
use crate::engines::log::FoundBy;
use crate::engines::run::{OF_OWN_MEASURE, Series};
use crate::error::{Error, Result, excerpt, suggest};
use crate::own::{Evening, OwnMeasure, Sealed, TestResult};
use crate::random::{Coins, Key};
use crate::scenario::{Day, GroupSet, MOST_DAYS, Person, Policy, Settings, TestChoice};

pub const LOOK_BACK: LookBack = LookBack { window: 60, delay: 0, backlog: 0 };
const MOST_SERIES: usize = 100;
const LONGEST_NAME: usize = 100;
/// Sums over runs are exact up to far beyond this.
const LARGEST_VALUE: f64 = 1e12;

pub struct Rules<'a> {
    measure: &'a OwnMeasure,
    policy: &'a Policy,
    settings: &'a Settings,
}

impl<'a> Rules<'a> {
    pub fn prepare(policy: &'a Policy, settings: &'a Settings) -> Result<Option<Self>> {
        let whole = settings.policy(&policy.name).unwrap_or(policy);
        let find = |label: &String| settings.own_measures.iter().find(|one| one.label == *label);
        let is_lacking = match &policy.own_measure {
            Some(label) => find(label).is_none(),
            None => !whole.own.is_empty() && !whole.has_own_measure(),
        };
        if is_lacking {
            let name = &policy.name;
            return Err(settings.fault(
                &["policies", name],
                format!("policy `{name}` needs a measure of your own, and a scenario file holds no code"),
                format!("give it in Python, with measures={{\"{name}\": FUNCTION}}, or in Rust; or run only the other policies"),
            ));
        }
        Ok(policy.own_measure.as_ref().and_then(find).map(|measure| Self {
            measure,
            policy,
            settings,
        }))
    }
}

/// What one run carries from evening to evening.
#[derive(Clone, Default)]
pub struct Own {
    measure: Option<OwnMeasure>,
    /// Its level, and its last day.
    lockdown: (f64, Day),
    series: Vec<Series>,
    /// Those whom the built-in measures confirmed after this one had acted.
    late_cases: Vec<Person>,
    last_evening: Day,
}

impl Own {
    pub fn lockdown_on(&self, day: Day) -> f64 {
        if day <= self.lockdown.1 { self.lockdown.0 } else { 0.0 }
    }

    pub fn note_late_cases(&mut self, people: impl Iterator<Item = Person>) {
        self.late_cases.extend(people);
    }

    pub fn take_series(&mut self) -> Vec<Series> {
        std::mem::take(&mut self.series)
    }

    pub fn act(&mut self, luck: Luck, rules: &Rules, authority: &mut Authority) -> Result<()> {
        let today = authority.today();
        let kept = self.measure.take().filter(|kept| kept.label == rules.measure.label);
        let mut measure = kept.unwrap_or_else(|| rules.measure.clone());
        let key = luck.current.named("own").with(today);
        let (mut confirmed, mut findings) =
            (std::mem::take(&mut self.late_cases), authority.take_findings(today - 1));
        if std::mem::replace(&mut self.last_evening, today) < today - 1 {
            (confirmed, findings) = (Vec::new(), Vec::new());
        }
        confirmed.extend(authority.cases_today().iter().map(|case| case.person));
        let mut reports = authority.take_reports();
        findings.extend(authority.take_findings(today));
        // The order of infection is not for an authority to know.
        let turn = |person: &Person| key.with(Draw::Turn as i64).with(*person);
        confirmed.sort_by_key(turn);
        reports.sort_by_key(turn);
        findings.sort_by_key(|finding| finding.person.as_ref().map(turn));
        let mut desk = Desk {
            cases_seen: authority.cases_today().len(),
            authority,
            own: self,
            rules,
            key,
            lasting: luck.lasting,
            confirmed,
            reports,
            results: Vec::new(),
            repeats: FxHashMap::default(),
        };
        desk.list(findings);
        let outcome = measure.code.call(&mut desk);
        self.measure = Some(measure);
        outcome.map_err(|cause| {
            let message =
                format!("your measure for policy `{}` failed on day {today}", rules.policy.name);
            Error::of_own_measure(message, cause)
        })
    }
}

/// The parts of an evening's key.
#[derive(Clone, Copy)]
enum Draw {
    Turn,
    Contact,
    Order,
    Sample,
    Asked,
}

struct Desk<'d, 'day, 'a> {
    authority: &'d mut Authority<'day, 'a>,
    own: &'d mut Own,
    rules: &'d Rules<'d>,
    key: Key,
    lasting: Key,
    confirmed: Vec<Person>,
    /// How many of today's cases are in `confirmed`.
    cases_seen: usize,
    reports: Vec<Person>,
    results: Vec<TestResult>,
    /// How often each draw has been made tonight, by the halves of its key.
    repeats: FxHashMap<(u32, u32), u32>,
}

fn within(name: &str, value: f64, most: f64) -> Result<f64> {
    let fault = || {
        Error::input(format!("`{name}` cannot be {value}"))
            .remedy(format!("give a number from 0 to {most}"))
    };
    (0.0..=most).contains(&value).then_some(value).ok_or_else(fault)
}

fn days_within(days: u32, most: f64) -> Result<Day> {
    within("days", days.into(), most).map(|days| days as Day)
}

fn find<'n>(
    name: &str,
    table: &str,
    names: impl Iterator<Item = &'n String> + Clone,
) -> Result<usize> {
    names.clone().position(|known| known == name).ok_or_else(|| {
        let remedy = match names.clone().next() {
            Some(_) => suggest(name, names.map(String::as_str)),
            None => "add it to the scenario".to_owned(),
        };
        Error::input(format!("there is no `{}` under {table}", excerpt(name))).remedy(remedy)
    })
}

impl Desk<'_, '_, '_> {
    fn known(&self, person: u32) -> Result<Person> {
        within("person", person.into(), f64::from(self.authority.population() - 1)).map(|_| person)
    }

    fn test_named(&self, name: Option<&str>) -> Result<TestChoice> {
        let names = self.rules.settings.test_types.iter().map(|test| &test.name);
        name.map(|name| find(name, "test_types", names)).transpose()
    }

    fn layer_named(&self, name: &str) -> Result<usize> {
        find(name, "contacts", self.rules.settings.layers.iter().map(|layer| &layer.name))
    }

    fn class_finder(&self, layer: &str) -> Result<impl Fn(Person) -> Option<u32>> {
        self.authority.class_finder(self.layer_named(layer)?).ok_or_else(|| {
            Error::input(format!("contacts.{layer} has no fixed classes")).remedy(format!(
                "name a layer of kind \"fixed-groups\", or a structure's classes, workplaces or care homes; or ask for `contacts` in the layer \"{layer}\""
            ))
        })
    }

    /// A second order or sample of one evening has a draw of its own.
    fn fresh(&mut self, key: Key) -> Key {
        let repeats = self.repeats.entry(key.halves()).or_default();
        *repeats += 1;
        key.with(*repeats)
    }

    fn list(&mut self, findings: Vec<Finding>) {
        let types = &self.rules.settings.test_types;
        self.results.extend(findings.into_iter().map(|finding| TestResult {
            person: finding.person,
            sample: finding.sample,
            positive: finding.is_positive,
            test: finding.test.map(|test| types[test].name.clone()),
            day: finding.taken_on.cast_unsigned(),
        }));
    }

    /// Takes in whatever a test has shown at once.
    fn hear(&mut self) {
        let findings = self.authority.take_findings(self.authority.today());
        self.list(findings);
        let cases = self.authority.cases_today();
        self.confirmed.extend(cases[self.cases_seen..].iter().map(|case| case.person));
        self.cases_seen = cases.len();
    }
}

impl Sealed for Desk<'_, '_, '_> {}

impl Evening for Desk<'_, '_, '_> {
    fn day(&self) -> u32 {
        self.authority.today().cast_unsigned()
    }

    fn parameter(&self, name: &str) -> Result<f64> {
        let Policy { name: policy, own, .. } = self.rules.policy;
        let place =
            find(name, &format!("policies.{policy}.own"), own.iter().map(|(name, _)| name))?;
        Ok(own[place].1)
    }

    fn confirmed(&self) -> &[u32] {
        &self.confirmed
    }

    fn reports(&self) -> &[u32] {
        &self.reports
    }

    fn results(&self) -> &[TestResult] {
        &self.results
    }

    fn people(&self, group: Option<&str>) -> Result<Vec<u32>> {
        let names = self.rules.settings.groups.iter().map(|group| &group.name);
        let group = group.map(|name| find(name, "groups", names)).transpose()?;
        let groups = group.map_or(GroupSet::EVERYONE, |group| GroupSet::of([group]));
        // Numbers may follow age or id, and the first in a list may get the last test.
        let all = self.authority.roster().select(groups).shuffled(self.lasting.named("own order"));
        Ok(all.collect())
    }

    fn group_of(&self, person: u32) -> Result<Option<&str>> {
        let group = self.authority.roster().group_of(self.known(person)?);
        Ok(self.rules.settings.groups.get(group).map(|group| &group.name[..]))
    }

    fn classes(&self, layer: &str) -> Result<Vec<Vec<u32>>> {
        let (class_of, mut classes) = (self.class_finder(layer)?, BTreeMap::<u32, Vec<u32>>::new());
        for person in 0..self.authority.population() {
            class_of(person)
                .into_iter()
                .for_each(|class| classes.entry(class).or_default().push(person));
        }
        Ok(classes.into_values().collect())
    }

    fn close(&mut self, layer: &str, person: u32, days: u32) -> Result<bool> {
        let (person, days) = (self.known(person)?, days_within(days, MOST_DAYS)?);
        let (class, layer) = (self.class_finder(layer)?(person), self.layer_named(layer)?);
        Ok(class.map(|class| self.authority.shut((layer, class), days)).is_some())
    }

    fn contacts(
        &mut self,
        person: u32,
        days: u32,
        chance: f64,
        layer: Option<&str>,
    ) -> Result<Vec<u32>> {
        let (person, chance) = (self.known(person)?, within("chance", chance, 1.0)?);
        let today = self.authority.today();
        let first = today - days_within(days, LOOK_BACK.window.into())? + 1;
        let enquiry = Enquiry {
            window: first..=today,
            exposed_since: first,
            min_minutes: 0.0,
            wants_first_day: false,
            layer: layer.map(|name| self.layer_named(name)).transpose()?,
        };
        let key = self.key.with(Draw::Contact as i64).with(person);
        let mut recollection = self.authority.recollection();
        recollection.contacts_of(person, enquiry, |people, _| people.keep(Coins::new(key), chance));
        let mut met = recollection.into_answers();
        met.retain(|other| other.person != person);
        let turn_key = key.with(-1);
        met.sort_by_cached_key(|other| (Reverse(other.last_met()), turn_key.with(other.person)));
        for other in met.iter() {
            if self.authority.can_approach(other.person) {
                self.authority.count_traced();
            }
        }
        Ok(met.iter().map(|other| other.person).collect())
    }

    fn test(&mut self, person: u32, test: Option<&str>) -> Result<bool> {
        let is_taken =
            self.authority.test(self.known(person)?, self.test_named(test)?, FoundBy::OwnMeasure);
        self.hear();
        Ok(is_taken)
    }

    fn sample(&mut self, name: &str, people: &[u32], test: Option<&str>) -> Result<bool> {
        let mut people =
            people.iter().map(|&person| self.known(person)).collect::<Result<Vec<_>>>()?;
        people.sort_unstable();
        people.dedup();
        let (test, key) =
            (self.test_named(test)?, self.fresh(self.key.with(Draw::Sample as i64).named(name)));
        let is_taken = self.authority.test_sample(name, &people, test, key);
        self.hear();
        Ok(is_taken)
    }

    fn quarantine(&mut self, person: u32, days: u32, chance: f64) -> Result<()> {
        let (person, days) = (self.known(person)?, days_within(days, MOST_DAYS)?);
        let key = self.key.with(Draw::Order as i64).with(person);
        let obeys = within("chance", chance, 1.0)? == 1.0 || self.fresh(key).happens(chance);
        if obeys && self.authority.can_approach(person) {
            self.authority.keep_in_for(person, days);
        }
        Ok(())
    }

    fn treat(&mut self, person: u32, treatment: &str) -> Result<bool> {
        let names = self.rules.settings.treatments.iter().map(|treatment| &treatment.name);
        let (person, treatment) = (self.known(person)?, find(treatment, "treatments", names)?);
        let contact = Contact::new(person, self.authority.today(), None);
        Ok(self.authority.can_approach(person) && self.authority.treat(contact, treatment))
    }

    fn lockdown(&mut self, level: f64, days: u32) -> Result<()> {
        let last = self.authority.today() + days_within(days, MOST_DAYS)?;
        self.own.lockdown = (within("level", level, 1.0)?, last);
        Ok(())
    }

    fn luck(&self, purpose: &str, about: &[i64], lasting: bool) -> f64 {
        let key = if lasting { self.lasting.named("own") } else { self.key };
        let key = key.with(Draw::Asked as i64).named(purpose).with(about.len() as i64);
        about.iter().copied().fold(key, Key::with).unit()
    }

    fn record(&mut self, name: &str, value: f64) -> Result<()> {
        if value.is_nan() || value.abs() > LARGEST_VALUE {
            let remedy = format!("record a number within {LARGEST_VALUE:e} of 0, or none today");
            return Err(
                Error::input(format!("`{}` cannot be {value:e}", excerpt(name))).remedy(remedy)
            );
        }
        let all = &mut self.own.series;
        let place = all.iter().position(|(known, _)| known[OF_OWN_MEASURE.len()..] == *name);
        if place.is_none() {
            if name.is_empty() || name.len() > LONGEST_NAME || all.len() == MOST_SERIES {
                let remedy = format!(
                    "keep to {MOST_SERIES} series, with names of 1 to {LONGEST_NAME} letters"
                );
                return Err(Error::input(format!("cannot start the series `{}`", excerpt(name)))
                    .remedy(remedy));
            }
            all.push((format!("{OF_OWN_MEASURE}{name}"), Vec::new()));
        }
        let (place, today) = (place.unwrap_or(all.len() - 1), self.authority.today() as usize);
        all[place].1.resize(today + 1, f64::NAN);
        all[place].1[today] = value;
        Ok(())
    }
}
