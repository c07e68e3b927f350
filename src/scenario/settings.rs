//! A whole scenario, validated into typed values.

use crate::scenario::calendar::Dates;
use crate::scenario::changes::Change;
use crate::scenario::costs::Costs;
use crate::scenario::disease::Disease;
use crate::scenario::document::tree::{Document, Node, Origin, Value};
use crate::scenario::groups::{self, Group};
use crate::scenario::keys::SCENARIO;
use crate::scenario::known::Known;
use crate::scenario::layers::LayerSpec;
use crate::scenario::policy::Policy;
use crate::scenario::population::Population;
use crate::scenario::document::schema::fill_defaults;
use crate::scenario::document::table::Field;
use crate::scenario::testing::{self, TestType};
use crate::scenario::timeline::Timeline;
use crate::scenario::values::Day;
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
    pub groups: Vec<Group>,
    pub test_types: Vec<TestType>,
    /// For each policy, if anything changes during its runs.
    pub timelines: Vec<Option<Timeline>>,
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
        let (dates, groups) = (Dates::read(&top)?, groups::read_all(&top)?);
        let population = Population::read(&top.get("population")?.table()?, &groups)?;
        let disease = Disease::read(&top.get("disease")?.table()?)?;
        let layers = LayerSpec::read_all(&top, dates, &groups)?;
        let test_types = top.read_named("test_types", testing::read_type)?;
        let known = Known { dates, groups: &groups, test_types: &test_types, layers: &layers };
        let policies =
            top.read_named("policies", |name, table| Policy::read(name, table, &known))?;
        let changes = Change::read_all(&top, None, &resolved.root, dates)?;
        let timelines = top.read_named("policies", |name, table| {
            Timeline::read(&resolved, name, table, &changes, &known)
        })?;
        let has_own_prices = groups.iter().any(|group| !group.prices.is_empty())
            || test_types.iter().any(|test| test.cost.is_some());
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
            groups,
            test_types,
            timelines,
            costs: Costs::read(&top.get("costs")?.table()?, has_own_prices)?,
            written: document.root.clone(),
            resolved,
        })
    }

    pub fn timeline(&self, policy: &Policy) -> Option<&Timeline> {
        self.timelines[self.policies.iter().position(|known| known.name == policy.name)?].as_ref()
    }

    /// Every form that the policy can take once it has started.
    pub fn stages_of<'a>(&'a self, policy: &'a Policy) -> Vec<&'a Policy> {
        let Some(timeline) = self.timeline(policy) else { return vec![policy] };
        timeline.stages[timeline.stage_on(timeline.start_day, 0)..]
            .iter()
            .map(|stage| &stage.policy)
            .collect()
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

fn find_baseline(field: &Field, policies: &[Policy]) -> Result<usize> {
    let name = field.text()?;
    let names = || policies.iter().map(|policy| policy.name.as_str());
    names()
        .position(|known| known == name)
        .ok_or_else(|| field.invalid("is not a policy", suggest(&name, names())))
}
