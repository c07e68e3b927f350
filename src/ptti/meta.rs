//! ptti's `meta` block: which model to run, for how long, and what to write.

use jiff::civil::Date;

use crate::error::{Result, closest};
use crate::scenario::MOST_DAYS;
use crate::scenario::document::schema::Shape;
use crate::scenario::document::table::Field;
use crate::scenario::document::tree::Value;

const MOST_STEPS: f64 = 1e6;
const MOST_SAMPLES: f64 = 1e5;
const KEYS: &[&str] = &[
    "model", "t0", "tmax", "steps", "samples", "seed", "output", "rseries", "start", "date",
    "title", "envelope", "plots", "platform", "software", "revision", "python",
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Model {
    Ode,
    PlainOde,
    Gillespie,
    FixedTime,
    Kappa,
}

impl Model {
    const NAMES: [&str; 5] =
        ["SEIRCTODEMem", "SEIRODE", "SEIRCTABM", "SEIRCTABMDet", "SEIRCTKappa"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The states in an output file, in order.
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Ode => &["SU", "SD", "EU", "ED", "IU", "ID", "RU", "RD", "CIS", "CIR", "M"],
            Self::PlainOde => &["SU", "EU", "IU", "RU"],
            Self::Gillespie | Self::FixedTime => {
                &["SU", "SD", "EU", "ED", "IU", "ID", "RU", "RD", "C"]
            }
            Self::Kappa => {
                &["SU", "SD", "EU", "ED", "IU", "ID", "RU", "RD", "CS", "CE", "CI", "CR"]
            }
        }
    }

    pub fn has_individuals(self) -> bool {
        matches!(self, Self::Gillespie | Self::FixedTime)
    }

    pub fn is_stochastic(self) -> bool {
        self.has_individuals() || self == Self::Kappa
    }

    fn read(field: &Field) -> Result<Self> {
        if field.text()?.eq_ignore_ascii_case("SEIRCTNet") {
            let remedy = "its equivalent is `ringfence run` with an erdos-renyi layer: start from `ringfence init screening-network`";
            return Err(field.invalid(
                "is ptti's network model, which is outside the paper and not supported",
                remedy,
            ));
        }
        let name = field.choice_of(&Self::NAMES)?;
        Ok([Self::Ode, Self::PlainOde, Self::Gillespie, Self::FixedTime]
            .into_iter()
            .find(|model| model.name() == name)
            .unwrap_or(Self::Kappa))
    }
}

pub struct Plot {
    pub name: String,
    pub title: String,
    /// Each line's title, and the columns that it sums. R is the column after the states.
    pub lines: Vec<(String, Vec<usize>)>,
}

pub struct Meta {
    pub model: Model,
    pub t0: f64,
    pub tmax: f64,
    pub steps: u32,
    pub samples: u32,
    pub seed: u64,
    pub output: String,
    pub rseries: bool,
    pub start: Date,
    pub title: String,
    pub envelope: bool,
    pub plots: Vec<Plot>,
}

impl Meta {
    pub fn read(meta: Option<&Field>, warnings: &mut Vec<String>) -> Result<Self> {
        for (key, _) in meta
            .map(|meta| meta.node.entries())
            .unwrap_or_default()
            .iter()
            .filter(|(key, _)| !KEYS.contains(&key.as_str()))
        {
            let hint = closest(key, KEYS.iter().copied())
                .map_or(String::new(), |likely| format!("; did you mean `{likely}`?"));
            warnings.push(format!("meta.{key} is not one of ptti's keys, and has no effect{hint}"));
        }
        let field = |key, shape| meta?.member(key, shape);
        let number = |key, least, most, default| {
            field(key, Shape::Text).map_or(Ok(default), |field| field.number_between(least, most))
        };
        let whole = |key, least, most, default: u64| {
            field(key, Shape::Whole(least, most)).map_or(Ok(default), |field| field.whole())
        };
        let flag = |key| field(key, Shape::Flag).map_or(Ok(true), |field| field.flag());
        let text = |key, default: &str| {
            field(key, Shape::Text).map_or(default.to_owned(), |field| label(&field))
        };
        let model =
            field("model", Shape::Text).map_or(Ok(Model::Ode), |field| Model::read(&field))?;
        let latest_start = if field("tmax", Shape::Text).is_some() { MOST_DAYS } else { 364.0 };
        let t0 = number("t0", -MOST_DAYS, latest_start, 0.0)?;
        Ok(Self {
            model,
            t0,
            tmax: number("tmax", t0 + 1e-6, t0 + MOST_DAYS, 365.0)?,
            steps: whole("steps", if model.has_individuals() { 2.0 } else { 1.0 }, MOST_STEPS, 365)?
                as u32,
            samples: whole("samples", 1.0, MOST_SAMPLES, 1)? as u32,
            seed: whole("seed", 0.0, i64::MAX as f64, 0)?,
            output: text("output", "simdata"),
            rseries: flag("rseries")?,
            start: field("start", Shape::Text)
                .map_or(Ok(Date::constant(2020, 1, 1)), |field| read_date(&field))?,
            title: text("title", "PTTI Simulation"),
            envelope: flag("envelope")?,
            plots: match field("plots", Shape::Text) {
                Some(plots) => plots
                    .items()?
                    .iter()
                    .map(|plot| read_plot(plot, model))
                    .collect::<Result<_>>()?,
                None => default_plots(model),
            },
        })
    }

    /// As in ptti, the agent models give `steps` rows and the others one more.
    pub fn times(&self) -> Vec<f64> {
        let intervals = self.steps - u32::from(self.model.has_individuals());
        (0..=intervals)
            .map(|row| self.t0 + (self.tmax - self.t0) * f64::from(row) / f64::from(intervals))
            .collect()
    }
}

/// Any single value, as text.
fn label(field: &Field) -> String {
    field.text().unwrap_or_else(|_| field.node.value.to_string())
}

fn read_date(field: &Field) -> Result<Date> {
    let date = Date::strptime("%Y/%m/%d", label(field).replace('-', "/"))
        .ok()
        .filter(|date| (1000..9000).contains(&date.year()));
    date.ok_or_else(|| field.invalid("is not a date", "write YYYY/MM/DD"))
}

fn read_plot(plot: &Field, model: Model) -> Result<Plot> {
    let name = plot.required("name")?;
    if label(&name).contains(['/', '\\']) {
        return Err(name.invalid("cannot be part of a file's name", "leave out the slashes"));
    }
    let count = model.columns().len() as i64 + 1;
    let column = |column: &Field| match column.node.value {
        Value::Whole(index) if (-count..count).contains(&index) => {
            Ok(index.rem_euclid(count) as usize)
        }
        _ => column
            .choice_of(model.columns())
            .map(|name| model.columns().iter().take_while(|known| **known != name).count()),
    };
    let line = |line: &Field| {
        Ok((
            label(&line.required("title")?),
            line.required("columns")?.items()?.iter().map(column).collect::<Result<_>>()?,
        ))
    };
    let lines = plot.required("timeseries")?.items()?.iter().map(line).collect::<Result<_>>()?;
    Ok(Plot {
        title: label(&plot.member("title", Shape::Text).unwrap_or(name.clone())),
        name: label(&name),
        lines,
    })
}

fn default_plots(model: Model) -> Vec<Plot> {
    let index = |name: &str| model.columns().iter().chain(&["R"]).position(|known| *known == name);
    let plot = |(name, lines): (&str, &[(&str, &str)])| {
        let lines: Vec<_> = lines
            .iter()
            .filter_map(|(title, column)| Some(((*title).to_owned(), vec![index(column)?])))
            .collect();
        (!lines.is_empty()).then(|| Plot { name: name.to_owned(), title: name.to_owned(), lines })
    };
    let plots: [(&str, &[(&str, &str)]); 6] = [
        ("susceptibles", &[("free", "SU"), ("isolated", "SD")]),
        ("exposed", &[("free", "EU"), ("isolated", "ED")]),
        ("infections", &[("free", "IU"), ("isolated", "ID")]),
        ("removed", &[("free", "RU"), ("isolated", "RD")]),
        ("reproduction", &[("R(t)", "R")]),
        ("deaths", &[("deaths", "M")]),
    ];
    plots.into_iter().filter_map(plot).collect()
}
