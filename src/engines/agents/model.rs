//! What all runs share: the scenario with its amounts resolved and its durations tabulated.

use super::authority::IsolationRules;
use super::illness::Illnesses;
use super::laboratory::TestRules;
use super::measures::{bulletin, lockdown, self_report, tracing};
use crate::contacts::Community;
use crate::engines::Request;
use crate::error::Result;
use crate::scenario::{Day, FirstCases, Policy, Settings};

pub struct Model<'a> {
    pub settings: &'a Settings,
    pub community: &'a Community,
    pub illnesses: Illnesses,
    /// For each layer.
    pub transmission: Vec<f64>,
    pub first: FirstCases,
    pub log_infections: bool,
}

impl<'a> Model<'a> {
    pub fn prepare(request: &Request<'a>) -> Result<Self> {
        let &Request { settings, community, log_infections, .. } = request;
        let illnesses = Illnesses::new(&settings.disease);
        let transmission = community.transmission(settings, illnesses.mean_effective_days())?;
        let greatest =
            transmission.iter().copied().fold(0.0, f64::max) * illnesses.greatest_infectiousness();
        if greatest > 1.0 {
            let message = format!(
                "people without symptoms would transmit with a chance of {greatest:.3}, which is over 1"
            );
            return Err(settings.fault(
                &["disease", "asymptomatic", "infectiousness"],
                message,
                "lower their infectiousness",
            ));
        }
        Ok(Self {
            settings,
            community,
            illnesses,
            transmission,
            first: settings.first_cases(community.size)?,
            log_infections,
        })
    }
}

/// One policy, ready to run.
pub struct Programme {
    pub self_report: Option<self_report::Rules>,
    pub screened_per_day: Option<u32>,
    pub tests: TestRules,
    pub isolation: IsolationRules,
    pub tracing: Option<tracing::Rules>,
    pub bulletin: Option<bulletin::Rules>,
    pub lockdown: lockdown::Rules,
}

impl Programme {
    pub fn prepare(policy: &Policy, model: &Model) -> Result<Self> {
        let size = model.community.size;
        if let Some(layer) = model
            .community
            .untimed_file()
            .filter(|_| policy.tracing.is_some_and(|tracing| tracing.min_minutes > 0.0))
        {
            let message = format!(
                "tracing.min_minutes is set, but the file of contacts.{layer} does not say how long people met"
            );
            return Err(model.settings.fault(
                &["policies", &policy.name, "tracing", "min_minutes"],
                message,
                "set that layer's duration_unit, such as \"20 seconds\" for each row",
            ));
        }
        Ok(Self {
            self_report: policy.self_report.as_ref().map(self_report::Rules::new),
            screened_per_day: policy.screening.map(|screening| screening.per_day.people(size)),
            tests: TestRules::new(&policy.tests, size),
            isolation: IsolationRules::new(&policy.isolation, policy.until_recovered),
            tracing: policy.tracing.map(|spec| tracing::Rules::new(spec, &policy.quarantine)),
            bulletin: policy.bulletin.map(|spec| bulletin::Rules::new(spec, &policy.quarantine)),
            lockdown: lockdown::Rules::new(policy, model.settings, size)?,
        })
    }

    pub fn can_detect(&self) -> bool {
        self.self_report.is_some() || self.screened_per_day.is_some()
    }

    /// How many days into the past any measure can ask about.
    pub fn look_back(&self) -> Day {
        let tracing = self.tracing.as_ref().map_or(0, tracing::Rules::look_back);
        tracing.max(self.bulletin.as_ref().map_or(0, bulletin::Rules::look_back))
    }
}
