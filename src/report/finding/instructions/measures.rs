//! The steps of one stage of a policy.

use super::phrases::{amount, day_in_words, days, length, when};
use super::wording::Wording;
use crate::report::numbers::{as_typed, percent};
use crate::scenario::{Amount, Day, EngineKind, Round};

pub const COME_FORWARD: &str = "have anyone with symptoms come forward";
pub const ISOLATE: &str = "isolate each case";

/// One thing to do. A later one with the same topic replaces it.
#[derive(PartialEq)]
pub struct Step {
    pub topic: String,
    pub words: String,
    /// It only serves other steps. When they end it is not withdrawn: a late result still isolates.
    pub lapses: bool,
}

impl Step {
    pub fn rule(topic: impl Into<String>, words: String) -> Self {
        Self { topic: topic.into(), words, lapses: false }
    }
}

/// `first` is the day on which the policy takes over.
pub fn steps(wording: Wording, first: Day) -> Vec<Step> {
    let Wording { settings, policy, .. } = wording;
    let rule = |topic: &str, words: Option<String>| Some(Step::rule(topic, words?));
    let support = |topic: &str, words| Some(Step { lapses: true, ..rule(topic, words)? });
    let routines = policy
        .routine_tests
        .iter()
        .map(|spec| rule(&format!("routine {}", spec.name), Some(wording.routine(spec))));
    let given = (0..settings.treatments.len()).filter(|&index| policy.gives(index));
    let doses = given.map(|index| support(&format!("doses {index}"), wording.dosing(index)));
    [rule("self_report", wording.self_report()), rule("screening", wording.screening())]
        .into_iter()
        .chain(routines)
        .chain([
            support("isolation", policy.can_detect().then(|| wording.isolation())),
            rule("tracing", wording.tracing()),
            rule("app", wording.app()),
            rule("bulletin", wording.bulletin()),
            rule("closure", wording.closure()),
            rule("response", wording.response()),
        ])
        .chain(doses)
        .chain([
            support("turnaround", wording.turnaround()),
            rule("capacity", wording.limits_on_tests()),
            rule("lockdown", wording.lockdown()),
        ])
        .chain(policy.rounds_of_vaccine().map(|round| {
            let topic = format!("vaccination {}", round.name.unwrap_or_default());
            rule(&topic, wording.vaccination(round, first))
        }))
        .chain([rule("own", wording.own_measure())])
        .flatten()
        .collect()
}

impl Wording<'_> {
    fn self_report(&self) -> Option<String> {
        let spec = self.policy.self_report.as_ref()?;
        Some(format!(
            "{COME_FORWARD}{}{}",
            when(spec.before_contacts, " first thing in the morning"),
            when(spec.needs_test, format!(", and test them{}", self.with(spec.test)))
        ))
    }

    fn isolation(&self) -> String {
        let (spec, stay) = (&self.policy.isolation, &self.policy.isolation.order.days);
        let period = match (self.settings.engines[0], spec.until_recovered, stay.mean() > 0.0) {
            (EngineKind::Agents, true, true) => {
                format!("for {}, or until they recover if that is later", length(stay))
            }
            (EngineKind::Agents, false, true) => format!("for {}", length(stay)),
            (EngineKind::Agents, false, false) => return "leave cases free".to_owned(),
            (EngineKind::Agents | EngineKind::Branching, ..) => "until they recover".to_owned(),
            _ => format!(
                "until they recover, and then for {}",
                length(&self.policy.quarantine.order.days)
            ),
        };
        format!(
            "{ISOLATE} {period}{}",
            when(!spec.order.restart, " (never lengthen a stay under way)")
        )
    }

    fn lockdown(&self) -> Option<String> {
        let spec = self.policy.lockdown?;
        let usual = (spec.level.get() > 0.0)
            .then(|| format!("cut everyone's contacts by {}", percent(spec.level.get())));
        let Some(switch) = spec.on_off else { return usual };
        let (high, on, off) = (percent(switch.high.get()), amount(switch.on), amount(switch.off));
        let start =
            usual.map_or("cut everyone's contacts".to_owned(), |usual| format!("{usual}, and"));
        Some(format!(
            "{start} by {high} once known cases are above {on}, until they are under {off}"
        ))
    }

    fn own_measure(&self) -> Option<String> {
        // Its label is any name that it has, and then what tells it from others, in brackets.
        let name = self.policy.own_measure.as_ref()?.split('(').next().unwrap_or_default().trim();
        let settings =
            self.policy.own.iter().map(|(name, value)| format!("{name} = {}", as_typed(*value)));
        let settings = Vec::from_iter(settings).join(", ");
        Some(format!(
            "each evening, apply your own measure{}{}",
            when(!name.is_empty(), format!(" “{name}”")),
            when(!settings.is_empty(), format!(", with {settings}"))
        ))
    }

    fn vaccination(&self, round: Round, first: Day) -> Option<String> {
        let spec = Some(round.spec).filter(|spec| spec.per_day != Amount::Count(0))?;
        let groups =
            Vec::from_iter(spec.groups.iter().map(|&group| &self.settings.groups[group].name[..]));
        let order =
            if groups.is_empty() { String::new() } else { format!(": {}", groups.join(", then ")) };
        let start = if spec.start_day > first {
            format!(" from {}", day_in_words(self.settings, spec.start_day))
        } else {
            String::new()
        };
        let (rate, name) = (
            amount(spec.per_day),
            round.name.map(|name| format!(" (“{name}”)")).unwrap_or_default(),
        );
        Some(match round.dose {
            1 => format!("vaccinate {rate} a day{name}{start}{order}"),
            dose => format!(
                "give dose {dose}{name} to {rate} a day{start}, at least {} after their last{order}",
                days(round.after_days.into())
            ),
        })
    }
}
