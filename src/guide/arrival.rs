//! How the disease came, or would come: the days of the run, its first cases and the counts.

use jiff::ToSpan;
use jiff::civil::Date;

use super::cases::Counts;
use super::facts::Facts;
use crate::report::numbers::rough;

/// Counts that start above this many a day are taken to join an outbreak that is under way.
const MOST_AT_A_START: f64 = 10.0;
/// Up to this many cases, each is known by name, and the fit must account for it.
const MOST_KNOWN_BY_NAME: u32 = 25;
/// Transmission may wander over counts that cover more generations than this.
const STEADY_GENERATIONS: f64 = 5.0;
/// With cases in hand, more imports a day than this would explain them without any spread.
const MOST_IMPORTS_BESIDE_CASES: f64 = 0.1;
/// A disease that is going round keeps coming in for this many more weeks.
const SEASON_WEEKS: u32 = 12;
/// The run goes on until what came in last has played out.
const WEEKS_AFTER_A_SEASON: u32 = 4;

pub struct Arrival {
    pub start_date: Date,
    pub days: u32,
    /// 0 with no cases.
    pub today: u32,
    /// Keys of `[population]`.
    pub first_cases: String,
    /// The whole table, or nothing.
    pub observed: String,
    pub drifts: bool,
    /// What was assumed, as the end of a title.
    pub premise: &'static str,
}

impl Arrival {
    pub fn of(
        counts: Option<Counts>,
        facts: &Facts,
        people: u32,
        today: Date,
        notes: &mut Vec<String>,
    ) -> Self {
        let outside = facts.habits.outside_risk.map(|risk| risk * f64::from(people));
        let least_weeks = if outside.is_some() { SEASON_WEEKS + WEEKS_AFTER_A_SEASON } else { 6 };
        let ahead = 7 * ((10.0 * facts.serial_days / 7.0).ceil() as u32).clamp(least_weeks, 26);
        match counts {
            Some(counts) => Self::fitted(&counts, facts, people, outside, ahead, notes),
            None => Self::imagined(facts, outside, ahead, today, notes),
        }
    }

    fn imagined(
        facts: &Facts,
        outside: Option<f64>,
        days: u32,
        start_date: Date,
        notes: &mut Vec<String>,
    ) -> Self {
        let title = facts.disease.title();
        let (premise, first_cases, note) = match outside {
            Some(daily) => (
                ", while it is going round",
                imports(daily, 0),
                format!(
                    "With no cases yet, this is a plan for {SEASON_WEEKS} weeks in which {title} is going round, and about {} a week catch it outside.",
                    rough(7.0 * daily, 2)
                ),
            ),
            None => (
                ", if it comes",
                "initial_exposed = 1  # one person brings it in\n".to_owned(),
                format!(
                    "With no cases yet, this is a plan for the day that one person brings in {title}."
                ),
            ),
        };
        notes.push(note);
        Self {
            start_date,
            days,
            today: 0,
            first_cases,
            observed: String::new(),
            drifts: false,
            premise,
        }
    }

    fn fitted(
        counts: &Counts,
        facts: &Facts,
        people: u32,
        outside: Option<f64>,
        ahead: u32,
        notes: &mut Vec<String>,
    ) -> Self {
        let (step, to_be_found) =
            (counts.step, facts.incubation_days + f64::from(facts.habits.found_after_days));
        let quiet = counts.values.iter().take_while(|count| **count <= Some(0)).count();
        let values = &counts.values[quiet..];
        // The first cases of one exposure are found over about half an incubation.
        let early_steps = (facts.incubation_days / 2.0).max(2.0) as usize / step as usize;
        let early = f64::from(values.iter().take(early_steps.max(1)).flatten().sum::<u32>());
        let at_first = f64::from(values[0].unwrap_or(0)) / f64::from(step);
        let is_under_way = quiet == 0 && values.len() > 1 && at_first > MOST_AT_A_START;
        // There is room for one generation that nobody noticed.
        let lead_steps = ((1.3 * to_be_found + facts.serial_days) / f64::from(step)).ceil() as u32;
        let (lead, covered) = (lead_steps * step, values.len() as u32 * step);
        let room = f64::from(people / 2);
        let (first_cases, before, earlier) = if is_under_way {
            notes.push(
                "Your first count is large, so the outbreak is taken to have begun earlier."
                    .to_owned(),
            );
            let usual = (at_first * facts.serial_days).min(room / 2.0).round();
            let keys = format!(
                "# Nobody knows how many were infected before your counts start.\ninitial_exposed = {{ uncertain = \"lognormal\", mean = {usual}, sd = {}, min = 1, max = {room} }}\n",
                1.5 * usual
            );
            (keys, format!("first_day = {}  # nothing is known of the days before\n", lead + 1), 0)
        } else {
            notes.extend(
                (quiet == 0)
                    .then(|| "It is assumed that you knew of no cases before those.".to_owned()),
            );
            let keys = format!(
                "# Nobody knows when it came in, or how many caught it then.\ninitial_exposed = {{ uncertain = \"uniform\", min = 1, max = {} }}\narrival_day = {{ uncertain = \"uniform\", min = 0, max = {} }}\n",
                (2.0 * early + 2.0).min(room),
                (f64::from(lead + step) - 0.7 * to_be_found).ceil()
            );
            (keys, String::new(), lead_steps as usize)
        };
        let shown =
            |count: &Option<u32>| count.map_or("\"\"".to_owned(), |count| count.to_string());
        let all = Vec::from_iter(std::iter::repeat_n(&Some(0), earlier).chain(values).map(shown));
        let total: u32 = values.iter().flatten().sum();
        let noise = if total <= MOST_KNOWN_BY_NAME && !come_in_clumps(values) {
            "noise = \"binomial\"  # each case is a real one...\nreported = \"90%\"  # ...and a few are found without reaching your list\n"
        } else {
            ""
        };
        let (period, weekly) =
            if step > 1 { ("week", "period = \"week-starting\"\n") } else { ("day", "") };
        let observed = format!(
            "\n# Your new cases, {period} by {period}, to {}.{} To bring this up to date, add to the end.\n[observed.cases]\ncounts = [{}]\n{before}{weekly}series = \"confirmed\"\n{noise}",
            counts.last_date,
            if earlier > 0 {
                " The zeros before them leave time for infection to arrive.\n#"
            } else {
                ""
            },
            all.join(", ")
        );
        let today = lead + covered;
        notes.push(format!(
            "The simulated outbreaks start {lead} days before your first case, to leave infection time to arrive. So today is their day {today}."
        ));
        let imports = outside.map(|daily| imports(daily.min(MOST_IMPORTS_BESIDE_CASES), today));
        Self {
            start_date: counts.last_date.saturating_sub(i64::from(today - 1).days()),
            days: today + ahead,
            today,
            first_cases: first_cases + &imports.unwrap_or_default(),
            observed,
            drifts: f64::from(covered) > STEADY_GENERATIONS * facts.serial_days,
            premise: "",
        }
    }
}

/// Whether neighbours differ by more than chance usually makes them, as when a Monday has the weekend's cases.
fn come_in_clumps(counts: &[Option<u32>]) -> bool {
    let known = Vec::from_iter(counts.iter().flatten());
    known.windows(2).any(|two| two[0].abs_diff(*two[1]).pow(2) > 3 * (two[0] + two[1]))
}

fn imports(daily: f64, today: u32) -> String {
    let [mean, sd] = [daily, daily / 2.0].map(|rate| (rate * 1e4).round() / 1e4);
    format!(
        "# Infections that people catch outside each day, for about {SEASON_WEEKS} more weeks.\nimports.per_day = {{ uncertain = \"gamma\", mean = {mean}, sd = {sd} }}\nimports.by_week = [{}0]\n",
        "1, ".repeat((today / 7 + SEASON_WEEKS) as usize)
    )
}
