//! Lays one `[observed.NAME]` onto the days of the run, and says what it assumed.

use jiff::civil::Date;

use super::spans::{self, Filed};
use super::weekdays;
use crate::error::{Error, Result};
use crate::files::counts::{self, Clock, Counts, Period, date_of_day, days_since_1970};
use crate::files::reading::{Purpose, Reading, counted};
use crate::files::source::Source;
use crate::results::counts::{Count, CountSeries};
use crate::scenario::{
    Absent, CountSource, Day, MOST_DAYS, Noise, Observation, Settings, Week, When,
};

#[derive(Clone, Default)]
pub struct Notes {
    pub warnings: Vec<String>,
    /// A line for each file, which says how it was read.
    pub readings: Vec<String>,
    /// Each file's path as written, and its SHA-256.
    pub hashes: Vec<(String, String)>,
}

/// "day 12", with its date if there is one.
pub fn day_in_words(day: Day, start_date: Option<Date>) -> String {
    let date = start_date.map(|start| format!(" ({})", date_of_day(start, day)));
    format!("day {day}{}", date.unwrap_or_default())
}

/// A table's numbers, and the hash of its file.
pub fn open(spec: &Observation, settings: &Settings) -> Result<Option<(Counts, Option<String>)>> {
    match &spec.source {
        CountSource::Total(..) => Ok(None),
        CountSource::Listed(values) => {
            let values = (0..).zip(values.iter().copied()).collect();
            let (label, reading) = (String::new(), Reading::default());
            Ok(Some((
                Counts {
                    values,
                    clock: Clock::Order,
                    period: None,
                    is_list_of_cases: false,
                    label,
                    reading,
                },
                None,
            )))
        }
        CountSource::File(path, wanted) => {
            let (document, sheet) = (&settings.resolved, wanted.sheet.as_deref());
            Source::open(&document.folder.join(path), counts::LARGEST_FILE, Purpose::Counts, sheet)
                .and_then(|source| Ok(Some((counts::read(&source, wanted)?, Some(source.sha256)))))
                .map_err(|error| document.locate_key(&["observed", &spec.name, "path"], error))
        }
    }
}

pub fn day_of(when: When, settings: &Settings, path: &[&str]) -> Result<Day> {
    let key = path.join(".");
    match when.day(settings.start_date) {
        Some(day) if day >= 1 => Ok(day),
        Some(_) => Err(settings.fault(
            path,
            format!("{key} is before day 1"),
            "use a later date, or an earlier start_date",
        )),
        None => Err(settings.fault(
            path,
            format!("{key} is a date, but day 1 has none"),
            "add start_date at the top of the file",
        )),
    }
}

pub struct Reader<'a> {
    pub spec: &'a Observation,
    pub settings: &'a Settings,
    pub until: Option<Day>,
    pub notes: &'a mut Notes,
}

impl Reader<'_> {
    fn fault(&self, problem: &str, remedy: &str) -> Error {
        let name = &self.spec.name;
        self.settings.fault(&["observed", name], format!("observed.{name} {problem}"), remedy)
    }

    fn warn(&mut self, remark: impl AsRef<str>) {
        self.notes.warnings.push(format!("observed.{} {}", self.spec.name, remark.as_ref()));
    }

    /// Of some days: "on day 4", or "on day 4 and 2 more".
    fn on(&self, days: &[Day]) -> String {
        let others =
            if days.len() > 1 { format!(" and {} more", days.len() - 1) } else { String::new() };
        format!("on {}{others}", day_in_words(days[0], self.settings.start_date))
    }

    pub fn read(mut self) -> Result<CountSeries> {
        let (spec, settings) = (self.spec, self.settings);
        let (mut counts, step) = match (&spec.source, open(spec, settings)?) {
            (&CountSource::Total(value, when), _) => {
                let last = day_of(when, settings, &["observed", &spec.name, "until"])?;
                let step = (!spec.series.counts_events()).then_some(1);
                (
                    vec![Count {
                        first: if step.is_some() { last } else { 0 },
                        last,
                        value,
                        is_incomplete: false,
                    }],
                    step,
                )
            }
            (_, opened) => {
                let (read, hash) = opened.ok_or_else(|| self.fault("has no counts", "add some"))?;
                let (counts, step) = self.lay_out(&read)?;
                if let (CountSource::File(path, _), Some(hash)) = (&spec.source, hash) {
                    self.describe(path, hash, &read, &counts);
                }
                (counts, Some(step))
            }
        };
        let end = counts.last().map_or(0, |count| count.last);
        counts
            .iter_mut()
            .for_each(|count| count.is_incomplete = count.last > end - spec.incomplete_days);
        let suspect =
            if spec.series.counts_events() { spans::likely_incomplete(&counts) } else { 0 };
        let mut later = counts
            .split_off(counts.partition_point(|count| count.last <= self.until.unwrap_or(end)));
        later.retain(|count| {
            !count.is_incomplete && count.last <= settings.days && Some(count.first) > self.until
        });
        if suspect as Day > spec.incomplete_days
            && self.until.is_none_or(|until| until > end - suspect as Day)
        {
            self.warn(format!("ends with counts far below those before them. If they will still rise, set incomplete_days = {suspect}; otherwise the fit will take the fall as real"));
        }
        let weekdays = self.weekday_factors(&counts)?;
        Ok(CountSeries { name: spec.name.clone(), counts, later, step, weekdays })
    }

    fn on_days(&mut self, read: &Counts) -> Result<(Filed, Period)> {
        let (spec, start_date) = (self.spec, self.settings.start_date);
        let stated = spec.period.or(read.period);
        let mut filed = read.values.clone();
        for (time, _) in &mut filed {
            *time = match (read.clock, stated) {
                (Clock::Dates, _) => {
                    let start = start_date.ok_or_else(|| {
                        self.fault("has dates, but day 1 has none", "add start_date")
                    })?;
                    *time - days_since_1970(start) + 1
                }
                (Clock::Days, _) => *time,
                (Clock::Order, Some(Period::WeekStarting)) => spec.first_day + 7 * *time,
                (Clock::Order, Some(Period::WeekEnding)) => spec.first_day + 7 * *time + 6,
                (Clock::Order, _) => spec.first_day + *time,
            };
        }
        let is_by_row = spec.series.counts_events() && !spec.cumulative && !read.is_list_of_cases;
        let is_sparse = filed.len() > 2 && filed.windows(2).all(|pair| pair[1].0 - pair[0].0 >= 28);
        if is_by_row && is_sparse && stated.is_none() {
            return Err(self.fault("has rows a month or more apart, and a count can cover only a day or a week", "add them up into running totals, dated by each period's last day, and set cumulative = true; or set period = \"day\""));
        }
        let period = match (
            stated,
            spans::guess_period(&filed, start_date.filter(|_| read.clock == Clock::Dates)),
        ) {
            (Some(period), _) => period,
            (None, (period, is_guess)) if is_by_row => {
                if is_guess {
                    let (end, other) = if period == Period::WeekEnding {
                        ("last", "week-starting")
                    } else {
                        ("first", "week-ending")
                    };
                    self.warn(format!("has a row for each week, and each was taken to give the week's {end} day. If not, set period = \"{other}\", or \"day\""));
                }
                period
            }
            _ => Period::Day,
        };
        Ok((filed, period))
    }

    /// The counts from `first_day`, and the days that one usually covers.
    fn lay_out(&mut self, read: &Counts) -> Result<(Vec<Count>, Day)> {
        let spec = self.spec;
        let (mut filed, period) = self.on_days(read)?;
        let (Some(&(first, _)), Some(&(last, _))) = (filed.first(), filed.last()) else {
            return Err(
                self.fault("has no row with a day", "check the file with `ringfence inspect`")
            );
        };
        if f64::from(last) > MOST_DAYS {
            return Err(self.fault(
                &format!(
                    "runs to {}, past the limit of {MOST_DAYS} days",
                    day_in_words(last, self.settings.start_date)
                ),
                "check its last date, and start_date",
            ));
        }
        if read.is_list_of_cases {
            if spec.cumulative || !spec.series.counts_events() {
                return Err(self.fault(
                    "has a row for each case, so it counts new events",
                    "use a series such as \"new_onsets\", without `cumulative`",
                ));
            }
            spans::fill_with_zeros(
                &mut filed,
                period,
                (
                    1,
                    self.until
                        .map_or(last, |until| until.max(last).min(self.settings.days.max(last))),
                ),
            );
        } else if spec.absent == Absent::Zero && !spec.cumulative {
            spans::fill_with_zeros(&mut filed, period, (first.max(1), last));
        }
        let mut counts = self.counts_of(&filed, period)?;
        let early = counts
            .iter()
            .take_while(|count| count.first < 1 || count.last < spec.first_day)
            .count();
        let left_out: f64 = counts.drain(..early).map(|count| count.value).sum();
        if counts.is_empty() {
            return Err(self.fault(
                &format!("has no count from day {} on", spec.first_day),
                "check its column, and start_date",
            ));
        }
        if left_out > 0.0 && !spec.cumulative && spec.first_day == 1 {
            self.warn(format!(
                "has {} from before day 1, left out",
                counted(early, "count", "counts")
            ));
        }
        if counts.windows(2).any(|pair| pair[0].last >= pair[1].first) {
            return Err(self.fault(
                "has weeks that overlap",
                "give one row for each week, or set period = \"day\"",
            ));
        }
        let mut lengths: Vec<Day> = counts.iter().map(Count::days).collect();
        lengths.sort_unstable();
        Ok((counts, lengths[(lengths.len() - 1) / 2]))
    }

    fn counts_of(&mut self, filed: &Filed, period: Period) -> Result<Vec<Count>> {
        let spec = self.spec;
        let mut counts = spans::plain(filed, period);
        if !spec.series.counts_events() {
            if counts.iter().any(|count| count.value < 0.0) {
                return Err(self.fault(
                    "has a negative number of people",
                    "leave it blank if it is not known",
                ));
            }
            counts.iter_mut().for_each(|count| count.first = count.last);
            return Ok(counts);
        }
        if spec.cumulative {
            let mut filed = filed.clone();
            let dips = spans::blank_dips(&mut filed);
            if !dips.is_empty() {
                self.warn(format!(
                    "has a running total that dips and comes back, {}, which was taken as missing",
                    self.on(&dips)
                ));
            }
            let backlog;
            (counts, backlog) = spans::rises(&filed, period);
            backlog.into_iter().for_each(|total| self.warn(format!("starts from a total of {total}, which was taken to be from before the series and left out")));
        } else {
            self.doubt(filed, &counts, period);
        }
        match spans::absorb_corrections(&mut counts) {
            (days, _) if days.is_empty() => {}
            (days, false) => self.warn(format!("has a downward correction {}, joined with the counts before", self.on(&days))),
            (days, true) => self.warn(format!("has a downward correction {}. Where one is larger than the counts just before it, those days were left out", self.on(&days))),
        }
        Ok(counts)
    }

    /// Two slips that would otherwise be fitted in silence.
    fn doubt(&mut self, filed: &Filed, counts: &[Count], period: Period) {
        let values = || counts.iter().map(|count| count.value);
        let rises = counts.windows(2).filter(|pair| pair[1].value > pair[0].value).count();
        // Any number of quiet days at the start say no more than one.
        let quiet = values().take_while(|&value| value == 0.0).count();
        if counts.len() - quiet.saturating_sub(1) >= 10 && values().is_sorted() && rises >= 4 {
            self.warn("never falls. If its numbers are running totals, set cumulative = true");
        }
        let has_gaps =
            period == Period::Day && filed.windows(2).any(|pair| pair[1].0 - pair[0].0 > 1);
        if has_gaps && values().all(|value| value > 0.0) && values().any(|value| value < 5.0) {
            self.warn("has days with no row, which were taken as missing, and no zeros. If nobody was counted on them, set absent = \"zero\"");
        }
    }

    fn weekday_factors(&mut self, counts: &[Count]) -> Result<Option<[f64; 7]>> {
        let (spec, settings) = (self.spec, self.settings);
        let pattern = weekdays::pattern(counts);
        if let Some(is_wanted) = spec.weekday_effect {
            let lacking = || {
                self.fault(
                    "has too few daily counts to measure a weekday effect",
                    "give three weeks of them, or remove weekday_effect",
                )
            };
            return is_wanted
                .then(|| pattern.map(|pattern| pattern.factors).ok_or_else(lacking))
                .transpose();
        }
        let may_apply = settings.start_date.is_some() && spec.noise != Noise::Binomial;
        let Some(pattern) = pattern.filter(|pattern| pattern.is_clear && may_apply) else {
            return Ok(None);
        };
        let stages = settings.stages_of(&settings.policies[settings.fit_policy]);
        let has_rhythm = settings.layers.iter().any(|layer| layer.weekdays != Week::EVERY_DAY)
            || stages.iter().any(|stage| !stage.routine_tests.is_empty());
        if has_rhythm {
            self.warn("has a weekday pattern, which was left to the scenario's own weekly rhythm. If it comes from reporting, set weekday_effect = true");
            return Ok(None);
        }
        let (least, most) = pattern
            .factors
            .iter()
            .fold((1.0f64, 1.0f64), |ends, &factor| (ends.0.min(factor), ends.1.max(factor)));
        self.notes.readings.push(format!("observed.{} has a weekday pattern, from {least:.2} to {most:.2} times the mean, which is allowed for.", spec.name));
        Ok(Some(pattern.factors))
    }

    fn describe(&mut self, path: &str, hash: String, read: &Counts, counts: &[Count]) {
        let [first, last] = [counts[0].first, counts[counts.len() - 1].last];
        let missing = last - first + 1 - counts.iter().map(Count::days).sum::<Day>();
        let [first, last] = [first, last].map(|day| day_in_words(day, self.settings.start_date));
        let total: f64 = counts.iter().map(|count| count.value).sum();
        let contents = format!(
            "{}{} from {first} to {last}, which add up to {total}; {} missing",
            counted(counts.len(), "count", "counts"),
            if read.label.is_empty() { String::new() } else { format!(" of {}", read.label) },
            counted(missing as usize, "day", "days"),
        );
        self.notes.readings.push(read.reading.in_one_line(path, &contents));
        self.notes.warnings.extend(read.reading.warnings_about(path));
        self.notes.hashes.push((path.to_owned(), hash));
    }
}
