//! Observed counts, and their chance given a run. Weighting whole runs by it is a fit.

use super::scenario::{Scenario, chosen_groups, durations::Duration, keys::Keys, maths::ln_gamma};
use super::{Day, run::Run};

pub struct Fit {
    /// The policy in force through today.
    pub policy: String,
    /// The last day with a count, or 0 if there is none.
    pub today: Day,
    tables: Vec<Observed>,
}

/// One `[observed.NAME]` table.
struct Observed {
    /// Oldest first.
    counts: Vec<Count>,
    /// A count with any day after this is a lower limit.
    complete_until: Day,
    series: String,
    groups: Vec<usize>,
    reported: f64,
    delay_days: Duration,
    background: f64,
    noise: Noise,
}

struct Count {
    /// Those that it covers, in order.
    days: Vec<Day>,
    value: i64,
}

enum Noise {
    NegativeBinomial { dispersion: f64 },
    Poisson,
    Binomial,
}

impl Fit {
    pub fn read(top: &mut Keys, scenario: &Scenario, baseline: String) -> Fit {
        let tables: Vec<_> =
            top.named("observed").map(|keys| Observed::read(keys, scenario)).collect();
        let today = tables.iter().flat_map(|table| &table.counts).map(Count::last_day).max();
        let today = today.unwrap_or(0);
        assert!(today <= scenario.days, "the counts go on past `days`");
        Fit { policy: top.table("fit").text("policy").unwrap_or(baseline), today, tables }
    }

    /// Of all the counts, given a run that has lived through today.
    pub fn ln_chance(&self, run: &Run) -> f64 {
        self.tables.iter().map(|table| table.ln_chance(run)).sum()
    }
}

impl Count {
    fn last_day(&self) -> Day {
        *self.days.last().unwrap()
    }
}

impl Observed {
    fn read(mut keys: Keys, scenario: &Scenario) -> Observed {
        let counts = join_corrections(read_counts(&mut keys));
        let last_day = counts.last().expect("a count").last_day();
        let delay_days = keys.duration_or("delay_days", 0.0);
        let name = keys.text("noise").unwrap_or("negative-binomial".into());
        let noise = match (name.as_str(), keys.number("dispersion")) {
            ("negative-binomial", Some(dispersion)) => Noise::NegativeBinomial { dispersion },
            ("negative-binomial", None) if counts.len() < 3 => Noise::Poisson,
            ("negative-binomial", None) => panic!("the twin cannot fit `dispersion`"),
            ("poisson", _) => Noise::Poisson,
            ("binomial", _) if delay_days.is_fixed() => Noise::Binomial,
            ("binomial", _) => panic!("binomial noise needs a fixed delay"),
            _ => panic!("the twin does not support `{name}` noise"),
        };
        Observed {
            counts,
            complete_until: last_day - keys.days("incomplete_days").unwrap_or(0),
            series: keys.text("series").expect("`series`"),
            groups: chosen_groups(&scenario.groups, keys.names("groups")),
            reported: keys.or("reported", 1.0),
            delay_days,
            background: keys.or("background", 0.01),
            noise,
        }
    }

    fn ln_chance(&self, run: &Run) -> f64 {
        let values = run.series(&self.series, &self.groups);
        let arriving_on = |&day: &Day| -> f64 {
            (0..=day)
                .map(|from| values[from as usize] * self.delay_days.chance_of(day - from))
                .sum()
        };
        let of_count = |count: &Count| {
            let arrivals = count.days.iter().map(arriving_on).sum();
            let background = self.background * count.days.len() as f64;
            let ln_exactly = |value| self.ln_exactly(value, arrivals, background);
            match count.last_day() > self.complete_until {
                true => ln_at_least(count.value, ln_exactly),
                false => ln_exactly(count.value),
            }
        };
        self.counts.iter().map(of_count).sum()
    }

    fn ln_exactly(&self, value: i64, arrivals: f64, background: f64) -> f64 {
        let (y, mean) = (value as f64, self.reported * arrivals + background);
        match self.noise {
            Noise::NegativeBinomial { dispersion: k } => {
                ln_gamma(y + k) - ln_gamma(k) - ln_factorial(y) - k * (mean / k).ln_1p()
                    + ln_power(mean / (mean + k), y)
            }
            Noise::Poisson => ln_poisson(y, mean),
            Noise::Binomial => {
                // Over the number who are real, with the background making up the rest.
                let real = (0..=value.min(arrivals as i64)).map(|real| real as f64);
                let ln_split = |real: f64| {
                    ln_binomial(real, arrivals, self.reported) + ln_poisson(y - real, background)
                };
                real.map(ln_split).fold(f64::NEG_INFINITY, ln_add)
            }
        }
    }
}

fn read_counts(keys: &mut Keys) -> Vec<Count> {
    if let Some(total) = keys.number("total") {
        let until = keys.days("until").expect("`until`");
        return vec![Count { days: (0..=until).collect(), value: total as i64 }];
    }
    let first_day = keys.days("first_day").unwrap_or(1);
    assert!(first_day >= 1, "the twin does not support counts from before day 1");
    let is_cumulative = keys.flag("cumulative", false);
    let written = (first_day..).zip(keys.numbers_or_blanks("counts").expect("`counts`"));
    let mut counts = Vec::new();
    let (mut previous_day, mut previous_value) = (0, 0);
    for (day, value) in written.filter_map(|(day, value)| Some((day, value? as i64))) {
        counts.push(match is_cumulative {
            true => {
                Count { days: (previous_day + 1..=day).collect(), value: value - previous_value }
            }
            false => Count { days: vec![day], value },
        });
        (previous_day, previous_value) = (day, value);
    }
    counts
}

/// A negative count takes in those before it until it is no longer negative.
fn join_corrections(counts: Vec<Count>) -> Vec<Count> {
    let mut joined: Vec<Count> = Vec::new();
    for mut count in counts {
        while count.value < 0 {
            let before = joined.pop().expect("enough counts to cover a correction");
            count = Count {
                days: [before.days, count.days].concat(),
                value: before.value + count.value,
            };
        }
        joined.push(count);
    }
    joined
}

fn ln_at_least(limit: i64, ln_exactly: impl Fn(i64) -> f64) -> f64 {
    let below: f64 = (0..limit).map(|value| ln_exactly(value).exp()).sum();
    if below < 0.999 {
        return (-below).ln_1p();
    }
    // Subtraction would lose a thin tail, so add it up until its terms no longer matter.
    let first = ln_exactly(limit);
    let later = (limit + 1..).map(ln_exactly).take_while(|&term| term > first - 40.0);
    later.fold(first, ln_add)
}

fn ln_poisson(count: f64, mean: f64) -> f64 {
    ln_power(mean, count) - mean - ln_factorial(count)
}

fn ln_binomial(count: f64, trials: f64, chance: f64) -> f64 {
    let ln_ways = ln_factorial(trials) - ln_factorial(count) - ln_factorial(trials - count);
    ln_ways + ln_power(chance, count) + ln_power(1.0 - chance, trials - count)
}

fn ln_factorial(count: f64) -> f64 {
    ln_gamma(count + 1.0)
}

/// Takes 0 to the power of 0 as 1.
fn ln_power(base: f64, power: f64) -> f64 {
    if power == 0.0 { 0.0 } else { power * base.ln() }
}

/// The logarithm of the sum of two numbers, given theirs.
fn ln_add(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
}
