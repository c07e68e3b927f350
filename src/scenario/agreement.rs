//! Keys in different tables that need each other, or exclude each other.

use super::layers::layer::LayerKind;
use super::settings::Settings;
use super::test_types::{Landmark, TestQuality};
use crate::error::Result;

impl Settings {
    pub(super) fn checked(self) -> Result<Self> {
        self.check_start()?;
        self.check_structure()?;
        for test in &self.test_types {
            self.check_test(&test.quality, &["test_types", &test.name])?;
        }
        for policy in &self.policies {
            let later = self.timeline(policy).into_iter().flat_map(|timeline| &timeline.stages);
            for stage in later.map(|stage| &stage.policy).chain([policy]) {
                self.check_test(&stage.tests.quality, &["policies", &policy.name, "tests"])?;
            }
        }
        Ok(self)
    }

    fn check_test(&self, test: &TestQuality, table: &[&str]) -> Result<()> {
        let (key, lack, remedy) = if test.detection_limit.is_some()
            && self.disease.viral_load.is_none()
        {
            ("detection_limit", "a viral load", "add [disease.viral_load], or remove it")
        } else if test.detect_from == Landmark::Onset && !self.disease.times_every_onset() {
            ("detect_from", "a time of onset", "set disease.presymptomatic_days or incubation_days")
        } else {
            return Ok(());
        };
        let path = [table, &[key]].concat();
        Err(self.fault(&path, format!("`{}` needs {lack}", path.join(".")), remedy))
    }

    fn check_structure(&self) -> Result<()> {
        for layer in &self.layers {
            let (problem, remedy) = match (&layer.kind, &self.population.structure) {
                (LayerKind::Structure { .. }, None) => (
                    "needs [population.structure]",
                    "add that table, with `ages`, `band_years` and `household_sizes`",
                ),
                (LayerKind::File { .. } | LayerKind::ListedGroups { .. }, Some(_)) => (
                    "needs the people of a file, but population.structure makes its own",
                    "remove one of the two",
                ),
                _ => continue,
            };
            let message = format!("contacts.{} {problem}", layer.name);
            return Err(self.fault(&["contacts", &layer.name], message, remedy));
        }
        Ok(())
    }

    fn check_start(&self) -> Result<()> {
        let people = &self.population;
        let immune = [
            ("initial_immune", people.initial_immune.exact(100) > 0.0),
            ("immune_column", people.immune_column.is_some()),
            ("", self.groups.iter().any(|group| group.initial_immune.is_some())),
        ];
        let vaccinated = [
            ("initial_vaccinated", people.initial_vaccinated.is_some()),
            ("vaccinated_column", people.vaccinated_column.is_some()),
            ("", self.groups.iter().any(|group| group.initial_vaccinated.is_some())),
        ];
        for ways in [immune, vaccinated] {
            let mut given = ways.iter().filter(|(_, is_given)| *is_given).map(|(key, _)| *key);
            if let (Some(one), Some(other)) = (given.next(), given.next()) {
                let other = match other {
                    "" => format!("a group's `{}`", ways[0].0),
                    key => format!("`population.{key}`"),
                };
                let message = format!("`population.{one}` and {other} are both given");
                return Err(self.fault(&["population", one], message, "keep one"));
            }
        }
        if people.vaccine.is_none() && self.anyone_starts_vaccinated() {
            return Err(self.fault(
                &["population"],
                "some people start vaccinated, but `population.vaccine` is missing",
                "describe it, such as [treatments.mmr] with against_infection = \"97%\", and add vaccine = \"mmr\"",
            ));
        }
        Ok(())
    }

    pub fn anyone_starts_vaccinated(&self) -> bool {
        self.population.initial_vaccinated.is_some()
            || self.population.vaccinated_column.is_some()
            || self.groups.iter().any(|group| group.initial_vaccinated.is_some())
    }
}
