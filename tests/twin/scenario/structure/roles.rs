//! Who lives in a care home, goes to school or works, and with whom.

use super::{Crowds, Dice, Keys, Structure};
use rand_distr::LogNormal;
use std::ops::RangeInclusive;

impl Structure {
    pub fn give_roles(&mut self, keys: &mut Keys, dice: &mut Dice) {
        let mut whole = |key: &str, default: f64| keys.or(key, default) as usize;
        let old = whole("care_from", 75.0)..=usize::MAX;
        let at_school = whole("school_from", 5.0)..=whole("school_to", 17.0);
        let at_work = whole("work_from", 18.0)..=whole("work_to", 64.0);
        let (class_size, teachers) = (whole("class_size", 25.0), whole("teachers", 1.0));
        let care_home_size = whole("care_home_size", 40.0);

        let residents = self.choose("care-residents", old, keys.or("in_care", 0.0), dice);
        let mut classes = Crowds::new();
        for age in at_school {
            classes.extend(split(&self.choose("pupils", age..=age, 1.0, dice), class_size));
        }
        let mut workers = self.choose("other-workers", at_work, keys.or("employed", 0.75), dice);
        for class in &mut classes {
            class.extend(self.hire("teachers", teachers, &mut workers));
        }
        let (mut care_homes, staff) =
            (split(&residents, care_home_size), keys.or("care_staff", 0.75));
        for home in &mut care_homes {
            let count = (staff * home.len() as f64).round() as usize;
            home.extend(self.hire("care-staff", count, &mut workers));
        }
        self.settings.insert("classes", classes);
        self.settings.insert("care-homes", care_homes);
        self.settings.insert("workplaces", workplaces(workers, keys, dice));
    }

    /// Gives a role to a share of those of these ages who have none. They come in random order.
    fn choose(
        &mut self,
        role: &'static str,
        ages: RangeInclusive<usize>,
        share: f64,
        dice: &mut Dice,
    ) -> Vec<usize> {
        let is_free = |&p: &usize| self.roles[p] == "at-home" && ages.contains(&self.ages[p]);
        let mut chosen = dice.shuffled((0..self.ages.len()).filter(is_free));
        chosen.truncate((share * chosen.len() as f64).round() as usize);
        chosen.iter().for_each(|&person| self.roles[person] = role);
        chosen
    }

    fn hire(&mut self, role: &'static str, count: usize, workers: &mut Vec<usize>) -> Vec<usize> {
        let hired = workers.split_off(workers.len().checked_sub(count).expect("enough workers"));
        hired.iter().for_each(|&person| self.roles[person] = role);
        hired
    }
}

/// Into as few as keep each within `most`, nearly equal.
fn split(people: &[usize], most: usize) -> Crowds {
    let count = people.len().div_ceil(most);
    (0..count).map(|first| people[first..].iter().step_by(count).copied().collect()).collect()
}

/// The last is cut to fit.
fn workplaces(mut workers: Vec<usize>, keys: &mut Keys, dice: &mut Dice) -> Crowds {
    let (mean, sd) = (keys.or("workplace_size", 8.0), keys.or("workplace_sd", 8.0));
    let sizes = LogNormal::from_mean_cv(mean, sd / mean).unwrap();
    let mut workplaces = Crowds::new();
    while !workers.is_empty() {
        let size = (dice.draw(sizes).round() as usize).clamp(1, 5000);
        workplaces.push(workers.split_off(workers.len().saturating_sub(size)));
    }
    workplaces
}
