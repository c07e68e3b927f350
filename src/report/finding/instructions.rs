//! A policy as things to do, in words and not keys.

use serde_json::Value;

use crate::files::counts::date_of_day;
use crate::random::Duration;
use crate::report::numbers::{about, listed, percent, plain};
use crate::report::wording::{capitalised, value_in_words};
use crate::scenario::document::schema::Shape;
use crate::scenario::{
    Amount, Care, Change, Counted, Day, EngineKind, GroupSet, Observed, Policy, QuarantineTests,
    Sampling, Settings, TestChoice, Timeline, Week,
};

const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

const COME_FORWARD: &str = "have anyone with symptoms come forward";
const ISOLATE: &str = "isolate each case";

/// One thing to do. A later one with the same topic replaces it.
#[derive(PartialEq)]
struct Step {
    topic: String,
    words: String,
}

/// `today` is the last day before it takes over.
pub fn of(settings: &Settings, name: &str, today: Day) -> Vec<String> {
    let Some(policy) = settings.policies.iter().find(|policy| policy.name == name) else {
        return Vec::new();
    };
    let mut lines = match settings.timeline(policy) {
        Some(timeline) => over_time(settings, timeline, today),
        None => Wording { settings, policy }.steps().into_iter().map(|step| step.words).collect(),
    };
    if lines.is_empty() {
        lines.push("take no measures".to_owned());
    }
    if settings
        .stages_of(policy)
        .iter()
        .all(|stage| stage.screening.is_some() || !stage.routine_tests.is_empty())
    {
        lines.push(format!(
            "keep testing until {}, with or without cases",
            day_in_words(settings, settings.days)
        ));
    }
    lines.iter().map(|line| format!("{}.", capitalised(line))).collect()
}

/// Whether a line is about the cases themselves.
pub fn is_for_cases(line: &str) -> bool {
    [COME_FORWARD, ISOLATE].iter().any(|start| line.starts_with(&capitalised(start)))
}

fn over_time(settings: &Settings, timeline: &Timeline, today: Day) -> Vec<String> {
    let on = |day: Day, crossed: usize| {
        let stage = &timeline.stages[timeline.stage_on(day, crossed)];
        let own = stage
            .showing
            .iter()
            .map(|&index| &timeline.changes[index])
            .filter(|change| !change.is_shared());
        let mut steps = Wording { settings, policy: &stage.policy }.steps();
        steps.extend(
            own.flat_map(Change::of_the_world).map(|(path, value)| of_the_world(path, &value)),
        );
        steps
    };
    let first = timeline.start_day.max(today + 1);
    if first > settings.days {
        return Vec::new();
    }
    let start = (first > today + 1).then(|| format!("start on {}", day_in_words(settings, first)));
    let mut lines =
        Vec::from_iter(start.into_iter().chain(on(first, 0).into_iter().map(|step| step.words)));
    for &day in timeline.turns.iter().filter(|day| (first + 1..=settings.days).contains(day)) {
        let what = difference(&on(day - 1, 0), &on(day, 0));
        lines.extend(what.map(|what| format!("from {}, {what}", day_in_words(settings, day))));
    }
    for (bit, change) in timeline.watched().enumerate().filter(|(_, change)| !change.is_shared()) {
        let day = timeline.earliest(change).max(first);
        let from = if day > first {
            format!("from {}, ", day_in_words(settings, day))
        } else {
            String::new()
        };
        let what = difference(&on(day, 0), &on(day, 1 << bit)).filter(|_| day <= settings.days);
        lines.extend(what.zip(trigger(change)).map(|(what, when)| format!("{from}{when}, {what}")));
    }
    lines
}

fn difference(before: &[Step], after: &[Step]) -> Option<String> {
    let new = after.iter().filter(|step| !before.contains(step)).map(|step| step.words.clone());
    let ended = before.iter().filter(|step| after.iter().all(|kept| kept.topic != step.topic));
    let all =
        Vec::from_iter(new.chain(ended.map(|step| format!("drop the rule to {}", step.words))));
    (!all.is_empty()).then(|| all.join("; "))
}

fn trigger(change: &Change) -> Option<String> {
    let threshold = change.threshold?;
    let least = if threshold.until.is_some() { "at least " } else { "" };
    let length =
        change.days.map_or(String::new(), |length| format!(", for {least}{}", days(length.into())));
    let watched = match (threshold.observed, threshold.level, threshold.until) {
        (Observed::KnownCases, Amount::Count(0), Some(Amount::Count(1))) => {
            return Some(format!("while there is any known case{length}"));
        }
        (Observed::KnownCases, ..) => "known cases",
        (Observed::ConfirmedYesterday, ..) => "a day's new cases",
        (Observed::ConfirmedLastWeek, ..) => "a week's new cases",
        (Observed::InHospital, ..) => "cases in hospital",
        (Observed::Deaths, ..) => "deaths",
    };
    let [past, back] = if threshold.is_rising { ["above", "under"] } else { ["under", "above"] };
    let until = threshold
        .until
        .map_or(String::new(), |until| format!(", and until they are {back} {}", amount(until)));
    Some(format!("once {watched} are {past} {}{length}{until}", amount(threshold.level)))
}

/// A new value under `contacts` or `disease`.
fn of_the_world(path: &[String], value: &Value) -> Step {
    let value = value_in_words(value, Shape::Text);
    let words = match Vec::from_iter(path.iter().map(String::as_str))[..] {
        ["disease", "r0"] => format!("bring the people whom one case infects (R0) to {value}"),
        ["disease", ..] => format!("bring the chance that a contact infects to {value}"),
        [_, layer, "per_day"] => {
            format!("bring contacts in “{layer}” to {value} a day for each person")
        }
        [_, layer, "transmission"] => {
            format!("bring the chance that a contact in “{layer}” infects to {value}")
        }
        [_, layer, "weekdays"] => format!("have “{layer}” meet on {value}"),
        [_, layer, ref key @ ..] => {
            format!("set the {} of “{layer}” to {value}", key.join(" ").replace('_', " "))
        }
        _ => format!("set {} to {value}", path.join(" ")),
    };
    Step { topic: path.join("."), words }
}

fn after(delay: Day) -> String {
    if delay > 0 { format!(" and a wait of {}", days(delay.into())) } else { String::new() }
}

fn day_in_words(settings: &Settings, day: Day) -> String {
    settings.start_date.map_or(format!("day {day}"), |start| {
        date_of_day(start, day).strftime("%-d %B").to_string()
    })
}

fn days(count: f64) -> String {
    format!("{} {}", plain(count), if count == 1.0 { "day" } else { "days" })
}

fn length(duration: &Duration) -> String {
    match duration {
        Duration::Fixed(count) => days(*count),
        other => format!("about {} days", about(other.mean())),
    }
}

fn amount(amount: Amount) -> String {
    match amount {
        Amount::Count(count) => plain(count.into()),
        Amount::Percent(share) => format!("{} of people", percent(share / 100.0)),
    }
}

fn cases(count: usize) -> String {
    if count == 1 { "a case".to_owned() } else { format!("{count} cases") }
}

/// The measures of one stage.
struct Wording<'a> {
    settings: &'a Settings,
    policy: &'a Policy,
}

impl Wording<'_> {
    fn steps(&self) -> Vec<Step> {
        let policy = self.policy;
        let report = policy.self_report.as_ref().map(|spec| {
            let test = if spec.needs_test {
                format!(", and test them{}", self.with(spec.test))
            } else {
                String::new()
            };
            format!("{COME_FORWARD}{test}")
        });
        let screening = policy
            .screening
            .as_ref()
            .filter(|spec| spec.per_day.exact(1_000_000) > 0.0)
            .map(|spec| {
                let whom = match (spec.per_day, self.groups(spec.sampling.groups)) {
                    (Amount::Count(1), None) => "one person".to_owned(),
                    (Amount::Count(count), groups) => {
                        format!("{} {}", plain(count.into()), groups.unwrap_or(self.people()))
                    }
                    (Amount::Percent(share), groups) => {
                        format!("{} of {}", percent(share / 100.0), groups.unwrap_or(self.people()))
                    }
                };
                format!(
                    "test {whom} at random {}{}",
                    self.on_days(spec.sampling.weekdays),
                    self.sampled(&spec.sampling)
                )
            });
        let routines = policy.routine_tests.iter().map(|spec| {
            let when = match spec.every_days {
                1 => self.on_days(spec.sampling.weekdays),
                7 => "once a week".to_owned(),
                every if spec.sampling.weekdays == Week::EVERY_DAY => format!("every {every} days"),
                every => format!(
                    "when due, at most every {every} days, in sessions held {}",
                    self.on_days(spec.sampling.weekdays)
                ),
            };
            let whom = self.groups(spec.sampling.groups).unwrap_or("everyone".to_owned());
            let words = format!("test {whom} {when}{}", self.sampled(&spec.sampling));
            Step { topic: format!("routine {}", spec.name), words }
        });
        let capacity = policy.tests.capacity.filter(|_| !policy.tests_used().is_empty());
        let others = [
            capacity.map(|most| format!("test no more than {} a day", amount(most))),
            policy.can_detect().then(|| self.isolation()).flatten(),
            self.tracing(),
            policy.app.map(|app| {
                format!(
                    "warn contacts by an app, which {} have, and {}",
                    percent(app.uptake.get()),
                    self.quarantine("them")
                )
            }),
            policy.bulletin.as_ref().map(|spec| {
                format!(
                    "post where each case went in the last {}, and {}",
                    days(spec.window_days.into()),
                    self.quarantine("readers who were there")
                )
            }),
            self.closure(),
            self.response(),
            self.lockdown(),
            self.vaccination(),
        ];
        let mut singles = [report, screening]
            .into_iter()
            .chain(others)
            .enumerate()
            .map(|(topic, words)| Some(Step { topic: topic.to_string(), words: words? }));
        let first = Vec::from_iter(singles.by_ref().take(2).flatten());
        first.into_iter().chain(routines).chain(singles.flatten()).collect()
    }

    /// The other engines hold cases, and remember their contacts, until they recover.
    fn counts_days(&self) -> bool {
        self.settings.engines[0] == EngineKind::Agents
    }

    fn people(&self) -> String {
        self.settings.report.people.clone().unwrap_or("people".to_owned())
    }

    /// `None` for everyone.
    fn groups(&self, set: GroupSet) -> Option<String> {
        let all = self.settings.groups.iter().enumerate();
        let names = Vec::from_iter(
            all.filter(|(index, _)| set.contains(*index)).map(|(_, group)| &group.name),
        );
        (names.len() < self.settings.groups.len()).then(|| listed(&names))
    }

    fn with(&self, test: TestChoice) -> String {
        test.map_or(String::new(), |index| {
            format!(" with the {} test", self.settings.test_types[index].name)
        })
    }

    fn sampled(&self, sampling: &Sampling) -> String {
        let pools =
            (sampling.pool_size > 1).then(|| format!(", in pools of {}", sampling.pool_size));
        let time = sampling.before_contacts.then_some(", first thing in the morning");
        format!(
            "{}{}{}",
            self.with(sampling.test),
            pools.unwrap_or_default(),
            time.unwrap_or_default()
        )
    }

    fn on_days(&self, week: Week) -> String {
        let first = self
            .settings
            .start_date
            .map_or(0, |date| Day::from(date.weekday().to_monday_zero_offset()));
        let chosen = (0..7).filter(|weekday| week.includes((weekday + 7 - first) % 7 + 1));
        match Vec::from_iter(chosen.map(|weekday| WEEKDAYS[weekday as usize]))[..] {
            [_, _, _, _, _, _, _] => "every day".to_owned(),
            [.., "Friday"]
                if (0..5).all(|weekday| week.includes((weekday + 7 - first) % 7 + 1)) =>
            {
                "every weekday".to_owned()
            }
            ref names => format!("every {}", listed(names)),
        }
    }

    fn isolation(&self) -> Option<String> {
        let (spec, order) = (&self.policy.isolation, &self.policy.isolation.order.days);
        match (self.counts_days(), spec.until_recovered, order.mean() > 0.0) {
            (false, ..) | (_, true, false) => Some(format!("{ISOLATE} until they recover")),
            (_, true, true) => Some(format!(
                "{ISOLATE} for {}, or until they recover if that is later",
                length(order)
            )),
            (_, false, true) => Some(format!("{ISOLATE} for {}", length(order))),
            (_, false, false) => None,
        }
    }

    fn period(&self) -> String {
        let spec = &self.policy.quarantine;
        let own = spec.by_layer.iter().map(|(layer, days)| {
            format!("{} for {}", length(days), self.settings.layers[*layer].name)
        });
        let own = Some(Vec::from_iter(own).join(", ")).filter(|own| !own.is_empty());
        let from = if spec.from == Counted::FromExposure { " from their last contact" } else { "" };
        format!(
            "for {}{from}{}",
            length(&spec.order.days),
            own.map_or(String::new(), |own| format!(" ({own})"))
        )
    }

    fn quarantine(&self, whom: &str) -> String {
        let (spec, period) = (&self.policy.quarantine, self.period());
        let mut order = match spec.tests() {
            Some(QuarantineTests::Daily) => format!(
                "test {whom} every day {period}{}, instead of sending them away",
                self.with(spec.test)
            ),
            Some(QuarantineTests::ReleaseOn(day)) => {
                format!("quarantine {whom} {period}, or until a test on day {day} is negative")
            }
            None => format!("quarantine {whom} {period}"),
        };
        if !spec.test_days.is_empty() {
            order += &format!(
                ", with a test on {} {}",
                if spec.test_days.len() == 1 { "day" } else { "days" },
                listed(&Vec::from_iter(spec.test_days.iter().map(Day::to_string)))
            );
        }
        let groups = self
            .settings
            .groups
            .iter()
            .enumerate()
            .filter(|(index, _)| spec.exempt.groups.contains(*index));
        let kinds = [
            (spec.exempt.vaccinated, "the vaccinated"),
            (spec.exempt.recovered, "those who have had it"),
        ];
        let spared = groups
            .map(|(_, group)| &group.name[..])
            .chain(kinds.into_iter().filter_map(|(is, who)| is.then_some(who)));
        match Vec::from_iter(spared) {
            spared if spared.is_empty() => order,
            spared => format!("{order}, except {}", listed(&spared)),
        }
    }

    /// The first action names them, and the others say "them".
    fn care(&self, care: &Care, whom: &str) -> String {
        let mut names = std::iter::once(whom).chain(std::iter::repeat("them"));
        let (mut next, mut actions) = (|| names.next().unwrap_or_default(), Vec::new());
        if let Some(treatment) = care.treatment_used() {
            actions.push(format!(
                "offer {} the {}",
                next(),
                self.settings.treatments[treatment].name
            ));
        }
        actions
            .extend(care.action.test.then(|| format!("test {}{}", next(), self.with(care.test))));
        actions.extend(care.action.quarantine.then(|| self.quarantine(next())));
        actions.extend(
            care.action.monitor.then(|| format!("watch {} for symptoms {}", next(), self.period())),
        );
        listed(&actions)
    }

    fn tracing(&self) -> Option<String> {
        let spec = self.policy.tracing.as_ref().filter(|spec| spec.depth > 0.0)?;
        if !self.counts_days() {
            return Some("trace and quarantine each case's contacts".to_owned());
        }
        let rings = match spec.depth {
            share @ ..1.0 => format!(" (only {} of them)", percent(share)),
            _ if spec.care.only_tests() => String::new(),
            1.0 => String::new(),
            2.0 => " and their contacts in turn".to_owned(),
            depth => format!(" and theirs in turn, {} rings deep", plain(depth)),
        };
        let most = spec
            .capacity
            .map_or(String::new(), |most| format!(" (at most {} interviews a day)", amount(most)));
        let window = days(spec.window_days.into());
        let source = (spec.backward_days > spec.window_days).then(|| {
            format!(
                "; test earlier contacts, back to {}, to find the source",
                days(spec.backward_days.into())
            )
        });
        Some(format!(
            "trace each case's contacts of the last {window}{rings}{most}, and {}{}",
            self.care(&spec.care, "them"),
            source.unwrap_or_default()
        ))
    }

    fn closure(&self) -> Option<String> {
        let spec = self.policy.closure?;
        let place = spec.layer.map_or("class or place", |layer| &self.settings.layers[layer].name);
        let shut = (spec.days > 0).then(|| format!("shut it for {}", days(spec.days.into())));
        let whom =
            format!("all who were there with them in the last {}", days(spec.window_days.into()));
        let actions = Vec::from_iter(
            shut.into_iter().chain(spec.quarantine.then(|| self.care(&spec.care, &whom))),
        );
        (!actions.is_empty()).then(|| {
            format!(
                "after {} in any {place}{}, {}",
                cases(spec.cases),
                after(spec.delay_days),
                actions.join(", and ")
            )
        })
    }

    fn response(&self) -> Option<String> {
        let spec = self.policy.response?;
        let when = match spec.cases {
            0 => "at once, and after each case".to_owned(),
            1 => "after each case".to_owned(),
            count => format!("after {count} cases within {}", days(spec.window_days.into())),
        };
        let whom = self
            .groups(spec.groups)
            .map_or("everyone".to_owned(), |groups| format!("all {groups}"));
        Some(format!("{when}{}, {}", after(spec.delay_days), self.care(&spec.care, &whom)))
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

    fn vaccination(&self) -> Option<String> {
        let spec =
            self.policy.vaccination.as_ref().filter(|spec| spec.per_day != Amount::Count(0))?;
        let groups =
            Vec::from_iter(spec.groups.iter().map(|&group| &self.settings.groups[group].name[..]));
        let order =
            if groups.is_empty() { String::new() } else { format!(": {}", groups.join(", then ")) };
        let start = if spec.start_day > 1 {
            format!(" from {}", day_in_words(self.settings, spec.start_day))
        } else {
            String::new()
        };
        Some(format!("vaccinate {} a day{start}{order}", amount(spec.per_day)))
    }
}
