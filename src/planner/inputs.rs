//! What a planner knows, some of it only as ranges, and the worst case that follows from it.

use crate::error::{Error, Result};
use crate::planner::formulas::{DISEASES, Plan, Prices, Setting};
use crate::report::numbers::percent;

/// The least and the most that a value may be.
#[derive(Debug, Clone, Copy)]
pub struct Span(pub f64, pub f64);

pub const SHARE: Span = Span(0.0, 1.0);
pub const R0: Span = Span(0.0, 1000.0);
pub const INFECTIOUS_DAYS: Span = Span(1.0, 1e4);
pub const GROWTH_RATE: Span = Span(-0.99, 100.0);
pub const DOUBLING_DAYS: Span = Span(0.2, 1e4);
pub const PEOPLE: Span = Span(2.0, 1e9);
pub const PRICE: Span = Span(0.0, 1e15);

impl Span {
    /// A number or a percentage within this span. The error is a remedy.
    pub fn number(self, text: &str) -> std::result::Result<f64, String> {
        let (Self(least, most), text) = (self, text.trim());
        let value = text.strip_suffix('%').map_or(text.parse(), |percent| {
            percent.trim().parse().map(|percent: f64| percent / 100.0)
        });
        let hint = if most == 1.0 { ", or a percentage such as 50%" } else { "" };
        value
            .ok()
            .filter(|value| (least..=most).contains(value))
            .ok_or_else(|| format!("write a number from {least} to {most}{hint}"))
    }

    /// One such number, or LOW:HIGH.
    pub fn part(self, text: &str) -> std::result::Result<Self, String> {
        let (one, other) = text.split_once(':').unwrap_or((text, text));
        let (one, other) = (self.number(one)?, self.number(other)?);
        Ok(Self(one.min(other), one.max(other)))
    }
}

/// Each field is the flag of `ringfence plan` that has its name.
pub struct PlannerInputs {
    pub disease: Option<String>,
    pub r0: Option<Span>,
    pub contacts: Option<Span>,
    pub transmission: Option<Span>,
    pub growth_rate: Option<Span>,
    pub doubling_days: Option<Span>,
    pub masks: Span,
    pub immune: Span,
    pub infectious_days: Option<Span>,
    pub traced: Span,
    pub sensitivity: Span,
    pub testing: f64,
    pub people: Option<u32>,
    pub test_price: Option<f64>,
    pub tracing_price: Option<f64>,
    pub distancing_price: Option<f64>,
    pub most_traced: f64,
    pub most_distancing: f64,
}

impl PlannerInputs {
    fn preset(&self) -> Option<(&'static str, f64, f64)> {
        let given = self.disease.as_ref()?;
        DISEASES.into_iter().find(|(name, ..)| given.eq_ignore_ascii_case(name))
    }

    fn slips(&self) -> Vec<String> {
        let growth =
            self.growth_rate.map(|Span(_, most)| most).filter(|&rate| rate >= 1.0).map(|rate| {
                format!(
                    "a growth rate of {rate} is {} a day. If you mean {rate}%, write {rate}%",
                    percent(rate)
                )
            });
        let shares = [
            ("sensitivity", self.sensitivity),
            ("share traced", self.traced),
            ("share immune", self.immune),
        ];
        let tiny = shares.into_iter().filter(|(_, Span(_, most))| (0.0005..0.01).contains(most));
        let tiny = tiny.map(|(name, Span(_, share))| {
            let meant = percent(100.0 * share);
            format!(
                "a {name} of {} is under one in a hundred. If you mean {meant}, write {meant}",
                percent(share)
            )
        });
        growth.into_iter().chain(tiny).collect()
    }

    /// The setting at one corner of the ranges. Bit i of `corner` picks an end of the i-th.
    fn setting(&self, corner: u32) -> Result<Setting> {
        let at = |bit: u32, Span(low, high): Span| if corner >> bit & 1 == 0 { low } else { high };
        let preset = self.preset();
        let missing = |what: &str, flags: &str| {
            Error::input(format!("the plan needs {what}"))
                .remedy(format!("give {flags}, or --disease"))
        };
        let infectious_days = self
            .infectious_days
            .map(|days| at(0, days))
            .or(preset.map(|disease| disease.2))
            .ok_or_else(|| missing("the infectious period", "--infectious-days"))?;
        let setting = Setting {
            r0: f64::NAN,
            immune: at(6, self.immune),
            infectious_days,
            traced: at(1, self.traced),
            sensitivity: at(2, self.sensitivity),
        };
        let growth = self
            .growth_rate
            .map(|rate| 1.0 + at(3, rate))
            .or(self.doubling_days.map(|days| libm::exp2(1.0 / at(3, days))));
        let from_contacts = self
            .contacts
            .zip(self.transmission)
            .map(|(contacts, chance)| at(3, contacts) * at(4, chance) * infectious_days);
        let r0 = self
            .r0
            .map(|r0| at(3, r0))
            .or(from_contacts)
            .or(growth.map(|factor| setting.r0_from_growth(factor, self.testing)))
            .or(preset.map(|disease| disease.1));
        match r0.ok_or_else(|| {
            missing(
                "to know how fast the disease spreads",
                "--r0, --contacts with --transmission, --growth-rate",
            )
        })? {
            r0 if r0 >= 0.0 && r0.is_finite() => {
                Ok(Setting { r0: r0 * (1.0 - at(5, self.masks)), ..setting })
            }
            _ => {
                Err(Error::input("no R0 gives this growth with this testing and infectious period")
                    .remedy("check --growth-rate, --testing, --immune and --infectious-days"))
            }
        }
    }

    pub fn plan(&self) -> Result<Plan> {
        // The need moves one way with each input, so the extremes lie at corners.
        let mut corners =
            (0..128).map(|corner| self.setting(corner)).collect::<Result<Vec<_>>>()?;
        let need =
            |setting: &Setting| (setting.min_testing().unwrap_or(2.0), setting.effective_r(1.0));
        corners
            .sort_by(|a, b| need(a).0.total_cmp(&need(b).0).then(need(a).1.total_cmp(&need(b).1)));
        let (best, worst) = (corners[0], corners[corners.len() - 1]);
        let prices = self.test_price.map(|test| Prices {
            test,
            tracing: self.tracing_price.map(|price| (price, self.most_traced)),
            distancing: self.distancing_price.map(|price| (price, self.most_distancing)),
        });
        let is_from_growth = self.growth_rate.or(self.doubling_days).is_some();
        Ok(Plan {
            setting: worst,
            best_case: (need(&best) != need(&worst)).then_some(best),
            testing: self.testing,
            people: self.people,
            prices,
            is_from_growth,
            has_precautions: self.masks.0 > 0.0,
            disease: self.preset().map(|(name, ..)| name),
            warnings: self.slips(),
        })
    }
}
