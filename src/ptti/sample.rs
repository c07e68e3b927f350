//! Evaluates a ptti scenario for one sample: once, in order, against one running table of names.

use std::collections::BTreeSet;

use super::expression::Expression;
use super::meta::Model;
use super::script::{Script, top_level};
use crate::error::{Error, Result, suggest};
use crate::random::{Key, Stream};
use crate::scenario::MOST_PEOPLE;
use crate::scenario::document::schema::Shape;
use crate::scenario::document::table::Field;
use crate::scenario::document::tree::Value;

/// The models' parameters, with ptti's defaults.
pub const DEFAULTS: [(&str, f64); 10] = [
    ("beta", 0.033),
    ("c", 13.0),
    ("alpha", 0.2),
    ("gamma", 0.1429),
    ("theta", 0.0714),
    ("kappa", 0.0714),
    ("eta", 0.5),
    ("chi", 0.25),
    ("ifr", 0.01),
    ("theta0", 0.0714),
];
const GREATEST_RATE: f64 = 1e4;
const MOST_NAMES: usize = 1000;

pub type Values = Vec<(String, f64)>;

pub struct Sample {
    pub size: f64,
    /// The states that were given.
    pub initial: Values,
    /// The model's parameters, then any helper names.
    pub parameters: Values,
    /// Timed ones in order of time, then conditional ones.
    pub interventions: Vec<Intervention>,
    pub warnings: Vec<String>,
}

pub struct Intervention {
    pub when: When,
    pub changes: Values,
}

pub enum When {
    At(f64),
    /// The expression's variables index `names`.
    Crossing {
        text: String,
        expression: Expression,
        names: Vec<String>,
        rising: bool,
        after: f64,
    },
}

fn assign(values: &mut Values, name: &str, value: f64) {
    match values.iter_mut().find(|(known, _)| known == name) {
        Some(entry) => entry.1 = value,
        None => values.push((name.to_owned(), value)),
    }
}

struct Evaluator {
    sample: u32,
    stream: Stream,
    table: Values,
    /// The names that some expression reads.
    read: BTreeSet<String>,
}

impl Script {
    pub fn evaluate(&self, sample: u32) -> Result<Sample> {
        let stream = Key::for_run(self.meta.seed, sample).named("parameters").stream();
        let mut evaluator = Evaluator {
            sample,
            stream,
            table: vec![("sample".to_owned(), sample.into()), ("N".to_owned(), 1000.0)],
            read: BTreeSet::new(),
        };
        let (mut initial, mut written, mut warnings) =
            (vec![("IU".to_owned(), 10.0)], Vec::new(), Vec::new());
        if let Some(block) = top_level(&self.main, "initial") {
            for (name, value) in evaluator.block(&block, |name, field, value| {
                check_state(self.meta.model, name, field, value)
            })? {
                assign(&mut initial, &name, value);
            }
        }
        if let Some(block) = top_level(&self.main, "parameters") {
            written = evaluator.block(&block, check_parameter)?;
        }
        let mut parameters: Values = DEFAULTS.map(|(name, value)| (name.to_owned(), value)).into();
        written.iter().for_each(|(name, value)| assign(&mut parameters, name, *value));
        let size = evaluator.table[1].1;
        initial.retain(|(name, _)| name != "N");
        let interventions = self.interventions(&mut evaluator, &parameters)?;

        // As in ptti, flags act after evaluation.
        if let Some(block) = top_level(&self.flags, "parameters") {
            for (name, value) in evaluator.block(&block, check_parameter)? {
                assign(&mut parameters, &name, value);
            }
        }
        if let Some(block) = top_level(&self.flags, "initial") {
            for (name, value) in evaluator.block(&block, |name, field, value| {
                check_state(self.meta.model, name, field, value)
            })? {
                assign(&mut initial, &name, value);
            }
        }
        let flagged = ["parameters", "initial"]
            .into_iter()
            .filter_map(|block| self.flags.root.get(block))
            .flat_map(|block| block.entries());
        let stale = flagged.filter(|(name, _)| evaluator.read.contains(name));
        warnings.extend(stale.map(|(name, _)| format!("as in ptti, values that the file derives from `{name}` do not follow the flag that changes it")));
        let size = initial.iter().find(|(name, _)| name == "N").map_or(size, |(_, size)| *size);
        initial.retain(|(name, _)| name != "N");
        let mut values = parameters
            .iter()
            .chain(interventions.iter().flat_map(|intervention| &intervention.changes));
        warnings.extend(values.any(|(name, value)| name == "eta" && *value > 1.0).then(|| "eta goes above 1, so more contacts are found than exist; the agent models stop at 1".to_owned()));
        warnings.extend(evaluator.misspellings(self.meta.model));
        Ok(Sample { size, initial, parameters, interventions, warnings })
    }

    fn interventions(
        &self,
        evaluator: &mut Evaluator,
        parameters: &Values,
    ) -> Result<Vec<Intervention>> {
        let mut items = Vec::new();
        for list in [&self.main]
            .into_iter()
            .chain(&self.appended)
            .filter_map(|document| top_level(document, "interventions"))
        {
            for item in list.items()? {
                let time =
                    match (item.member("time", Shape::Text), item.member("condition", Shape::Text))
                    {
                        (Some(time), None) => evaluator.time(&time)?,
                        (None, Some(_)) => f64::INFINITY,
                        _ => {
                            return Err(item.fault(
                                "an intervention needs either `time` or `condition`",
                                "give exactly one of them",
                            ));
                        }
                    };
                items.push((time, item));
            }
        }
        items.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut interventions = Vec::new();
        for (time, item) in items {
            let changes = evaluator.block(&item.required("parameters")?, check_parameter)?;
            let when = if time.is_finite() {
                When::At(time)
            } else {
                evaluator.crossing(&item, self.meta.model, parameters)?
            };
            interventions.push(Intervention { when, changes });
        }
        Ok(interventions)
    }
}

impl Evaluator {
    fn block(
        &mut self,
        block: &Field,
        check: impl Fn(&str, &Field, f64) -> Result<()>,
    ) -> Result<Values> {
        let mut values = Vec::new();
        for (name, field) in block.members()? {
            let value = self.value(&field)?;
            check(name, &field, value)?;
            assign(&mut self.table, name, value);
            values.push((name.to_owned(), value));
            if self.table.len() > MOST_NAMES {
                return Err(field
                    .fault(format!("there are more than {MOST_NAMES} parameters"), "use fewer"));
            }
        }
        Ok(values)
    }

    fn value(&mut self, field: &Field) -> Result<f64> {
        let value = match &field.node.value {
            Value::Flag(flag) => f64::from(*flag),
            Value::List(_) => {
                let too_short = || {
                    field.invalid(
                        &format!("has no item for sample {}", self.sample),
                        "give one value for each sample",
                    )
                };
                self.value(field.items()?.get(self.sample as usize).ok_or_else(too_short)?)?
            }
            Value::Text(text) => {
                let (table, read) = (&self.table, &mut self.read);
                let mut slot = |name: &str| {
                    read.insert(name.to_owned());
                    table.iter().position(|(known, _)| known == name).ok_or_else(|| {
                        unknown_name(name, table.iter().map(|(known, _)| known.as_str()))
                    })
                };
                let expression =
                    Expression::parse(text, &mut slot).map_err(|error| field.locate(error))?;
                expression.evaluate(&|slot| table[slot].1, &mut self.stream)
            }
            _ => field.number_between(-1e300, 1e300).map_err(|_| {
                field.invalid(
                    "is not a number",
                    "give a number, an expression, or a list with one for each sample",
                )
            })?,
        };
        if value.is_finite() {
            Ok(value)
        } else {
            Err(field.invalid(
                "does not come to a number",
                "look for a division by 0, or a function's invalid argument",
            ))
        }
    }

    fn time(&mut self, field: &Field) -> Result<f64> {
        let is_date = |text: &str| {
            text.split(['/', '-']).map(|part| part.trim().parse::<u32>().is_ok()).eq([true; 3])
        };
        match &field.node.value {
            Value::Text(text) if is_date(text) => {
                Err(field.invalid("is a date", "give the number of days from the start"))
            }
            _ => self.value(field),
        }
    }

    fn crossing(&mut self, item: &Field, model: Model, parameters: &Values) -> Result<When> {
        let field = item.required("condition")?;
        let states = (0..)
            .zip(model.columns())
            .flat_map(|(index, name)| [format!("x[{name}]"), format!("x[{index}]")]);
        let known: Vec<String> = states
            .chain(["t".to_owned()])
            .chain(self.table.iter().chain(parameters).map(|(name, _)| name.clone()))
            .collect();
        let mut names = Vec::new();
        let mut slot = |name: &str| {
            if model.columns().contains(&name) {
                return Err(Error::input(format!("`{name}` is only an index in a condition"))
                    .remedy(format!("write x[{name}] for the number of people")));
            }
            names.push(name.to_owned());
            if known.iter().any(|known| known == name) {
                Ok(names.len() - 1)
            } else {
                Err(unknown_name(name, known.iter().map(String::as_str)))
            }
        };
        let text = field.text()?;
        let expression =
            Expression::parse_condition(&text, &mut slot).map_err(|error| field.locate(error))?;
        if expression.is_random() {
            return Err(field.invalid(
                "draws random numbers",
                "draw them in a parameter, and use its name here",
            ));
        }
        let mut optional = |key, default| {
            item.member(key, Shape::Text).map_or(Ok(default), |field| self.time(&field))
        };
        let (direction, after) =
            (optional("direction", 1.0)?, optional("after", f64::NEG_INFINITY)?);
        if direction == 0.0 {
            return Err(item
                .required("direction")?
                .invalid("is neither rising nor falling", "write 1 or -1"));
        }
        Ok(When::Crossing { text, expression, names, rising: direction > 0.0, after })
    }

    /// Names that nothing reads, and that are one slip away from a model's parameter.
    fn misspellings(&self, model: Model) -> Vec<String> {
        let is_known = |name: &str| {
            self.read.contains(name)
                || model.columns().contains(&name)
                || DEFAULTS.iter().any(|(known, _)| *known == name)
        };
        let slip = |name: &str| {
            DEFAULTS.iter().map(|(known, _)| *known).find(|known| {
                known.len() > 1 && strsim::damerau_levenshtein(known, &name.to_lowercase()) <= 1
            })
        };
        let unused = self.table.iter().map(|(name, _)| name).filter(|name| !is_known(name));
        unused
            .filter_map(|name| {
                Some(format!(
                    "the parameter `{name}` has no effect; did you mean `{}`?",
                    slip(name)?
                ))
            })
            .collect()
    }
}

fn unknown_name<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    Error::input(format!("`{name}` is not set before this point"))
        .remedy(format!("set it earlier, or {}", suggest(name, known)))
}

fn check_parameter(name: &str, field: &Field, value: f64) -> Result<()> {
    let most = match name {
        // Fitted files take beta and eta past 1, since the ODE reads their products with c and chi.
        "ifr" => 1.0,
        _ if DEFAULTS.iter().any(|(known, _)| *known == name) => GREATEST_RATE,
        _ => return Ok(()),
    };
    if (0.0..=most).contains(&value) {
        Ok(())
    } else {
        Err(field.invalid(&format!("comes to {value}"), format!("keep it from 0 to {most}")))
    }
}

fn check_state(model: Model, name: &str, field: &Field, value: f64) -> Result<()> {
    let states = if model.has_individuals() { &["SU", "EU", "IU", "RU"] } else { model.columns() };
    let most = if model.is_stochastic() { MOST_PEOPLE } else { 1e15 };
    if name != "N"
        && !states.contains(&name)
        && (value != 0.0 || !Model::Ode.columns().contains(&name))
    {
        Err(field.fault(
            format!("{} cannot start with `{name}`", model.name()),
            format!("use N or one of: {}", states.join(", ")),
        ))
    } else if !(0.0..=most).contains(&value) || (name == "N" && value == 0.0) {
        Err(field.invalid("is out of range", format!("keep it from 0 to {most}, and N above 0")))
    } else if model.is_stochastic() && value.fract() != 0.0 {
        Err(field.invalid("is not a whole number of people", "round it, or use an ODE model"))
    } else {
        Ok(())
    }
}
