//! How contacts are reached, and what is done to them.

use super::phrases::{after, days, length, when, within};
use super::wording::Wording;
use crate::report::numbers::{counted, listed, percent, plain};
use crate::scenario::{Care, Counted, Day, EngineKind, QuarantineTests, spoken_name};

impl Wording<'_> {
    fn period(&self) -> String {
        let spec = &self.policy.quarantine;
        let own = spec.by_layer.iter().map(|(layer, days)| {
            format!("{} for {}", length(days), self.settings.layers[*layer].name)
        });
        let own = Vec::from_iter(own).join(", ");
        let origin = match self.knows_contacts {
            true => " from their last contact",
            false if self.policy.response.is_some_and(|one| one.delay_days > 0) => {
                ", counting the wait"
            }
            false => "",
        };
        format!(
            "for {}{}{}",
            length(&spec.order.days),
            when(spec.from == Counted::FromExposure, origin),
            when(self.knows_contacts && !own.is_empty(), format!(" ({own})"))
        )
    }

    fn listed_tests(&self) -> String {
        let spec = &self.policy.quarantine;
        let days = Vec::from_iter(spec.test_days.iter().map(Day::to_string));
        let unit = if days.len() == 1 { "day" } else { "days" };
        let words = format!(", and test them on {unit} {}{}", listed(&days), self.with(spec.test));
        when(!days.is_empty(), words)
    }

    fn quarantine(&self, whom: &str) -> String {
        let (spec, period) = (&self.policy.quarantine, self.period());
        let order = match spec.tests() {
            Some(QuarantineTests::Daily) => format!(
                "test {whom} every day {period}{}, instead of sending them away{}",
                self.with(spec.test),
                when(
                    self.is_limited(spec.test),
                    " (anyone who cannot get a test stays away the next day)"
                )
            ),
            Some(QuarantineTests::ReleaseOn(day)) => format!(
                "quarantine {whom} {period}, or until they test negative on day {day}{}",
                self.with(spec.test)
            ),
            None => format!("quarantine {whom} {period}"),
        };
        let groups = self.settings.groups.iter().enumerate();
        let groups = groups.filter(|(index, _)| spec.exempt.groups.contains(*index));
        let kinds = [
            (spec.exempt.vaccinated, "are vaccinated"),
            (spec.exempt.recovered, "have had the disease or were immune at the start"),
        ];
        let spared = groups
            .map(|(_, group)| format!("are {}", group.name))
            .chain(kinds.into_iter().filter(|(is, _)| *is).map(|(_, who)| who.to_owned()));
        let spared = Vec::from_iter(spared).join(", or ");
        format!(
            "{order}{}{}",
            when(!spared.is_empty(), format!(", unless they {spared}")),
            when(!spec.order.restart, " (never lengthen a stay under way)")
        )
    }

    /// The first action names them, and the others say "them".
    fn care(&self, care: &Care, whom: &str) -> String {
        let mut names = std::iter::once(whom).chain(std::iter::repeat("them"));
        let (mut next, mut actions) = (|| names.next().unwrap_or_default(), Vec::new());
        if let Some(treatment) = care.treatment_used() {
            let name = spoken_name(&self.settings.treatments[treatment].name);
            let is_held = self.settings.population.vaccine == Some(treatment);
            actions.push(format!(
                "offer {} the {name}{}",
                next(),
                when(is_held, " (unless they have had it)")
            ));
        }
        if care.action.test {
            let may_run_out = self.is_limited(care.test) && !care.action.quarantine;
            let instead = when(
                may_run_out,
                format!(" (if none is left that day, {})", self.quarantine("them")),
            );
            actions.push(format!("test {}{}{instead}", next(), self.with(care.test)));
        }
        actions.extend(care.action.quarantine.then(|| self.quarantine(next())));
        let period = if care.action.quarantine { "for as long".to_owned() } else { self.period() };
        actions
            .extend(care.action.monitor.then(|| format!("watch {} for symptoms {period}", next())));
        listed(&actions) + &when(care.action.quarantine || care.action.monitor, self.listed_tests())
    }

    /// What makes a dose of a treatment count, and how many there are.
    pub fn dosing(&self, treatment: usize) -> Option<String> {
        let (policy, spec) = (self.policy, &self.settings.treatments[treatment]);
        let givers = policy.cares().filter(|care| care.treatment_used() == Some(treatment)).count();
        let by_response =
            policy.response.is_some_and(|one| one.care.treatment_used() == Some(treatment));
        let origin = match (by_response, givers) {
            (false, _) => "their first contact",
            (true, 1) => "the case that set it off",
            (true, _) => "their first contact, or of the case that set off the offer to all",
        };
        let in_time = |origin: &str| {
            spec.window_days.map(|window| format!(" within {} of {origin}", days(window.into())))
        };
        let frees = spec.ends_quarantine
            && (policy.cares().any(|care| care.action.quarantine)
                || policy.app.is_some()
                || policy.bulletin.is_some());
        let course = spec.course_days();
        let manner = [
            course
                .map(|count| format!(" daily until {} after the latest offer", days(count.into()))),
            in_time("exposure").filter(|_| spec.aborts.get() > 0.0 && (by_response || !frees)),
        ];
        let manner = Vec::from_iter(manner.into_iter().flatten()).join(", starting");
        let each_day = spec.capacity.map(|most| {
            let courses = course.map_or(String::new(), |length| {
                let count = most.people(self.population) / length.cast_unsigned();
                format!(", or {} handed out whole", counted(count, "course", "courses"))
            });
            format!("{} a day{courses} (nobody is kept on a waiting list)", self.count(most))
        });
        let limits = [each_day, spec.stock.map(|most| format!("{} in all", self.count(most)))];
        let (name, limits) =
            (spoken_name(&spec.name), Vec::from_iter(limits.into_iter().flatten()));
        let clauses = [
            (!manner.is_empty()).then(|| format!("give the {name}{manner}")),
            frees.then(|| {
                let window = in_time(origin).unwrap_or_default();
                format!("free from quarantine anyone who gets the {name}{window}")
            }),
            (!limits.is_empty())
                .then(|| format!("limit doses of the {name} to {}", listed(&limits))),
        ];
        Some(Vec::from_iter(clauses.into_iter().flatten()).join("; ")).filter(|all| !all.is_empty())
    }

    fn catching_up(&self, catch_up_days: Day) -> Option<String> {
        (catch_up_days > 0).then(|| {
            format!(
                "at the start, do this for the cases of the last {} too",
                days(catch_up_days.into())
            )
        })
    }

    pub fn tracing(&self) -> Option<String> {
        let spec = self.policy.tracing.as_ref().filter(|spec| spec.depth > 0.0)?;
        let delay = within(&spec.delay_days);
        if self.settings.engines[0] == EngineKind::Branching {
            return Some("trace and quarantine each case's contacts of that day".to_owned());
        } else if !self.counts_days() {
            let stay = length(&self.policy.quarantine.order.days);
            return Some(format!(
                "trace each case's contacts {delay}, and quarantine them until they have been free of infection for {stay}"
            ));
        }
        let rings = match spec.depth {
            share @ ..1.0 => format!(" (only {} of them)", percent(share)),
            _ if spec.care.only_tests() => String::new(),
            1.0 => String::new(),
            2.0 => " and their contacts in turn".to_owned(),
            depth => format!(" and theirs in turn, {} rings deep", plain(depth)),
        };
        let source = format!(
            "test earlier contacts, back to {}{}, to find the source",
            days(spec.backward_days.into()),
            self.with(spec.care.test)
        );
        let workload = spec.capacity.map(|most| {
            let dropped = match spec.backlog_days {
                0 => "the rest".to_owned(),
                backlog => format!("any that is over {} late", days(backlog.into())),
            };
            let most = counted(most.people(self.population), "interview", "interviews");
            format!("hold at most {most} a day, and drop {dropped}")
        });
        let provisos = [
            (spec.backward_days > spec.window_days).then_some(source),
            spec.skip_confined.then(|| "do not trace from anyone who is away already".to_owned()),
            (!spec.recursive && spec.care.finds_cases())
                .then(|| "do not trace from cases found among contacts".to_owned()),
            workload,
            self.catching_up(spec.catch_up_days),
        ];
        Some(format!(
            "trace each case's contacts of the last {}{}{rings}; reach them {delay}, and {}{}",
            days(spec.window_days.into()),
            lasting(spec.min_minutes),
            self.care(&spec.care, "them"),
            String::from_iter(provisos.into_iter().flatten().map(|one| format!("; {one}")))
        ))
    }

    pub fn app(&self) -> Option<String> {
        let spec = self.policy.app?;
        Some(format!(
            "warn contacts of the last {}{} by an app, which {} have, and {}{}",
            days(spec.window_days.into()),
            lasting(spec.min_minutes),
            percent(spec.uptake.get()),
            self.quarantine("them"),
            self.listed_tests()
        ))
    }

    pub fn bulletin(&self) -> Option<String> {
        let spec = self.policy.bulletin.as_ref()?;
        Some(format!(
            "post {} where each case went in the last {}, and {}{}",
            within(&spec.delay_days),
            days(spec.window_days.into()),
            self.quarantine("readers who were there"),
            self.listed_tests()
        ))
    }

    pub fn closure(&self) -> Option<String> {
        let spec = self.policy.closure?;
        let place = spec.layer.map_or("class or place", |layer| &self.settings.layers[layer].name);
        let shut = (spec.days > 0).then(|| format!("shut it for {}", days(spec.days.into())));
        let reach = spec.quarantine.then(|| {
            format!(
                "find all who were there with {} in the last {}, and {}",
                if spec.cases == 1 { "the case" } else { "those cases" },
                days(spec.window_days.into()),
                self.care(&spec.care, "them")
            )
        });
        let actions = Vec::from_iter(shut.into_iter().chain(reach));
        let earlier = self.catching_up(spec.catch_up_days.min(spec.window_days - 1));
        let earlier = earlier.map_or(String::new(), |earlier| format!("; {earlier}"));
        let cases = match spec.cases {
            1 => "a case".to_owned(),
            count => format!("{count} cases within {}", days(spec.window_days.into())),
        };
        (!actions.is_empty()).then(|| {
            format!(
                "after {cases} in any {place}{}{}{earlier}",
                after(spec.delay_days),
                actions.join("; ")
            )
        })
    }

    pub fn response(&self) -> Option<String> {
        let spec = self.policy.response?;
        let window = days(spec.window_days.into());
        // It acts on its first evening too, which matters if there can be earlier cases.
        let inherits_cases =
            !self.settings.observed.is_empty() || self.settings.timeline(self.policy).is_some();
        let trigger = match spec.cases {
            0 => "at once, and again after each case".to_owned(),
            1 if inherits_cases => {
                format!(
                    "if you have had a case in the last {window}, and again after each new case"
                )
            }
            1 => "after each case".to_owned(),
            count => format!(
                "at {count} cases within {window}, and again after each new one while there are that many"
            ),
        };
        let whom = self
            .groups(spec.groups)
            .map_or("everyone".to_owned(), |groups| format!("all {groups}"));
        let uncounted = !spec.recursive && spec.care.finds_cases();
        Some(format!(
            "{trigger}{}{}{}",
            after(spec.delay_days),
            Self { knows_contacts: false, ..*self }.care(&spec.care, &whom),
            when(uncounted, "; cases found in this way do not set it off again")
        ))
    }
}

fn lasting(minutes: f64) -> String {
    when(minutes > 0.0, format!(" ({} minutes or more in a day)", plain(minutes)))
}
