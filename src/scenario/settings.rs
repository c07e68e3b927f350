//! A whole scenario, validated into typed values.

use std::sync::Arc;

use jiff::civil::Date;

use super::calendar::{Dates, When};
use super::changes::Change;
use super::costs::Costs;
use super::disease::Disease;
use super::document::table::Field;
use super::document::tree::{Document, Node};
use super::engine_kind::EngineKind;
use super::grammar::{SCENARIO, USUAL_RUNS};
use super::groups::Group;
use super::keys::{FromKey, named_tables};
use super::known::Known;
use super::layers::layer::LayerSpec;
use super::observed::{FitKeys, Observation};
use super::policy::Policy;
use super::population::Population;
use super::presentation::Presentation;
use super::spelling::spell_out;
use super::strains::Strain;
use super::test_types::TestType;
use super::timeline::Timeline;
use super::treatments::Treatment;
use super::values::{Amount, Day};
use crate::error::{Error, Result, suggest};
use crate::own::OwnMeasure;

/// The code that the caller has given. A scenario file only names it.
pub(super) type OwnMeasures = Arc<Vec<OwnMeasure>>;

#[derive(Debug, Clone)]
pub struct Settings {
    pub title: Option<String>,
    pub engines: Vec<EngineKind>,
    pub days: Day,
    pub start_date: Option<Date>,
    /// If they are automatic, the usual number: a search starts from that.
    pub runs: u32,
    pub runs_are_automatic: bool,
    pub seed: u64,
    pub stop_at_infected: Option<Amount>,
    pub large_outbreak: Option<Amount>,
    /// An index into `policies`.
    pub baseline: usize,
    pub population: Population,
    pub disease: Disease,
    /// Besides the first, which is `disease`.
    pub strains: Vec<Strain>,
    pub layers: Vec<LayerSpec>,
    pub policies: Vec<Policy>,
    pub groups: Vec<Group>,
    pub test_types: Vec<TestType>,
    pub treatments: Vec<Treatment>,
    /// For each policy, if anything changes during its runs.
    pub timelines: Vec<Option<Timeline>>,
    /// For each policy.
    pub titles: Vec<Option<String>>,
    pub costs: Costs,
    pub report: Presentation,
    pub observed: Vec<Observation>,
    /// The policy in force through today, as an index into `policies`.
    pub fit_policy: usize,
    pub fit_until: Option<When>,
    /// What was read, after any overrides.
    pub written: Arc<Node>,
    /// The same with every default written in, and a value for each uncertain input.
    pub resolved: Document,
    pub own_measures: OwnMeasures,
}

impl Settings {
    /// `resolved` is what was `written`, with its defaults and a value for each uncertain input.
    pub(super) fn read(
        written: Arc<Node>,
        resolved: Document,
        own_measures: OwnMeasures,
    ) -> Result<Self> {
        let top = Field::root(&resolved, &SCENARIO).table()?;
        let days = top.get("days")?.whole()?;
        let known = Known {
            dates: Dates::read(&top)?,
            groups: top.names_under("groups"),
            test_types: top.names_under("test_types"),
            layers: top.names_under("contacts"),
            treatments: top.names_under("treatments"),
        };
        let groups = Group::read_all(&top, &known)?;
        let population = Population::from_key(&top, "population", &known)?;
        let disease = Disease::from_key(&top, "disease", &known)?;
        let layers = LayerSpec::read_all(&top, &known)?;
        let test_types = named_tables(&top, "test_types", &known)?;
        let treatments = Treatment::read_all(&top, &known)?;
        let policies = named_tables(&top, "policies", &known)?;
        let changes = Change::read_all(&top, None, &resolved.root, known.dates)?;
        let timelines =
            top.read_named("policies", |table| Timeline::read(&resolved, table, &changes, &known))?;
        let engines = top.get("engine")?.choices()?.into_iter().filter_map(EngineKind::named);
        let baseline =
            top.read_optional("baseline", |field| find_policy(field, &policies))?.unwrap_or(0);
        let observed: Vec<Observation> = named_tables(&top, "observed", &known)?;
        let fit = Option::<FitKeys>::from_key(&top, "fit", &known)?;
        let fit_policy = match &fit {
            Some(FitKeys { policy: Some(_), .. }) => {
                find_policy(&top.get("fit")?.table()?.get("policy")?, &policies)?
            }
            _ => baseline,
        };
        let runs = top.get("runs")?.whole_or_word()?;
        let mut settings = Self {
            title: top.read_optional("title", Field::text)?,
            engines: engines.collect(),
            days,
            runs: runs.unwrap_or(USUAL_RUNS),
            runs_are_automatic: runs.is_none(),
            seed: top.get("seed")?.whole()?,
            stop_at_infected: top.read_optional("stop_at_infected", Field::amount)?,
            large_outbreak: top.read_optional("large_outbreak", Field::amount)?,
            start_date: known.dates.0,
            baseline,
            observed,
            fit_policy,
            fit_until: fit.and_then(|fit| fit.until),
            population,
            strains: Strain::read_all(&top, &known, &disease)?,
            disease,
            layers,
            policies,
            groups,
            test_types,
            treatments,
            timelines,
            titles: top
                .read_named("policies", |table| table.read_optional("title", Field::text))?,
            report: Presentation::from_key(&top, "report", &known)?,
            costs: Costs::from_key(&top, "costs", &known)?,
            written,
            resolved,
            own_measures,
        };
        settings.costs.has_exceptions = settings.groups.iter().any(|group| !group.costs.is_empty())
            || settings.test_types.iter().any(|test| test.cost.is_some())
            || settings.treatments.iter().any(|treatment| treatment.cost.is_some());
        settings.refuse_shared_titles()?;
        Ok(settings)
    }

    /// What the finding calls a policy.
    pub fn title_of<'a>(&'a self, name: &'a str) -> &'a str {
        let place = self.policies.iter().position(|policy| policy.name == name);
        let title = place.and_then(|place| self.titles[place].as_deref());
        title.filter(|title| !title.trim().is_empty()).unwrap_or(name)
    }

    pub fn policy(&self, name: &str) -> Option<&Policy> {
        self.policies.iter().find(|policy| policy.name == name)
    }

    /// A finding could otherwise set a policy beside itself.
    fn refuse_shared_titles(&self) -> Result<()> {
        let titled = self.policies.iter().zip(&self.titles).filter(|(_, title)| title.is_some());
        for (policy, _) in titled {
            let title = self.title_of(&policy.name).trim();
            let mut others = self.policies.iter().filter(|other| other.name != policy.name);
            if let Some(other) = others.find(|other| self.title_of(&other.name).trim() == title) {
                let message = format!(
                    "policies {} and {} are both called \"{title}\"",
                    policy.name, other.name
                );
                let path = ["policies", &policy.name, "title"];
                return Err(self.fault(&path, message, "give each a title of its own"));
            }
        }
        Ok(())
    }

    /// Whether anyone's immunity can be less than whole without being gone.
    pub fn has_partial_immunity(&self) -> bool {
        !self.strains.is_empty() || self.disease.immunity_half_life_days.is_some()
    }

    pub fn can_reinfect(&self) -> bool {
        let mut escapes =
            self.strains.iter().map(|strain| strain.escape).chain([self.disease.escape]);
        self.disease.immunity_days.is_some()
            || self.disease.immunity_half_life_days.is_some()
            || (!self.strains.is_empty() && escapes.any(|escape| escape.get() > 0.0))
    }

    /// Whether cases come from outside once an outbreak has begun, so that to be still going is not to have lost control.
    pub fn has_later_arrivals(&self) -> bool {
        self.population.imports.is_some() || self.strains.iter().any(|strain| strain.arrival.0 > 1)
    }

    /// With the first; none if there is only that.
    pub fn strain_names(&self) -> impl Iterator<Item = &str> {
        let others = self.strains.iter().map(|strain| strain.name.as_str());
        self.strains.first().map(|_| Strain::FIRST).into_iter().chain(others)
    }

    /// Whether runs of the `ode` engine differ, even with no uncertain input.
    pub fn ode_varies(&self) -> bool {
        !self.observed.is_empty() || self.disease.drift > Some(0.0)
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

    /// As written, with all that is like something else in full.
    pub fn spelt_out(&self) -> Node {
        let mut document = Document { root: Node::clone(&self.written), ..self.resolved.clone() };
        spell_out(&mut document).expect("it has been done once already");
        document.root
    }

    /// The same, with every default filled in. Uncertain inputs stay uncertain.
    pub fn complete(&self) -> Node {
        let mut root = self.spelt_out();
        SCENARIO.fill_defaults(&mut root);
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

fn find_policy(field: &Field, policies: &[Policy]) -> Result<usize> {
    let name = field.text()?;
    let names = || policies.iter().map(|policy| policy.name.as_str());
    names()
        .position(|known| known == name)
        .ok_or_else(|| field.invalid("is not a policy", suggest(&name, names())))
}
