//! Axes: their ranges, scales and ticks.

use jiff::civil::Date;

use crate::files::counts::date_of_day;
use crate::report::numbers::compact;

#[derive(Debug, Clone)]
pub struct Axis {
    pub title: String,
    least: f64,
    most: f64,
    /// A logarithmic axis turns linear below this value, so that it can show 0.
    knee: Option<f64>,
    /// Its ticks name slots, and so need no grid lines.
    pub has_slots: bool,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From 0 to a round number at or above `most`.
    pub fn from_zero(title: &str, most: f64) -> Self {
        let most = if most > 0.0 { most } else { 1.0 };
        let step = round_step(most);
        Self::between(title, 0.0, (most / step - 1e-9).ceil() * step).stepped(step)
    }

    pub fn between(title: &str, least: f64, most: f64) -> Self {
        let (least, most) = if most > least { (least, most) } else { (least - 0.5, least + 0.5) };
        Self {
            title: title.to_owned(),
            least,
            most,
            knee: None,
            has_slots: false,
            ticks: Vec::new(),
        }
        .stepped(round_step(most - least))
    }

    /// From day 0. With the date of day 1, the ticks are dates: of whole weeks, or of months' first days.
    pub fn days(last: f64, start: Option<Date>) -> Self {
        let mut axis = Self::between("day", 0.0, last);
        axis.ticks.retain(|(day, _)| day.fract() == 0.0);
        let Some(start) = start else { return axis };
        let days = (1..=last as i32).map(|day| (f64::from(day), date_of_day(start, day)));
        let (ticks, form) = match last as usize {
            ..=120 => (Vec::from_iter(days.step_by(if last > 14.0 { 7 } else { 1 })), "%-d %b"),
            121..=400 => (days.filter(|(_, date)| date.day() == 1).collect(), "%-d %b"),
            all => (days.filter(|(_, date)| date.day() == 1).step_by(all / 250).collect(), "%b %Y"),
        };
        axis.title = "date".to_owned();
        axis.ticks =
            ticks.into_iter().map(|(day, date)| (day, date.strftime(form).to_string())).collect();
        axis
    }

    fn stepped(mut self, step: f64) -> Self {
        let steps =
            (self.least / step - 1e-9).ceil() as i64..=(self.most / step + 1e-9).floor() as i64;
        self.ticks =
            steps.map(|count| (count as f64 * step, compact(count as f64 * step))).collect();
        self
    }

    /// From 0, and logarithmic if the values to be told apart differ more than fortyfold.
    pub fn fitting(title: &str, values: impl IntoIterator<Item = f64>, most: f64) -> Self {
        let smallest =
            values.into_iter().filter(|&value| value > 0.0).fold(most, f64::min).max(most * 1e-6);
        if smallest * 40.0 >= most {
            return Self::from_zero(title, most);
        }
        let first = (smallest / 3.0).log10().floor() as i32;
        let powers =
            (first..).map(|power| 10f64.powi(power)).take_while(|&tick| tick <= most * 1.5);
        let ticks = [0.0].into_iter().chain(powers).map(|tick| (tick, compact(tick))).collect();
        Self {
            title: format!("{title} (log scale)"),
            least: 0.0,
            most: most * 1.5,
            knee: Some(10f64.powi(first)),
            has_slots: false,
            ticks,
        }
    }

    /// One slot for each name, with name i centred on i.
    pub fn categories(title: &str, names: impl IntoIterator<Item = String>) -> Self {
        let ticks: Vec<(f64, String)> = (0..).map(f64::from).zip(names).collect();
        Self {
            title: title.to_owned(),
            least: -0.5,
            most: ticks.len() as f64 - 0.5,
            knee: None,
            has_slots: true,
            ticks,
        }
    }

    pub fn with_unit(mut self, unit: &str) -> Self {
        self.ticks.iter_mut().for_each(|(_, label)| label.push_str(unit));
        self
    }

    fn warp(&self, value: f64) -> f64 {
        self.knee.map_or(value, |knee| (value / knee).asinh())
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn place(&self, value: f64) -> f64 {
        let (start, end) = (self.warp(self.least), self.warp(self.most));
        ((self.warp(value) - start) / (end - start)).clamp(0.0, 1.0)
    }

    /// The inverse of `place`.
    pub fn value_at(&self, place: f64) -> f64 {
        let warped = self.warp(self.least) + place * (self.warp(self.most) - self.warp(self.least));
        self.knee.map_or(warped, |knee| warped.sinh() * knee)
    }
}

/// 1, 2 or 5 times a power of ten, giving three to seven steps.
fn round_step(span: f64) -> f64 {
    let power = 10f64.powf((span / 7.0).log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|step| span / step <= 7.0)
        .unwrap_or(10.0 * power)
}
