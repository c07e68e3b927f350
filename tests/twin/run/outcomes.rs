//! The outcomes of a finished run.

use super::Day;
use super::day::{Run, Tally};
use super::illness::{Cause, Infection};
use std::collections::BTreeMap;

type Outcomes = BTreeMap<String, f64>;

/// Each key of `costs` but `over_capacity`, and the outcome that it prices.
const PRICED: [(&str, &str); 13] = [
    ("infection", "infected"),
    ("symptomatic_day", "symptomatic_days"),
    ("asymptomatic_day", "asymptomatic_days"),
    ("confined_day", "confined_days"),
    ("hospital_day", "hospital_days"),
    ("death", "deaths"),
    ("vaccination", "vaccinated"),
    ("dose", "doses"),
    ("closed_day", "closed_days"),
    ("test", "tests"),
    ("traced", "traced"),
    ("lockdown_day", "lockdown_days"),
    ("lockdown_day_squared", "lockdown_days_squared"),
];

impl Run<'_> {
    pub fn outcomes(&self) -> Outcomes {
        let scenario = self.scenario;
        let price = |key: &str| scenario.prices.get(key).copied().unwrap_or(0.0);
        let mut outcomes = self.outcomes_of_days();
        outcomes.extend(self.outcomes_of_series());
        if scenario.strains.len() > 1 {
            outcomes
                .extend((0..scenario.strains.len()).flat_map(|one| self.outcomes_of_strain(one)));
        }
        let mut adjustment = 0.0;
        for (number, group) in scenario.groups.iter().enumerate() {
            let own = self.outcomes_of_group(number);
            for (name, value) in &own {
                *outcomes.entry(name.clone()).or_default() += value;
            }
            for (key, name) in PRICED {
                adjustment += group.prices.get(key).map_or(0.0, |p| (p - price(key)) * own[name]);
            }
            if !group.name.is_empty() {
                for name in ["infected", "confined_days", "deaths"] {
                    outcomes.insert(format!("groups.{}.{name}", group.name), own[name]);
                }
            }
        }
        for (&kind, &tests) in self.past.iter().flat_map(|day| &day.tests_by_type) {
            let cost = scenario.test_types[kind].cost;
            adjustment += cost.map_or(0.0, |cost| (cost - price("test")) * tests as f64);
        }
        for (&treatment, &doses) in self.past.iter().flat_map(|day| &day.doses) {
            let cost = scenario.treatments[treatment].cost;
            adjustment += cost.map_or(0.0, |cost| (cost - price("dose")) * doses as f64);
        }
        if scenario.stop_at_infected.is_some() {
            outcomes.insert("stopped".into(), f64::from(self.is_stopped()));
        }
        if let Some(least) = scenario.large_outbreak {
            let size = self.infections.iter().filter(|infection| !infection.is_aborted).count();
            outcomes.insert("large_outbreak".into(), f64::from(size >= least));
        }
        let over_capacity = (outcomes["peak_active"] - scenario.care_capacity as f64).max(0.0);
        let usual: f64 = PRICED.iter().map(|&(key, name)| price(key) * outcomes[name]).sum();
        outcomes.extend(named([
            ("infected_share", outcomes["infected"] / scenario.size as f64),
            ("r", self.reproduction_number()),
            ("growth_rate", self.growth_rate()),
            ("price_adjustment", adjustment),
            ("cost", usual + price("over_capacity") * over_capacity + adjustment),
        ]));
        outcomes
    }

    /// How things stand at the end of today.
    pub fn outcomes_of_today(&self) -> Outcomes {
        let active = || self.infections.iter().filter(|i| i.last_infectious > self.today);
        named([
            ("today.infected", self.infections.len() as f64),
            ("today.active", active().count() as f64),
            ("today.undetected", active().filter(|i| !i.confirmed).count() as f64),
        ])
    }

    fn outcomes_of_days(&self) -> Outcomes {
        let (days, people) = (&self.past[1..], self.people.len() as f64);
        let sum = |count: fn(&Tally) -> usize| self.past.iter().map(count).sum::<usize>() as f64;
        let peak = |count: fn(&Tally) -> usize| days.iter().map(count).max().unwrap() as f64;
        let active = |day: &Tally| day.latent + day.infectious;
        let lost = |day: &Tally| day.lockdown + (1.0 - day.lockdown) * day.confined as f64 / people;
        let lockdown = |power| days.iter().map(|day| day.lockdown.powi(power)).sum::<f64>();
        let last = days.last().unwrap();
        // The daily series of a stopped run keep the states of its last day.
        let days_unlived = (self.scenario.days - self.today) as usize;
        let kept = |count: fn(&Tally) -> usize| sum(count) + (days_unlived * count(last)) as f64;
        let last_active = self.past.iter().rposition(|day| active(day) > 0).unwrap_or(0);
        named([
            ("peak_active", peak(active)),
            ("active_at_end", active(last) as f64),
            ("peak_incidence", peak(|day| day.new_infections)),
            ("duration_days", if self.is_stopped() { days.len() } else { last_active } as f64),
            ("still_going", f64::from(self.is_stopped() || active(last) > 0)),
            ("confined_uninfected_days", sum(|day| day.confined_uninfected)),
            ("lockdown_days", lockdown(1) * people),
            ("lockdown_days_squared", lockdown(2) * people),
            ("labour_lost", days.iter().map(lost).sum::<f64>() / days.len() as f64),
            ("tests", sum(|day| day.tests)),
            ("peak_tests", peak(|day| day.tests)),
            ("confirmed", sum(|day| day.confirmed)),
            ("false_positives", sum(|day| day.false_positives)),
            ("traced", sum(|day| day.traced)),
            ("interviews_missed", sum(|day| day.interviews_missed)),
            ("closed_days", sum(|day| day.closed)),
            ("peak_in_hospital", peak(|day| day.in_hospital)),
            ("vaccinated", last.vaccinated as f64),
            ("doses", sum(|day| day.doses.values().sum())),
            ("daily.doses", sum(|day| day.doses.values().sum())),
            ("daily.susceptible", kept(|day| day.susceptible)),
            ("daily.latent", kept(|day| day.latent)),
            ("daily.infectious", kept(|day| day.infectious)),
            ("daily.immune", kept(|day| day.immune)),
            ("daily.dead", kept(|day| day.dead)),
            ("daily.known_cases", kept(|day| day.known_cases)),
            ("daily.vaccinated", kept(|day| day.vaccinated)),
            ("daily.backlog", kept(|day| day.backlog)),
        ])
    }

    /// A sum of day x value shows when things happen, as a plain sum cannot.
    fn outcomes_of_series(&self) -> Outcomes {
        let groups: Vec<usize> = (0..self.scenario.groups.len()).collect();
        let mut outcomes = Outcomes::new();
        for name in ["new_infections", "new_onsets", "new_admissions", "new_deaths"] {
            let values = self.series(name, &groups);
            let timed = values.iter().enumerate().map(|(day, value)| day as f64 * value);
            outcomes.insert(format!("timed.{name}"), timed.sum());
            // The sum of `new_infections` is the outcome `infected`.
            if name != "new_infections" {
                outcomes.insert(format!("daily.{name}"), values.iter().sum());
            }
        }
        outcomes
    }

    /// These add up over the groups.
    fn outcomes_of_group(&self, group: usize) -> Outcomes {
        let people = || self.people.iter().filter(|person| person.group == group);
        let infections = || self.infections.iter().filter(|i| self.people[i.person].group == group);
        let stays = || infections().filter_map(|infection| infection.in_hospital.as_ref());
        let with_symptoms = |i: &Infection| Some(self.days_seen(i.onset()?, i.last_infectious));
        let symptomatic_days: usize = infections().filter_map(with_symptoms).sum();
        let infectious_days: usize =
            infections().map(|i| self.days_seen(i.first_infectious, i.last_infectious)).sum();
        let counts = [
            ("infected", infections().count()),
            ("aborted", infections().filter(|i| i.is_aborted).count()),
            ("imported", infections().filter(|i| i.cause == Cause::Import).count()),
            (
                "transmissions",
                infections().filter(|i| matches!(i.cause, Cause::Contact(_))).count(),
            ),
            (
                "symptomatic",
                infections().filter_map(with_symptoms).filter(|&days| days > 0).count(),
            ),
            ("symptomatic_days", symptomatic_days),
            ("asymptomatic_days", infectious_days - symptomatic_days),
            ("hospitalised", stays().filter(|stay| stay.start <= self.today).count()),
            ("hospital_days", stays().map(|stay| self.days_seen(stay.start, stay.end - 1)).sum()),
            ("confined_days", people().map(|person| person.confined_days).sum()),
            ("deaths", people().filter(|person| !person.is_alive(self.today + 1)).count()),
        ];
        named(counts.map(|(name, count)| (name, count as f64)))
    }

    fn outcomes_of_strain(&self, strain: usize) -> Outcomes {
        let count = |counts: &dyn Fn(&Infection) -> bool| {
            self.infections.iter().filter(|i| i.strain == strain && counts(i)).count()
        };
        let has_come = |day: Option<Day>| day.is_some_and(|day| day <= self.today);
        let has_killed =
            |i: &Infection| i.is_fatal && !i.is_aborted && has_come(self.people[i.person].dies_on);
        // The daily series of a stopped run keep the states of its last day.
        let tally = |day: Day| &self.past[day.min(self.today) as usize];
        let active = (0..=self.scenario.days).filter_map(|day| tally(day).active.get(&strain));
        let name = format!("by_strain.{}", self.scenario.strains[strain].name);
        let counts = [
            (format!("{name}.infected"), count(&|_| true)),
            (format!("{name}.symptomatic"), count(&|i| has_come(i.onset()))),
            (
                format!("{name}.hospitalised"),
                count(&|i| has_come(i.in_hospital.as_ref().map(|s| s.start))),
            ),
            (format!("{name}.deaths"), count(&has_killed)),
            (format!("daily.{name}.new_infections"), count(&|_| true)),
            (format!("daily.{name}.active"), active.sum()),
        ];
        counts.into_iter().map(|(name, count)| (name, count as f64)).collect()
    }

    /// How many of `first..=last` fall within the run.
    pub fn days_seen(&self, first: Day, last: Day) -> usize {
        (first..=last.min(self.today)).count()
    }
}

fn named<const N: usize>(values: [(&str, f64); N]) -> Outcomes {
    values.into_iter().map(|(name, value)| (name.into(), value)).collect()
}
