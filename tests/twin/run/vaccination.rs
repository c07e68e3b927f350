//! Doses of `vaccination` and of campaigns, and the protection that they give.

use super::{Day, day::Run, people::Person, scenario::policy::Vaccination};
use rand::distr::weighted::WeightedIndex;
use std::collections::VecDeque;

pub struct Dose {
    campaign: String,
    number: usize,
    day: Day,
}

impl Run<'_> {
    pub fn vaccinate(&mut self) {
        for campaign in &self.settings.clone().policy.campaigns {
            self.vaccines.insert(campaign.name.clone(), campaign.clone());
            if self.today >= campaign.start_day {
                self.give_todays_doses(campaign);
            }
        }
    }

    fn give_todays_doses(&mut self, campaign: &Vaccination) {
        let mut doses = campaign.per_day;
        for stage in &campaign.stages {
            let mut queues: Vec<_> =
                stage.iter().map(|&group| self.waiting(group, campaign)).collect();
            while doses > 0 && queues.iter().any(|queue| !queue.is_empty()) {
                let group =
                    self.dice.draw(WeightedIndex::new(queues.iter().map(VecDeque::len)).unwrap());
                let dose = Dose {
                    campaign: campaign.name.clone(),
                    number: campaign.dose,
                    day: self.today,
                };
                self.people[queues[group].pop_front().unwrap()].doses.push(dose);
                doses -= 1;
            }
        }
    }

    /// The willing who are alive and due for its dose, in their group's order.
    fn waiting(&mut self, group: usize, campaign: &Vaccination) -> VecDeque<usize> {
        let mut order = self.standing_order("vaccination", &[group]);
        order.truncate((campaign.uptake * order.len() as f64).round() as usize);
        order.retain(|&p| {
            self.people[p].is_alive(self.today) && is_due(&self.people[p], campaign, self.today)
        });
        order.into()
    }

    /// The most that any of someone's doses gives today, of one of a vaccine's two effects.
    pub fn protection(&self, person: usize, effect: fn(&Vaccination) -> f64) -> f64 {
        let of_dose = |dose: &Dose| {
            let vaccine = &self.vaccines[&dose.campaign];
            let days = f64::from(self.today - dose.day - vaccine.delay_days);
            (days >= 0.0).then(|| effect(vaccine) * 0.5_f64.powf(days / vaccine.half_life_days))
        };
        self.people[person].doses.iter().filter_map(of_dose).fold(0.0, f64::max)
    }
}

fn is_due(person: &Person, campaign: &Vaccination, today: Day) -> bool {
    let day_of = |number| person.doses.iter().find(|dose| dose.number == number).map(|d| d.day);
    let has_waited = |day: Day| today - day >= campaign.after_days;
    day_of(campaign.dose).is_none()
        && (campaign.dose == 1 || day_of(campaign.dose - 1).is_some_and(has_waited))
}
