//! The standard normal law.

use statrs::function::erf::erfc_inv;

/// The value with this chance below it.
pub fn score_of(level: f64) -> f64 {
    -std::f64::consts::SQRT_2 * erfc_inv(2.0 * level.clamp(1e-15, 1.0 - 1e-15))
}

/// The log of the sum of the exponentials.
pub fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let greatest = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    if greatest == f64::NEG_INFINITY {
        return greatest;
    }
    greatest + libm::log(logs.map(|log| libm::exp(log - greatest)).sum())
}
