//! Doses of treatments, and what they do.

use super::{Day, NEVER, actions::Contact, day::Run};

/// The days that one dose or course protects.
pub struct Cover {
    pub treatment: usize,
    /// 0 for those who started vaccinated.
    pub given_on: Day,
    pub first: Day,
    pub last: Day,
}

impl Run<'_> {
    pub fn offer(&mut self, number: usize, contact: &Contact) {
        let (treatment, person) = (&self.scenario.treatments[number], contact.person);
        let Some(last_protected) = self.give_doses(number, person) else { return };
        if let Some(infection) = self.people[person].infection {
            self.ease(infection);
            self.try_to_abort(infection, number);
        }
        if treatment.ends_quarantine && self.today - contact.first_day <= treatment.window_days {
            self.end_quarantine(person, last_protected);
        }
    }

    /// Gives their last protected day, or `None` if they take no dose.
    fn give_doses(&mut self, number: usize, person: usize) -> Option<Day> {
        let (treatment, today) = (&self.scenario.treatments[number], self.today);
        let person = &mut self.people[person];
        let own = person.covers.iter().filter(|cover| cover.treatment == number);
        let covered_until = own.map(|cover| cover.last).max().unwrap_or(0);
        let last = treatment.days.map_or(NEVER, |days| today + treatment.delay_days + days);
        let first = match treatment.daily && covered_until >= today {
            true => covered_until + 1,
            false => today + 1 + treatment.delay_days,
        };
        let doses = match treatment.daily {
            true => (first..=last).count(),
            false => usize::from(covered_until <= today),
        };
        let used_today = self.tally.doses.get(&number).copied().unwrap_or(0);
        let used_before: usize = self.past.iter().filter_map(|day| day.doses.get(&number)).sum();
        let left = treatment.capacity.min(treatment.stock - used_before) - used_today;
        if !person.accepts[number] || doses == 0 || doses > left {
            return None;
        }
        self.tally.doses.insert(number, used_today + doses);
        person.covers.push(Cover { treatment: number, given_on: today, first, last });
        Some(last)
    }

    /// Called at infection and after each dose, which is as soon as the protected days are known.
    pub fn ease(&mut self, number: usize) {
        for cover in 0..self.people[self.infections[number].person].covers.len() {
            let infection = &mut self.infections[number];
            let Cover { treatment, first, last, .. } = self.people[infection.person].covers[cover];
            let is_in_time = first <= infection.first_infectious && last >= infection.day;
            if !is_in_time || infection.is_aborted || infection.eased_by.contains(&treatment) {
                continue;
            }
            infection.eased_by.push(treatment);
            let treatment = &self.scenario.treatments[treatment];
            if self.dice.chance(treatment.against_symptoms) {
                infection.has_symptoms = false;
            }
            if self.dice.chance(treatment.against_severity) {
                (infection.is_admitted, infection.is_fatal) = (false, false);
            }
            self.lay_out(number);
        }
    }

    fn try_to_abort(&mut self, infection: usize, number: usize) {
        let treatment = &self.scenario.treatments[number];
        let (infection, today) = (&mut self.infections[infection], self.today);
        let is_in_time =
            today < infection.first_infectious && today - infection.day <= treatment.window_days;
        if infection.is_aborted || !is_in_time || infection.abort_tried_by.contains(&number) {
            return;
        }
        infection.abort_tried_by.push(number);
        if !self.dice.chance(treatment.aborts) {
            return;
        }
        infection.is_aborted = true;
        // Being before the first, this leaves no infectious day.
        infection.last_infectious = today;
        (infection.has_symptoms, infection.in_hospital) = (false, None);
        let (person, strain, quantile) =
            (infection.person, infection.strain, infection.luck.immunity);
        self.people[person].dies_on = None;
        self.give_immunity(person, strain, today, quantile);
    }

    /// The share of the contacts that would infect someone that their treatments let through today.
    pub fn let_in(&self, person: usize, strain: usize) -> f64 {
        let through = |number: usize| {
            let treatment = &self.scenario.treatments[number];
            let is_vaccine =
                treatment.days.is_none() || self.scenario.start.vaccine == Some(number);
            let escape =
                if is_vaccine { self.scenario.strains[strain].vaccine_escape } else { 0.0 };
            1.0 - treatment.against_infection * (1.0 - escape)
        };
        self.treatments_today(person).map(through).product()
    }

    /// The same for those by which they would infect others.
    pub fn let_out(&self, person: usize) -> f64 {
        let through = |number: usize| 1.0 - self.scenario.treatments[number].against_spread;
        self.treatments_today(person).map(through).product()
    }

    fn treatments_today(&self, person: usize) -> impl Iterator<Item = usize> {
        let covers = self.people[person].covers.iter();
        let todays = covers.filter(|cover| (cover.first..=cover.last).contains(&self.today));
        todays.map(|cover| cover.treatment)
    }
}
