//! Weekdays with more reports than others.

use statrs::function::beta::beta_reg;

use crate::results::counts::Count;

/// A pattern is believed if chance would show one as strong this seldom.
const SIGNIFICANT: f64 = 1e-3;

pub struct Pattern {
    /// By the day's remainder on division by 7. They average 1.
    pub factors: [f64; 7],
    pub is_clear: bool,
}

/// `None` unless each weekday is twice the middle of seven complete daily counts.
pub fn pattern(counts: &[Count]) -> Option<Pattern> {
    let is_week = |week: &&[Count]| week[6].last - week[0].first == 6 && !week[6].is_incomplete;
    let beside_mean = |week: &[Count]| {
        (
            week[3].last as usize % 7,
            week[3].value,
            week.iter().map(|count| count.value).sum::<f64>() / 7.0,
        )
    };
    let days: Vec<_> =
        counts.windows(7).filter(is_week).map(beside_mean).filter(|day| day.2 > 0.0).collect();
    let mut factors = [0.0; 7];
    for (weekday, factor) in factors.iter_mut().enumerate() {
        let own = days.iter().filter(|day| day.0 == weekday);
        let (seen, expected) =
            own.clone().fold((0.0, 0.0), |sums, day| (sums.0 + day.1, sums.1 + day.2));
        // Half a report more, so that no weekday is ever impossible.
        *factor = (own.count() >= 2).then_some((seen + 0.5) / (expected + 0.5))?;
    }
    let mean = factors.iter().sum::<f64>() / 7.0;
    let factors = factors.map(|factor| factor / mean);
    // An F test, on square roots, which steady the scatter of counts.
    let scatter = |factors: [f64; 7]| -> f64 {
        days.iter()
            .map(|&(weekday, seen, mean)| (seen.sqrt() - (mean * factors[weekday]).sqrt()).powi(2))
            .sum()
    };
    let (left, spare) = (scatter(factors) / scatter([1.0; 7]), (days.len() - 7) as f64 * 6.0 / 7.0);
    Some(Pattern {
        factors,
        is_clear: left < 1.0 && beta_reg(spare / 2.0, 3.0, left) < SIGNIFICANT,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fitting::noise::Law;
    use crate::random::Key;

    fn growing(seed: u64, factors: [f64; 7]) -> Vec<Count> {
        let count = |day: i32| {
            let mean = 100.0 * 1.03f64.powi(day) * factors[day as usize % 7];
            let value = Law::NegativeBinomial { mean, dispersion: 100.0 }
                .draw(Key::from_seed(seed).with(day));
            Count { first: day, last: day, value, is_incomplete: false }
        };
        (1..=56).map(count).collect()
    }

    #[test]
    fn a_real_pattern_is_measured_and_growth_alone_is_not_taken_for_one() {
        let real = [0.7, 1.3, 1.1, 1.1, 1.0, 1.0, 0.8];
        let found = pattern(&growing(0, real)).unwrap();
        assert!(found.is_clear);
        assert!(
            found.factors.iter().zip(real).all(|(found, real)| (found / real - 1.0).abs() < 0.15)
        );
        let false_alarms =
            (0..1000).filter(|&seed| pattern(&growing(seed, [1.0; 7])).unwrap().is_clear);
        assert!(false_alarms.count() <= 10);
    }
}
