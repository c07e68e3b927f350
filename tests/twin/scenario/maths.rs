//! The few special functions that durations, `r0` and fitting need.

/// Stirling's series, after stepping up to where it is accurate.
pub fn ln_gamma(x: f64) -> f64 {
    if x < 20.0 {
        return ln_gamma(x + 1.0) - x.ln();
    }
    let correction = 1.0 / (12.0 * x) - 1.0 / (360.0 * x.powi(3)) + 1.0 / (1260.0 * x.powi(5));
    (x - 0.5) * x.ln() - x + 0.5 * std::f64::consts::TAU.ln() + correction
}

/// The chance that a gamma variable of scale 1 is below `x`, by its power series.
pub fn gamma_cdf(shape: f64, x: f64) -> f64 {
    if x > shape + 10.0 * shape.sqrt() + 40.0 {
        return 1.0; // The series would overflow.
    }
    let (mut term, mut sum, mut divisor) = (1.0, 1.0, shape);
    while term > sum * 1e-16 {
        divisor += 1.0;
        term *= x / divisor;
        sum += term;
    }
    (sum * (shape * x.ln() - x - ln_gamma(shape + 1.0)).exp()).min(1.0)
}

pub fn normal_cdf(z: f64) -> f64 {
    0.5 + 0.5 * z.signum() * gamma_cdf(0.5, z * z / 2.0)
}

/// The point between `low` and `high` at which `too_low` stops holding.
pub fn bisect(mut low: f64, mut high: f64, too_low: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        if too_low(middle) { low = middle } else { high = middle }
    }
    low
}

/// Power iteration on the matrix plus the identity. The matrix alone would oscillate if two groups
/// met only each other.
pub fn leading_eigenvalue(matrix: &[Vec<f64>]) -> f64 {
    let mut vector = vec![1.0; matrix.len()];
    let mut growth = 1.0;
    for _ in 0..2000 {
        let times = |row: &[f64]| row.iter().zip(&vector).map(|(a, b)| a * b).sum::<f64>();
        let next: Vec<f64> = matrix.iter().zip(&vector).map(|(row, v)| times(row) + v).collect();
        growth = next.iter().copied().fold(0.0, f64::max);
        if next.iter().zip(&vector).all(|(next, v)| (next / growth - v).abs() < 1e-14) {
            break;
        }
        vector = next.iter().map(|v| v / growth).collect();
    }
    growth - 1.0
}
