//! A whole scenario, validated into typed values.

use super::costs::Costs;
use super::disease::Disease;
use super::document::{Document, Node, Origin, Value};
use super::keys::SCENARIO;
use super::layers::LayerSpec;
use super::policy::Policy;
use super::population::Population;
use super::schema::fill_defaults;
use super::table::{Field, Table};
use super::values::Day;
use crate::error::{Error, Result, suggest};

/// The name of the policy that a scenario with none runs.
const DOING_NOTHING: &str = "none";

#[derive(Debug, Clone)]
pub struct Settings {
    pub title: Option<String>,
    pub engines: Vec<&'static str>,
    pub days: Day,
    pub runs: u32,
    pub seed: u64,
    /// An index into `policies`.
    pub baseline: usize,
    pub population: Population,
    pub disease: Disease,
    pub layers: Vec<LayerSpec>,
    pub policies: Vec<Policy>,
    pub costs: Costs,
    /// What was read, after any overrides.
    pub written: Node,
    /// The same with every default written in, and a value for each uncertain input.
    pub resolved: Document,
}

impl Settings {
    pub fn read(document: &Document) -> Result<Self> {
        let mut resolved = document.clone();
        add_policy_if_none(&mut resolved.root);
        fill_defaults(&mut resolved.root, SCENARIO);
        let top = Field::root(&resolved).table()?;
        let days = top.get("days")?.whole()?;
        let population = Population::read(&top.get("population")?.table()?)?;
        let disease = Disease::read(&top.get("disease")?.table()?)?;
        let layers = read_layers(&top)?;
        let read_policy = |(name, field): (&str, Field)| Policy::read(name, &field.table()?);
        let policies = top
            .get("policies")?
            .named()?
            .into_iter()
            .map(read_policy)
            .collect::<Result<Vec<_>>>()?;
        Ok(Self {
            title: top.read_optional("title", Field::text)?,
            engines: top.get("engine")?.choices()?,
            days,
            runs: top.get("runs")?.whole()?,
            seed: top.get("seed")?.whole()?,
            baseline: top
                .read_optional("baseline", |field| find_baseline(field, &policies))?
                .unwrap_or(0),
            population,
            disease,
            layers,
            policies,
            costs: Costs::read(&top.get("costs")?.table()?)?,
            written: document.root.clone(),
            resolved,
        })
    }

    /// As written, with every default filled in. Uncertain inputs stay uncertain.
    pub fn complete(&self) -> Node {
        let mut root = self.written.clone();
        add_policy_if_none(&mut root);
        fill_defaults(&mut root, SCENARIO);
        root
    }

    /// An error about a key that can only be checked later, such as against the population's size.
    pub fn fault(
        &self,
        path: &[&str],
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Error {
        self.resolved.locate_key(path, Error::input(message).remedy(remedy))
    }
}

fn add_policy_if_none(root: &mut Node) {
    let Value::Table(entries) = &mut root.value else { return };
    entries.retain(|(key, node)| key != "policies" || node.value != Value::Table(Vec::new()));
    if entries.iter().all(|(key, _)| key != "policies") {
        let policies =
            Value::Table(vec![(DOING_NOTHING.to_owned(), Node::empty_table(Origin::Default))]);
        entries.push(("policies".to_owned(), Node { value: policies, origin: Origin::Default }));
    }
}

fn read_layers(top: &Table) -> Result<Vec<LayerSpec>> {
    let contacts = top.get("contacts")?;
    let layers = contacts.named()?;
    if layers.is_empty() {
        return Err(contacts.fault(
            "`contacts` has no layer",
            "add one, such as [contacts.community] with kind = \"random\" and per_day = 10",
        ));
    }
    layers.iter().map(|(name, field)| LayerSpec::read(name, field)).collect()
}

fn find_baseline(field: &Field, policies: &[Policy]) -> Result<usize> {
    let name = field.text()?;
    let names = || policies.iter().map(|policy| policy.name.as_str());
    names()
        .position(|known| known == name)
        .ok_or_else(|| field.invalid("is not a policy", suggest(&name, names())))
}
