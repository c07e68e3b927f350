//! Turns numbers filed under days into counts that each cover some days.

use jiff::civil::{Date, Weekday};

use crate::files::counts::{Period, date_of_day};
use crate::results::counts::Count;
use crate::scenario::Day;

/// A first running total this many times the next rises holds cases from before the series.
const BACKLOG: (f64, f64) = (5.0, 20.0);

/// A running total that falls to under this share of the one before has fallen far.
const DIP: f64 = 0.75;

/// Numbers by day of the run, in order. `None` is a blank.
pub type Filed = Vec<(Day, Option<f64>)>;

fn count(first: Day, last: Day, value: f64) -> Count {
    Count { first, last, value, is_incomplete: false }
}

/// For rows that do not say what they cover: weeks, if all are whole weeks apart. Also gives
/// whether that was a guess between a week's two ends.
pub fn guess_period(filed: &Filed, start_date: Option<Date>) -> (Period, bool) {
    let gaps: Vec<Day> = filed.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
    if !gaps.contains(&7) || gaps.iter().any(|gap| gap % 7 != 0) {
        return (Period::Day, false);
    }
    let first = filed[0].0;
    let ends_week = match start_date {
        Some(start) => date_of_day(start, first).weekday() != Weekday::Monday,
        None => first.rem_euclid(7) != 1,
    };
    (
        if ends_week { Period::WeekEnding } else { Period::WeekStarting },
        start_date.is_some() || first % 7 > 1,
    )
}

/// The first and last day that a row filed under `day` covers.
pub fn span(day: Day, period: Period) -> (Day, Day) {
    match period {
        Period::Day => (day, day),
        Period::WeekStarting => (day, day + 6),
        Period::WeekEnding => (day - 6, day),
    }
}

/// Makes each day or week from `first` through `last` that has no row a zero.
pub fn fill_with_zeros(filed: &mut Filed, period: Period, (first, last): (Day, Day)) {
    let (step, anchor) = (if period == Period::Day { 1 } else { 7 }, filed[0].0);
    let is_absent = |day: &Day| {
        (day - anchor) % step == 0 && filed.binary_search_by_key(day, |row| row.0).is_err()
    };
    let zeros: Filed = (first..=last).filter(is_absent).map(|day| (day, Some(0.0))).collect();
    filed.extend(zeros);
    filed.sort_by_key(|row| row.0);
}

pub fn plain(filed: &Filed, period: Period) -> Vec<Count> {
    let of_row = |&(day, value): &(Day, Option<f64>)| {
        let (first, last) = span(day, period);
        Some(count(first, last, value?))
    };
    filed.iter().filter_map(of_row).collect()
}

/// Blanks each running total that falls far and is back at the next, which is a slip and not a
/// correction. Gives their days.
pub fn blank_dips(filed: &mut Filed) -> Vec<Day> {
    let totals: Vec<(Day, f64)> =
        filed.iter().filter_map(|&(day, total)| Some((day, total?))).collect();
    let is_dip =
        |three: &&[(Day, f64)]| three[1].1 < DIP * three[0].1 - 2.0 && three[2].1 >= three[0].1;
    let days: Vec<Day> = totals.windows(3).filter(is_dip).map(|three| three[1].0).collect();
    filed.iter_mut().filter(|row| days.contains(&row.0)).for_each(|row| row.1 = None);
    days
}

/// The rises of running totals, which start from 0 before day 1. Also gives a first total that was
/// set aside as a backlog.
pub fn rises(filed: &Filed, period: Period) -> (Vec<Count>, Option<f64>) {
    let mut before = (0, 0.0);
    let rise = |total: Count| {
        let (day, earlier) = std::mem::replace(&mut before, (total.last, total.value));
        count((day + 1).min(total.last), total.last, total.value - earlier)
    };
    let mut rises: Vec<Count> = plain(filed, period).into_iter().map(rise).collect();
    let rate = |count: &Count| count.value / f64::from(count.days());
    let next = rises.iter().skip(1).take(7).map(rate).reduce(f64::max);
    let is_backlog =
        |next: f64| rises[0].last >= 1 && rate(&rises[0]) > BACKLOG.0 * next + BACKLOG.1;
    let backlog = next.is_some_and(is_backlog).then(|| rises.remove(0).value);
    (rises, backlog)
}

/// Joins each negative count with those just before it. Gives their days, and whether any could not
/// be covered and was left out with them.
pub fn absorb_corrections(counts: &mut Vec<Count>) -> (Vec<Day>, bool) {
    let (mut corrections, mut is_uncovered) = (Vec::new(), false);
    for mut joined in std::mem::take(counts) {
        corrections.extend((joined.value < 0.0).then_some(joined.last));
        while let Some(earlier) =
            counts.pop_if(|earlier| joined.value < 0.0 && earlier.last + 1 == joined.first)
        {
            joined = count(earlier.first, joined.last, earlier.value + joined.value);
        }
        if joined.value < 0.0 { is_uncovered = true } else { counts.push(joined) }
    }
    (corrections, is_uncovered)
}

/// How many of the last counts look as if they will still rise.
pub fn likely_incomplete(counts: &[Count]) -> usize {
    // A rise that ends in a cliff.
    let is_cliff = |&after: &usize| match counts[..counts.len().saturating_sub(after)] {
        [.., first, _, top] => {
            top.value >= first.value.max(15.0)
                && counts[counts.len() - after..].iter().all(|count| count.value < 0.6 * top.value)
                && counts[counts.len() - 1].value < 0.2 * top.value
        }
        _ => false,
    };
    let is_short = counts.len() < 21;
    (1..=2).filter(|_| is_short).find(is_cliff).unwrap_or_else(|| below_last_week(counts))
}

/// How many of the last daily counts are far below those of a week before, when the earlier are not.
fn below_last_week(counts: &[Count]) -> usize {
    let ratio = |back: usize| {
        let [now, then] =
            [1, 8].map(|offset| counts.len().checked_sub(back + offset).map(|index| counts[index]));
        let (now, then) =
            now.zip(then).filter(|(now, then)| now.last - then.first == 7 && then.value >= 20.0)?;
        Some(now.value / then.value)
    };
    let usual = (5..12).map(ratio).sum::<Option<f64>>().map_or(0.0, |sum| sum / 7.0);
    let is_low = |back, share: f64| ratio(back).is_some_and(|ratio| ratio < share * usual.min(1.0));
    if is_low(0, 0.3) { (0..5).take_while(|&back| is_low(back, 0.8)).count() } else { 0 }
}
