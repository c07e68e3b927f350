//! What a search minimises, and what it must keep to.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, Normal};

use crate::engines::outcome::Outcome;
use crate::error::{Error, Result, suggest};
use crate::results::Summary;
use crate::results::statistics::quantile;
use crate::scenario::{Group, Settings};

/// Runs that misjudge a statistic by more than this share are too few to be trusted.
pub const MOST_MISJUDGED: f64 = 0.2;

/// One-sided 95% confidence.
const SURE_ERRORS: f64 = 1.645;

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

    pub fn is_share(&self) -> bool {
        self.outcome.is_share()
    }

    /// With fewer runs, a quantile's 95% interval reaches beyond them all.
    pub fn fewest_runs(&self) -> usize {
        self.level.map_or(0, |level| {
            (libm::log(0.025) / libm::log(level.max(1.0 - level))).ceil() as usize
        })
    }

    /// To steer by, and never to report: where the runs are too few to see so far into the upper
    /// tail, the normal law may raise their own quantile.
    pub fn guess(&self, values: impl Iterator<Item = f64> + Clone) -> Estimate {
        let seen = self.estimate(values.clone());
        let known = values.filter(|value| !value.is_nan());
        let count = known.clone().count() as f64;
        let is_unseen = |level: &f64| *level > 0.5 && count > 1.0 && count * (1.0 - level) < 1.0;
        let Some(level) = self.level.filter(is_unseen) else { return seen };
        let (summary, z) = (Summary::of(known), Normal::standard().inverse_cdf(level));
        Estimate {
            value: seen.value.max(summary.mean + z * summary.sd),
            se: summary.se * (1.0 + z * z / 2.0).sqrt(),
        }
    }

    /// One value has no spread to measure, and gets an error of 0.
    pub fn estimate(&self, values: impl Iterator<Item = f64>) -> Estimate {
        let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
        let (summary, count) = (Summary::of(values.iter().copied()), values.len() as f64);
        let Some(level) = self.level.filter(|_| values.len() > 1) else {
            return Estimate { value: summary.mean, se: summary.se.max(0.0) };
        };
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
        if scale != 1.0 && !statistic.is_share() {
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

    pub fn is_upper(&self) -> bool {
        self.sign > 0.0
    }

    pub fn allows(&self, value: f64) -> bool {
        self.shortfall(Estimate { value, se: 0.0 }, 0.0) == 0.0
    }

    /// Whether it is an upper limit so high that it rules out nothing.
    pub fn is_idle(&self, settings: &Settings, population: u32) -> bool {
        let reinfects = settings.can_reinfect();
        let (disease, groups) = (&settings.disease, &settings.groups);
        let never = |usual: f64, own: fn(&Group) -> Option<f64>| {
            usual == 0.0 && groups.iter().all(|group| own(group) <= Some(0.0))
        };
        let most = match self.statistic.outcome {
            Outcome::Deaths
                if never(disease.fatality.get(), |group| Some(group.fatality?.get())) =>
            {
                0.0
            }
            Outcome::Symptomatic | Outcome::SymptomaticDays
                if never(disease.symptomatic.get(), |group| Some(group.symptomatic?.get())) =>
            {
                0.0
            }
            Outcome::Hospitalised | Outcome::HospitalDays | Outcome::PeakInHospital
                if disease.hospital.is_none() =>
            {
                0.0
            }
            // People can be infected twice, but hardly five times over.
            Outcome::InfectedShare if reinfects => 5.0,
            _ if self.statistic.is_share() => 1.0,
            Outcome::Infected | Outcome::Symptomatic | Outcome::Hospitalised if !reinfects => {
                population.into()
            }
            Outcome::Deaths | Outcome::PeakActive | Outcome::PeakInHospital => population.into(),
            _ => f64::INFINITY,
        };
        self.is_upper() && self.limit >= most
    }

    /// What was probably meant, if the limit seems to be in the wrong unit.
    pub fn slip(&self, settings: &Settings) -> Option<String> {
        let Self { text, limit, statistic, .. } = self;
        if statistic.is_share() && self.is_idle(settings, 0) && !text.ends_with('%') {
            let percent = limit * 100.0;
            return Some(format!(
                "{text} sets a limit of {percent}%. If you mean {limit}%, write {text}%"
            ));
        }
        (statistic.outcome == Outcome::Infected && *limit > 0.0 && *limit < 1.0).then(|| {
            let meant = text.replacen("infected", "infected_share", 1);
            format!("{text} allows less than one person. If you mean a share, write {meant}")
        })
    }

    /// How far inside the limit a value is, as a share of the limit.
    pub fn slack(&self, value: f64) -> f64 {
        self.sign * (self.limit - value) / self.scale()
    }

    fn scale(&self) -> f64 {
        if self.limit == 0.0 { 1.0 } else { self.limit.abs() }
    }

    /// Whether these values meet it with 95% confidence. For a quantile that is a count of the runs
    /// beyond the limit, which holds however skewed they are.
    pub fn is_surely_met(&self, values: impl Iterator<Item = f64>) -> bool {
        let values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
        let estimate = self.statistic.estimate(values.iter().copied());
        let Some(level) = self.statistic.level.filter(|_| values.len() > 1) else {
            return self.shortfall(estimate, SURE_ERRORS) == 0.0;
        };
        let is_beyond = |&&value: &&f64| self.shortfall(Estimate { value, se: 0.0 }, 0.0) > 0.0;
        let beyond = values.iter().filter(is_beyond).count() as u64;
        let allowed = if self.sign > 0.0 { 1.0 - level } else { level };
        self.shortfall(estimate, 0.0) == 0.0
            && Binomial::new(allowed, values.len() as u64).is_ok_and(|law| law.cdf(beyond) <= 0.05)
    }

    /// 0 if the estimate, moved this many errors the wrong way, meets the limit; otherwise by how
    /// much it misses, as a share of the limit.
    pub fn shortfall(&self, estimate: Estimate, errors: f64) -> f64 {
        let excess = self.sign * (estimate.value - self.limit) + errors * estimate.se;
        match excess {
            _ if excess.is_nan() => f64::INFINITY,
            _ if excess < 0.0 || (excess == 0.0 && self.allows_equal) => 0.0,
            _ => (excess / self.scale()).max(f64::MIN_POSITIVE),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantile_is_sure_only_when_the_count_of_runs_beyond_it_says_so() {
        let is_sure = |text: &str, within: usize, beyond: usize| {
            let values =
                [vec![5.0; within], vec![if text.contains('<') { 9.0 } else { 1.0 }; beyond]];
            Constraint::parse(text).unwrap().is_surely_met(values.concat().into_iter())
        };
        // Wilks' sample sizes for 95% with 95% confidence are 59, and 93 with one run beyond.
        for text in ["infected.q95<6", "infected.q05>4"] {
            assert!(is_sure(text, 59, 0) && !is_sure(text, 58, 0));
            assert!(is_sure(text, 92, 1) && !is_sure(text, 91, 1));
        }
    }
}
