//! What a search minimises, and what it must keep to.

use statrs::distribution::{ContinuousCDF, Normal};

use crate::engines::outcome::Outcome;
use crate::error::{Error, Result, suggest};
use crate::results::Summary;
use crate::results::statistics::quantile;

/// Runs that misjudge a statistic by more than this share are too few to be trusted.
pub const MOST_MISJUDGED: f64 = 0.2;

/// An outcome's mean, or one of its quantiles: `cost`, `infected_share.q95`.
#[derive(Debug, Clone)]
pub struct Statistic {
    pub text: String,
    pub outcome: Outcome,
    pub level: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub se: f64,
}

impl Statistic {
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let (name, statistic) = text.split_once('.').unwrap_or((text, "mean"));
        let unknown = || {
            Error::input(format!("`{name}` is not an outcome"))
                .remedy(suggest(name, Outcome::ALL.iter().map(|outcome| outcome.name())))
        };
        let percent = statistic
            .strip_prefix('q')
            .and_then(|digits| digits.parse::<f64>().ok())
            .filter(|percent| *percent > 0.0 && *percent < 100.0);
        let level = match (statistic, percent) {
            ("mean", _) => None,
            ("median", _) => Some(0.5),
            (_, Some(percent)) => Some(percent / 100.0),
            _ => {
                return Err(Error::input(format!("`{statistic}` is not a statistic"))
                    .remedy("use mean, median, or a quantile such as q95"));
            }
        };
        Ok(Self {
            text: text.to_owned(),
            outcome: Outcome::named(name).ok_or_else(unknown)?,
            level,
        })
    }

    /// One value has no spread to measure, and gets an error of 0.
    pub fn estimate(&self, values: impl Iterator<Item = f64>) -> Estimate {
        let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
        let (summary, count) = (Summary::of(values.iter().copied()), values.len() as f64);
        let Some(level) = self.level.filter(|_| values.len() > 1) else {
            return Estimate { value: summary.mean, se: summary.se.max(0.0) };
        };
        if count * level.min(1.0 - level) < 1.0 {
            // Too few runs to see this far into the tail, so the normal law stands in.
            let z = Normal::standard().inverse_cdf(level);
            return Estimate {
                value: summary.mean + z * summary.sd,
                se: summary.se * (1.0 + z * z / 2.0).sqrt(),
            };
        }
        // The rank of the true quantile is binomial; two of its SDs each way span four errors.
        values.sort_by(f64::total_cmp);
        let spread = 2.0 * (level * (1.0 - level) / count).sqrt();
        let (low, high) = ((level - spread).max(0.0), (level + spread).min(1.0));
        Estimate {
            value: quantile(&values, level),
            se: (quantile(&values, high) - quantile(&values, low)) / (high - low) * spread / 2.0,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Constraint {
    pub text: String,
    pub statistic: Statistic,
    pub limit: f64,
    /// 1 for an upper limit, -1 for a lower one.
    sign: f64,
    allows_equal: bool,
}

impl Constraint {
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = || {
            Error::input("this is not a constraint").remedy(
                "write one such as 'infected_share.q95<0.05' or 'labour_lost<=10%', in quotes",
            )
        };
        let at = text.find(['<', '>']).ok_or_else(malformed)?;
        let limit = text[at + 1..].trim_start_matches('=').trim();
        let (digits, scale) =
            limit.strip_suffix('%').map_or((limit, 1.0), |digits| (digits, 100.0));
        let limit = digits
            .trim()
            .replace('_', "")
            .parse::<f64>()
            .ok()
            .filter(|limit| limit.is_finite())
            .ok_or_else(malformed)?
            / scale;
        let statistic = Statistic::parse(&text[..at])?;
        if scale != 1.0
            && ![Outcome::InfectedShare, Outcome::LabourLost, Outcome::StillGoing]
                .contains(&statistic.outcome)
        {
            return Err(Error::input(format!("`{}` is not a share", statistic.outcome.name()))
                .remedy("give a plain number, or use infected_share"));
        }
        let sign = if text[at..].starts_with('<') { 1.0 } else { -1.0 };
        Ok(Self {
            text: text.trim().to_owned(),
            statistic,
            limit,
            sign,
            allows_equal: text[at + 1..].starts_with('='),
        })
    }

    /// 0 if the estimate, moved this many errors the wrong way, meets the limit; otherwise by how
    /// much it misses, as a share of the limit.
    pub fn shortfall(&self, estimate: Estimate, errors: f64) -> f64 {
        let excess = self.sign * (estimate.value - self.limit) + errors * estimate.se;
        match excess {
            _ if excess.is_nan() => f64::INFINITY,
            _ if excess < 0.0 || (excess == 0.0 && self.allows_equal) => 0.0,
            _ => (excess / if self.limit == 0.0 { 1.0 } else { self.limit.abs() })
                .max(f64::MIN_POSITIVE),
        }
    }
}
