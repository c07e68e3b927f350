//! What the counts say of how an outbreak began, and how closely to follow them.

use super::counts::Counts;
use super::facts::Facts;

/// Counts that start above this many a day are taken to join an outbreak that is under way.
const MOST_AT_A_START: f64 = 10.0;
/// Up to this many cases, each is known by name, and the fit must follow them closely.
const MOST_KNOWN_BY_NAME: u64 = 25;
/// After an incubation this long, hardly any run has more than a few cases on just the right days.
const LONG_INCUBATION_DAYS: f64 = 4.0;
const FEW_CASES: u64 = 4;
/// Transmission may wander over counts that cover more generations than this.
const STEADY_GENERATIONS: f64 = 5.0;

pub struct Outbreak<'a> {
    /// Without any zeros at their start. At least one is above 0.
    pub counts: Counts,
    started_with_zeros: bool,
    pub facts: &'a Facts,
    pub people: u32,
}

impl<'a> Outbreak<'a> {
    pub fn new(mut counts: Counts, facts: &'a Facts, people: u32) -> Self {
        let quiet = counts.values.iter().take_while(|count| **count == Some(0)).count();
        counts.values.drain(..quiet);
        Self { counts, started_with_zeros: quiet > 0, facts, people }
    }

    /// The place of the first count above 0.
    fn first(&self) -> usize {
        self.counts.values.iter().position(|count| *count > Some(0)).unwrap_or(0)
    }

    fn first_daily_rate(&self) -> f64 {
        f64::from(self.counts.values[self.first()].unwrap_or(0)) / f64::from(self.counts.step)
    }

    fn is_under_way(&self) -> bool {
        let has_a_zero_before =
            self.started_with_zeros || self.counts.values[..self.first()].contains(&Some(0));
        !has_a_zero_before
            && self.counts.values.len() > 1
            && self.first_daily_rate() > MOST_AT_A_START
    }

    /// Those that came too soon to have caught it from the first.
    pub fn early_cases(&self) -> u32 {
        let days = (0.7 * self.facts.serial_days).min(self.facts.incubation_days).max(2.0);
        let steps = days as usize / self.counts.step as usize;
        self.counts.values[self.first()..].iter().take(steps.max(1)).flatten().sum()
    }

    /// From infection until someone is counted.
    fn days_to_count(&self) -> f64 {
        let delay = if self.counts.are_onsets { 0 } else { self.facts.habits.found_after_days };
        self.facts.incubation_days + f64::from(delay)
    }

    /// Before the counts, there is room for one generation that nobody noticed.
    pub fn lead_days(&self) -> u32 {
        let days = 1.3 * self.days_to_count() + self.facts.serial_days;
        (days.ceil() as u32).next_multiple_of(self.counts.step)
    }

    pub fn today(&self) -> u32 {
        self.lead_days() + self.counts.days() as u32
    }

    pub fn drifts(&self) -> bool {
        self.counts.days() as f64 > STEADY_GENERATIONS * self.facts.serial_days
    }

    pub fn assumption(&self) -> Option<&'static str> {
        if self.is_under_way() {
            return Some(
                "Your first count is large, so the outbreak is taken to have begun earlier.",
            );
        }
        (!self.started_with_zeros)
            .then_some("It is assumed that you knew of no cases before those days.")
    }

    /// Keys of `[population]`.
    pub fn first_cases(&self) -> String {
        let room = f64::from(self.people / 2);
        if self.is_under_way() {
            let usual = (self.first_daily_rate() * self.facts.serial_days).min(room / 2.0).round();
            return format!(
                "# Nobody knows how many were infected before your counts start.\ninitial_exposed = {{ uncertain = \"lognormal\", mean = {usual}, sd = {}, min = 1, max = {room} }}\n",
                1.5 * usual
            );
        }
        let first_found = self.lead_days() + (self.first() as u32 + 1) * self.counts.step;
        format!(
            "# Nobody knows when it came in, or how many caught it then.\ninitial_exposed = {{ uncertain = \"uniform\", min = 1, max = {} }}\narrival_day = {{ uncertain = \"uniform\", min = 0, max = {} }}\n",
            f64::from(2 * self.early_cases() + 2).min(room),
            (f64::from(first_found) - 0.7 * self.days_to_count()).ceil()
        )
    }

    /// Whether neighbours differ by more than chance usually makes them, as when a Monday has the weekend's cases.
    fn comes_in_clumps(&self) -> bool {
        let known = Vec::from_iter(self.counts.known().map(u64::from));
        known.windows(2).any(|two| two[0].abs_diff(two[1]).pow(2) > 3 * (two[0] + two[1]))
    }

    /// The table of counts, and `[fit]` if they end before today.
    pub fn observed(&self) -> String {
        let (counts, lead) = (&self.counts, self.lead_days());
        let zeros = if self.is_under_way() { 0 } else { (lead / counts.step) as usize };
        let shown =
            |count: &Option<u32>| count.map_or("\"\"".to_owned(), |count| count.to_string());
        let all =
            Vec::from_iter(std::iter::repeat_n(&Some(0), zeros).chain(&counts.values).map(shown));
        let not_yet_found = if counts.are_onsets { self.facts.habits.found_after_days } else { 0 };
        let incomplete_days = not_yet_found.max(counts.is_unfinished.into());
        let is_close = counts.total() <= MOST_KNOWN_BY_NAME && !self.comes_in_clumps();
        let is_exact = is_close
            && (counts.total() <= FEW_CASES || self.facts.incubation_days < LONG_INCUBATION_DAYS);
        let series = if counts.are_onsets { "new_onsets" } else { "confirmed" };
        let keys = [
            (
                zeros == 0,
                format!("first_day = {}  # nothing is known of the days before", lead + 1),
            ),
            (counts.step > 1, "period = \"week-starting\"".to_owned()),
            (true, format!("series = \"{series}\"")),
            (
                incomplete_days > 0,
                format!("incomplete_days = {incomplete_days}  # whose counts may still rise"),
            ),
            (
                is_close && !is_exact,
                "noise = \"poisson\"  # a case may have been found a little sooner or later"
                    .to_owned(),
            ),
            (is_exact, "noise = \"binomial\"  # each case is a real one".to_owned()),
            (
                is_exact || counts.are_onsets,
                "reported = \"90%\"  # a few never reach your list".to_owned(),
            ),
            (
                counts.values.last() == Some(&None),
                format!("\n[fit]\nuntil = {}  # today", self.today()),
            ),
        ];
        format!(
            "\n# Your new cases, to {}. To bring this up to date, add to the end.\n{}[observed.cases]\ncounts = [{}]\n{}",
            counts.last_date,
            if zeros > 0 {
                "# The zeros before them leave time for infection to arrive.\n"
            } else {
                ""
            },
            all.join(", "),
            String::from_iter(
                keys.into_iter().filter_map(|(applies, key)| applies.then(|| key + "\n"))
            )
        )
    }
}
