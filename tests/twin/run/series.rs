//! Daily series, read back from the records of illnesses and confirmations.

use super::{Day, day::Run, illness::Infection};

impl Run<'_> {
    /// Its value on each day from 0 through today, among the people of `groups`.
    pub fn series(&self, name: &str, groups: &[usize]) -> Vec<f64> {
        let mut values = vec![0.0; self.today as usize + 1];
        for (person, first, last) in self.spells(name) {
            if groups.contains(&self.people[person].group) {
                (first..=last.min(self.today)).for_each(|day| values[day as usize] += 1.0);
            }
        }
        values
    }

    /// Each person whom a series counts, with the first and last day on which it does.
    fn spells(&self, name: &str) -> Vec<(usize, Day, Day)> {
        let of_infections = |days: fn(&Infection) -> Option<(Day, Day)>| {
            let spell = |i: &Infection| days(i).map(|(first, last)| (i.person, first, last));
            self.infections.iter().filter_map(spell).collect()
        };
        match name {
            "new_infections" => of_infections(|i| Some((i.counted_on, i.counted_on))),
            "new_onsets" => of_infections(|i| i.onset().map(|day| (day, day))),
            "new_admissions" => {
                of_infections(|i| i.in_hospital.as_ref().map(|s| (s.start, s.start)))
            }
            "symptomatic" => of_infections(|i| Some((i.onset()?, i.last_infectious))),
            "infectious" => of_infections(|i| Some((i.first_infectious, i.last_infectious))),
            "in_hospital" => {
                of_infections(|i| i.in_hospital.as_ref().map(|s| (s.start, s.end - 1)))
            }
            "new_deaths" => {
                let death =
                    |person: usize| self.people[person].dies_on.map(|day| (person, day, day));
                self.everyone().filter_map(death).collect()
            }
            "confirmed" => self.tracers.cases.iter().map(|c| (c.person, c.day, c.day)).collect(),
            _ => panic!("the twin does not support the series `{name}`"),
        }
    }
}
