//! Doses, and the protection that they give.

use super::{day::Run, scenario::policy::Vaccination};
use rand::distr::weighted::WeightedIndex;
use std::collections::VecDeque;

impl Run<'_> {
    pub fn vaccinate(&mut self) {
        let (settings, today) = (self.settings.clone(), self.today);
        let vaccination = settings.policy.vaccination.as_ref();
        let Some(vaccination) = vaccination.filter(|v| today >= v.start_day) else { return };
        let mut doses = vaccination.per_day;
        for stage in &vaccination.stages {
            let mut queues: Vec<_> =
                stage.iter().map(|&group| self.waiting(group, vaccination.uptake)).collect();
            while doses > 0 && queues.iter().any(|queue| !queue.is_empty()) {
                let group =
                    self.dice.draw(WeightedIndex::new(queues.iter().map(VecDeque::len)).unwrap());
                self.people[queues[group].pop_front().unwrap()].vaccinated_on = Some(today);
                doses -= 1;
            }
        }
    }

    /// The willing who are alive and have had no dose, in their group's order.
    fn waiting(&mut self, group: usize, uptake: f64) -> VecDeque<usize> {
        let mut order = self.standing_order("vaccination", &[group]);
        order.truncate((uptake * order.len() as f64).round() as usize);
        order.retain(|&p| {
            self.people[p].is_alive(self.today) && self.people[p].vaccinated_on.is_none()
        });
        order.into()
    }

    /// What someone has today of one of the vaccine's two effects.
    pub fn protection(&self, person: usize, effect: fn(&Vaccination) -> f64) -> f64 {
        match (self.people[person].vaccinated_on, &self.vaccine_settings.policy.vaccination) {
            (Some(dose), Some(vaccine)) if self.today >= dose + vaccine.delay_days => {
                let days_protected = f64::from(self.today - dose - vaccine.delay_days);
                effect(vaccine) * 0.5_f64.powf(days_protected / vaccine.half_life_days)
            }
            _ => 0.0,
        }
    }
}
