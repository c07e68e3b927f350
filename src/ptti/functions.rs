//! The functions that an expression may call: a few of Python's, and NumPy's random ones.

use std::f64::consts::{PI, TAU};

use rand_distr::{self as laws, Distribution};

use crate::error::{Error, Result, suggest};
use crate::random::Stream;

/// Bounds the samplers that loop, whatever their arguments.
const MOST_TRIES: usize = 100_000;

#[derive(Debug, Clone, Copy)]
pub struct Function {
    name: &'static str,
    /// `name` or `name=default`, separated by spaces; `...` is any number of values.
    signature: &'static str,
    body: Body,
}

#[derive(Debug, Clone, Copy)]
enum Body {
    Pure(fn(&[f64]) -> f64),
    Random(fn(&[f64], &mut Stream) -> f64),
}

const fn pure(name: &'static str, signature: &'static str, body: fn(&[f64]) -> f64) -> Function {
    Function { name, signature, body: Body::Pure(body) }
}

const fn random(
    name: &'static str,
    signature: &'static str,
    body: fn(&[f64], &mut Stream) -> f64,
) -> Function {
    Function { name, signature, body: Body::Random(body) }
}

fn draw<E>(law: std::result::Result<impl Distribution<f64>, E>, stream: &mut Stream) -> f64 {
    law.map_or(f64::NAN, |law| law.sample(stream))
}

/// Uniform on (0, 1).
fn unit(stream: &mut Stream) -> f64 {
    laws::Open01.sample(stream)
}

fn exponential(stream: &mut Stream) -> f64 {
    laws::Exp1.sample(stream)
}

fn normal(stream: &mut Stream) -> f64 {
    laws::StandardNormal.sample(stream)
}

fn gamma(shape: f64, scale: f64, stream: &mut Stream) -> f64 {
    draw(laws::Gamma::new(shape, scale), stream)
}

fn poisson(mean: f64, stream: &mut Stream) -> f64 {
    if mean == 0.0 { 0.0 } else { draw(laws::Poisson::new(mean), stream) }
}

/// The value, if the arguments are valid.
fn given(valid: bool, value: f64) -> f64 {
    if valid { value } else { f64::NAN }
}

fn whole_between(low: f64, before: f64, stream: &mut Stream) -> f64 {
    given(before > low, (low + (before - low) * unit(stream)).floor())
}

fn noncentral_chisquare(df: f64, shift: f64, stream: &mut Stream) -> f64 {
    gamma(df / 2.0 + poisson(shift / 2.0, stream), 2.0, stream)
}

fn hypergeometric(a: &[f64], stream: &mut Stream) -> f64 {
    let good_drawn = |good: f64, drawn: usize| {
        good + f64::from(unit(stream) * (a[0] + a[1] - drawn as f64) < a[0] - good)
    };
    given(
        a[2] <= (a[0] + a[1]).min(MOST_TRIES as f64),
        (0..(a[2] as usize).min(MOST_TRIES)).fold(0.0, good_drawn),
    )
}

fn von_mises(a: &[f64], stream: &mut Stream) -> f64 {
    let mut angles =
        std::iter::repeat_with(|| (TAU * unit(stream) - PI, unit(stream))).take(MOST_TRIES);
    let accepted =
        angles.find(|(angle, height)| *height < libm::exp(a[1] * (libm::cos(*angle) - 1.0)));
    accepted
        .map_or(f64::NAN, |(angle, _)| given(a[1] >= 0.0, (a[0] + angle + PI).rem_euclid(TAU) - PI))
}

/// A geometric number whose chance is itself random (Kemp 1981).
fn log_series(a: &[f64], stream: &mut Stream) -> f64 {
    let failure = 1.0 - libm::pow(1.0 - a[0], unit(stream));
    given(a[0] > 0.0 && a[0] < 1.0, (1.0 - exponential(stream) / libm::log(failure)).floor())
}

const FUNCTIONS: &[Function] = &[
    pure("abs", "x", |a| a[0].abs()),
    pure("exp", "x", |a| libm::exp(a[0])),
    pure("float", "x", |a| a[0]),
    pure("int", "x", |a| a[0].trunc()),
    pure("log", "x", |a| libm::log(a[0])),
    pure("max", "...", |a| a.iter().copied().fold(f64::NEG_INFINITY, f64::max)),
    pure("min", "...", |a| a.iter().copied().fold(f64::INFINITY, f64::min)),
    pure("pow", "base exp", |a| libm::pow(a[0], a[1])),
    pure("round", "number ndigits=0", |a| {
        (a[0] * libm::exp10(a[1])).round_ties_even() / libm::exp10(a[1])
    }),
    pure("sqrt", "x", |a| a[0].sqrt()),
    pure("sum", "...", |a| a.iter().sum()),
    random("beta", "a b", |a, s| draw(laws::Beta::new(a[0], a[1]), s)),
    random("binomial", "n p", |a, s| {
        given(
            (0.0..1e15).contains(&a[0]),
            laws::Binomial::new((a[0] as u64).min(1 << 50), a[1])
                .map_or(f64::NAN, |law| law.sample(s) as f64),
        )
    }),
    random("chisquare", "df", |a, s| gamma(a[0] / 2.0, 2.0, s)),
    random("choice", "...", |a, s| a[s.draw().below(a.len() as u32) as usize]),
    random("exponential", "scale=1", |a, s| given(a[0] >= 0.0, a[0] * exponential(s))),
    random("f", "dfnum dfden", |a, s| draw(laws::FisherF::new(a[0], a[1]), s)),
    random("gamma", "shape scale=1", |a, s| gamma(a[0], a[1], s)),
    random("geometric", "p", |a, s| {
        given(a[0] > 0.0, (1.0 - exponential(s) / libm::log1p(-a[0])).floor())
    }),
    random("gumbel", "loc=0 scale=1", |a, s| draw(laws::Gumbel::new(a[0], a[1]), s)),
    random("hypergeometric", "ngood nbad nsample", hypergeometric),
    random("laplace", "loc=0 scale=1", |a, s| {
        given(a[1] >= 0.0, a[0] + a[1] * (exponential(s) - exponential(s)))
    }),
    random("logistic", "loc=0 scale=1", |a, s| {
        given(a[1] >= 0.0, a[0] + a[1] * libm::log(1.0 / unit(s) - 1.0))
    }),
    random("lognormal", "mean=0 sigma=1", |a, s| {
        given(a[1] >= 0.0, libm::exp(a[0] + a[1] * normal(s)))
    }),
    random("logseries", "p", log_series),
    random("negative_binomial", "n p", |a, s| {
        if a[1] == 1.0 { 0.0 } else { poisson(gamma(a[0], 1.0 / a[1] - 1.0, s), s) }
    }),
    random("noncentral_chisquare", "df nonc", |a, s| noncentral_chisquare(a[0], a[1], s)),
    random("noncentral_f", "dfnum dfden nonc", |a, s| {
        noncentral_chisquare(a[0], a[2], s) / a[0] / gamma(a[1] / 2.0, 2.0 / a[1], s)
    }),
    random("normal", "loc=0 scale=1", |a, s| given(a[1] >= 0.0, a[0] + a[1] * normal(s))),
    random("pareto", "a", |a, s| given(a[0] > 0.0, libm::expm1(exponential(s) / a[0]))),
    random("poisson", "lam=1", |a, s| poisson(a[0], s)),
    random("power", "a", |a, s| given(a[0] > 0.0, libm::pow(unit(s), 1.0 / a[0]))),
    random("rand", "", |_, s| unit(s)),
    random("randint", "low high=inf", |a, s| {
        if a[1].is_infinite() { whole_between(0.0, a[0], s) } else { whole_between(a[0], a[1], s) }
    }),
    random("randn", "", |_, s| normal(s)),
    random("random_integers", "low high=inf", |a, s| {
        if a[1].is_infinite() {
            whole_between(1.0, a[0] + 1.0, s)
        } else {
            whole_between(a[0], a[1] + 1.0, s)
        }
    }),
    random("random_sample", "", |_, s| unit(s)),
    random("rayleigh", "scale=1", |a, s| given(a[0] >= 0.0, a[0] * (2.0 * exponential(s)).sqrt())),
    random("standard_cauchy", "", |_, s| normal(s) / normal(s)),
    random("standard_exponential", "", |_, s| exponential(s)),
    random("standard_gamma", "shape", |a, s| gamma(a[0], 1.0, s)),
    random("standard_normal", "", |_, s| normal(s)),
    random("standard_t", "df", |a, s| draw(laws::StudentT::new(a[0]), s)),
    random("triangular", "left mode right", |a, s| {
        draw(laws::Triangular::new(a[0], a[2], a[1]), s)
    }),
    random("uniform", "low=0 high=1", |a, s| a[0] + (a[1] - a[0]) * unit(s)),
    random("vonmises", "mu kappa", von_mises),
    random("wald", "mean scale", |a, s| draw(laws::InverseGaussian::new(a[0], a[1]), s)),
    random("weibull", "a", |a, s| given(a[0] > 0.0, libm::pow(exponential(s), 1.0 / a[0]))),
    random("zipf", "a", |a, s| draw(laws::Zeta::new(a[0]), s)),
];

impl Function {
    pub fn named(name: &str) -> Result<Self> {
        FUNCTIONS.iter().find(|function| function.name == name).copied().ok_or_else(|| {
            let remedy = if ["dirichlet", "multinomial", "multivariate_normal"].contains(&name) {
                "it gives several numbers, and a parameter is one; use a function that gives one"
                    .to_owned()
            } else {
                suggest(name, FUNCTIONS.iter().map(|function| function.name))
            };
            Error::input(format!("`{name}` is not a function that an expression may call"))
                .remedy(remedy)
        })
    }

    pub fn takes_list(&self) -> bool {
        self.signature == "..."
    }

    pub fn is_random(&self) -> bool {
        matches!(self.body, Body::Random(_))
    }

    /// Puts the arguments in order, with their defaults. Also gives the function that is meant.
    pub fn bind<T>(
        self,
        positional: Vec<T>,
        mut named: Vec<(&str, T)>,
        is_list: bool,
        number: fn(f64) -> T,
    ) -> Result<(Self, Vec<T>)> {
        let misfit = || {
            Error::input(format!("`{}` has the wrong arguments", self.name)).remedy(format!(
                "write {}({})",
                self.name,
                self.signature.replace(' ', ", ")
            ))
        };
        if self.name == "choice" && !is_list {
            return Self::named("randint")?.bind(positional, named, false, number);
        }
        if self.takes_list() {
            return if positional.is_empty() || !named.is_empty() {
                Err(misfit())
            } else {
                Ok((self, positional))
            };
        }
        let mut positional = positional.into_iter();
        let mut arguments = Vec::new();
        for parameter in self.signature.split_whitespace() {
            let (name, default) = parameter.split_once('=').unwrap_or((parameter, ""));
            let by_name = || {
                named
                    .iter()
                    .position(|(keyword, _)| *keyword == name)
                    .map(|index| named.remove(index).1)
            };
            arguments.push(
                positional
                    .next()
                    .or_else(by_name)
                    .or_else(|| default.parse().ok().map(number))
                    .ok_or_else(misfit)?,
            );
        }
        if positional.next().is_some() || !named.is_empty() {
            Err(misfit())
        } else {
            Ok((self, arguments))
        }
    }

    pub fn call(&self, arguments: &[f64], stream: &mut Stream) -> f64 {
        let is_optional = |value: &f64| *value == f64::INFINITY && self.signature.ends_with("=inf");
        match self.body {
            _ if arguments.iter().any(|value| value.is_nan()) => f64::NAN,
            Body::Pure(body) => body(arguments),
            Body::Random(_)
                if arguments.iter().any(|value| value.abs() > 1e15 && !is_optional(value)) =>
            {
                f64::NAN
            }
            Body::Random(body) => body(arguments, stream),
        }
    }
}
