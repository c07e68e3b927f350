//! A scenario as its text gives it, which can still be changed before it is validated.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::document::schema::Shape;
use super::document::tree::{Document, Node, Origin, Value, quote_key};
use super::document::{overrides, syntax};
use super::grammar::SCENARIO;
use super::settings::{OwnMeasures, Settings};
use super::spelling::spell_out;
use super::template::{Precedent, Template};
use super::uncertain::Uncertain;
use crate::error::{Error, Result, suggest};
use crate::files::text;
use crate::memory;
use crate::own::{Evening, Failure, OwnMeasure};

/// Each uncertain input's name, and its value in each run.
pub type DrawnInputs = Arc<[(String, Vec<f64>)]>;

pub const LARGEST_SCENARIO: u64 = 4 << 20;

/// A disease, a community and some policies, as written in TOML or JSON.
///
/// Loading checks the syntax. Keys and values are checked when the scenario is run, after any
/// [`set`](Self::set).
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(super) document: Document,
    warning: Option<String>,
    own_measures: OwnMeasures,
    precedent: Option<Arc<Precedent>>,
}

impl Scenario {
    /// Reads a scenario file. Paths inside it are relative to its folder.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let text = text::decode(text::read_bytes(path, LARGEST_SCENARIO)?)
            .map_err(|error| error.at(&name))?;
        let warning = text.warning.map(|warning| format!("{name} {warning}"));
        let folder = path.parent().map(Path::to_path_buf).unwrap_or_default();
        Ok(Self { warning, ..Self::parse(name, folder, &text.content)? })
    }

    /// Reads a scenario from text. Paths inside it are relative to the working directory.
    pub fn from_text(text: &str) -> Result<Self> {
        Self::parse("scenario".to_owned(), PathBuf::new(), text)
    }

    /// `name` stands for the text in messages, and paths inside it are relative to `folder`.
    pub(crate) fn parse(name: String, folder: PathBuf, text: &str) -> Result<Self> {
        if text.len() as u64 > LARGEST_SCENARIO {
            return Err(text::too_large(LARGEST_SCENARIO).at(name));
        }
        let root = syntax::parse(&name, text)?;
        let document = Document { name, folder, text: text.into(), root };
        Ok(Self { document, warning: None, own_measures: Arc::default(), precedent: None })
    }

    /// The scenario that these were read from.
    pub(crate) fn of(settings: &Settings) -> Self {
        let root = Node::clone(&settings.written);
        let document = Document { root, ..settings.resolved.clone() };
        Self {
            document,
            warning: None,
            own_measures: Arc::clone(&settings.own_measures),
            precedent: None,
        }
    }

    /// With the values that a sweep or a search gave some keys.
    pub(crate) fn at(&self, point: &[(String, serde_json::Value)]) -> Result<Self> {
        let mut scenario = self.clone();
        point.iter().try_for_each(|(key, value)| scenario.set_json(key, value))?;
        Ok(scenario)
    }

    /// Changes one value, as `--set KEY=VALUE` does: `set("policies.*.tracing.recall", "80%")`.
    pub fn set(&mut self, key: &str, value: &str) -> Result<&mut Self> {
        self.set_from(&format!("--set {key}={value}"), key, value)?;
        Ok(self)
    }

    /// Gives one of the scenario's policies a measure of your own, in place of any that it had. It
    /// is called each evening, after the built-in measures. Each run starts with a clone of it, so
    /// what it captures by value is that run's own state.
    ///
    /// ```
    /// let mut scenario = ringfence::Scenario::from_text(r#"
    ///     days = 60
    ///     population = { size = 500, initial_infectious = 5 }
    ///     disease = { r0 = 2.5, latent_days = 3, infectious_days = 6, symptomatic = "60%" }
    ///     contacts.town = { kind = "random", per_day = 8 }
    ///     policies.isolate.self_report = {}
    ///     policies.mine.self_report = {}
    /// "#)?;
    /// scenario.add_measure("mine", |evening| {
    ///     for case in evening.confirmed().to_vec() {
    ///         for contact in evening.contacts(case, 5, 1.0, None)? {
    ///             evening.quarantine(contact, 7, 1.0)?;
    ///         }
    ///     }
    ///     Ok(())
    /// })?;
    /// let results = ringfence::run(&scenario, &ringfence::Options::default())?;
    /// assert!(results.policy("mine").unwrap().versus_baseline("infected").unwrap().mean < 0.0);
    /// # Ok::<(), ringfence::Error>(())
    /// ```
    pub fn add_measure<F>(&mut self, policy: &str, measure: F) -> Result<&mut Self>
    where
        F: FnMut(&mut dyn Evening) -> std::result::Result<(), Failure>
            + Clone
            + Send
            + Sync
            + 'static,
    {
        let label = format!("({policy})");
        self.attach(policy, OwnMeasure { label, code: Box::new(measure) })?;
        Ok(self)
    }

    pub(crate) fn attach(&mut self, policy: &str, measure: OwnMeasure) -> Result<()> {
        let policies = self.document.root.get("policies").map_or(&[][..], Node::entries);
        let names = || policies.iter().map(|(name, _)| name.as_str());
        if names().all(|name| name != policy) {
            let table = format!("add [policies.{}] to the scenario", quote_key(policy));
            let others = names().next().map(|_| format!(", or {}", suggest(policy, names())));
            return Err(Error::input(format!("there is no policy `{policy}` for your measure"))
                .at(&self.document.name)
                .remedy(table + &others.unwrap_or_default()));
        }
        let path = ["policies", policy, "own_measure"].map(str::to_owned);
        let label = Node { value: Value::Text(measure.label.clone()), origin: Origin::Default };
        SCENARIO.set_exactly(&mut self.document.root, &path, &label)?;
        self.supply(measure);
        Ok(())
    }

    /// The code for a label that the scenario has already.
    pub(crate) fn supply(&mut self, measure: OwnMeasure) {
        let all = Arc::make_mut(&mut self.own_measures);
        all.retain(|other| other.label != measure.label);
        all.push(measure);
    }

    /// Errors about this value will name `option` as its place.
    pub(crate) fn set_from(&mut self, option: &str, key: &str, value: &str) -> Result<()> {
        let value = syntax::parse_value(value, &Origin::Option(option.into()));
        SCENARIO.set(&mut self.document.root, key, &value).map_err(|error: Error| error.at(option))
    }

    pub(crate) fn set_json(&mut self, key: &str, value: &serde_json::Value) -> Result<()> {
        let wrapped = syntax::parse(key, &serde_json::json!({ "value": value }).to_string())?;
        let mut node = wrapped.entries()[0].1.clone();
        syntax::set_origin(&mut node, &Origin::Default);
        SCENARIO.set(&mut self.document.root, key, &node)
    }

    /// Shows `visit` the path of every file that the scenario names, as written.
    pub(crate) fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut String)) {
        SCENARIO.visit_paths(&mut self.document.root, visit);
    }

    /// What the scenario's paths are relative to.
    pub(crate) fn folder(&self) -> &Path {
        &self.document.folder
    }

    pub(crate) fn set_folder(&mut self, folder: PathBuf) {
        self.document.folder = folder;
    }

    /// Whether this key or table stands at the top.
    pub(crate) fn has(&self, key: &str) -> bool {
        self.document.root.get(key).is_some()
    }

    /// As written, after any changes.
    pub(crate) fn to_json(&self) -> serde_json::Value {
        self.document.root.to_json()
    }

    /// As written, after any changes; `None` if it is left out.
    pub(crate) fn value_of(&self, key: &str) -> Option<serde_json::Value> {
        self.document.root.at(&overrides::split_path(key).ok()?).map(Node::to_json)
    }

    /// As written, after any changes, and without comments.
    pub(crate) fn to_toml(&self) -> String {
        self.document.root.to_toml(|key| SCENARIO.is_named(key))
    }

    /// A value as typed after `--set KEY=`.
    pub(crate) fn json_of(value: &str) -> serde_json::Value {
        syntax::parse_value(value, &Origin::Default).to_json()
    }

    /// Whether setting `later` would undo setting `earlier`.
    pub(crate) fn replaces(later: &str, earlier: &str) -> bool {
        SCENARIO.replaces(later, earlier)
    }

    /// With each uncertain input at its median.
    pub(crate) fn settings(&self) -> Result<Settings> {
        self.template()?.at_medians()
    }

    pub(crate) fn is_uncertain(&self) -> Result<bool> {
        Ok(!self.template()?.uncertain.is_empty())
    }

    pub(crate) fn template(&self) -> Result<Template> {
        let Self { document, own_measures, precedent, .. } = self;
        let followed =
            precedent.as_ref().and_then(|earlier| earlier.follow(document, own_measures));
        followed.map_or_else(|| Template::new(document, own_measures), Ok)
    }

    /// The same scenario. It and its copies are quicker to read while they have just the other's keys.
    pub(crate) fn much_like(&self, other: &Self) -> Self {
        let precedent = other.template().ok().and_then(Precedent::of).map(Arc::new);
        Self { precedent, ..self.clone() }
    }

    pub(crate) fn draw_inputs(
        uncertain: &[Uncertain],
        runs: Range<u32>,
        value: impl Fn(&Uncertain, u32) -> f64,
    ) -> DrawnInputs {
        let values = |input: &Uncertain| runs.clone().map(|run| value(input, run)).collect();
        uncertain.iter().map(|input| (input.name.clone(), values(input))).collect()
    }

    /// Whether two scenarios differ at most in other policies.
    pub(crate) fn is_same_for(&self, other: &Self, policy: &str) -> bool {
        let [ours, theirs] = [self, other].map(|scenario| scenario.keeping(&[policy]).to_json());
        ours == theirs
    }

    /// Whether a key that is set holds a count. Durations do where the engine counts whole days.
    pub(crate) fn takes_whole_numbers(&self, key: &str, whole_days: bool) -> bool {
        let path = overrides::split_path(key).ok();
        let shape = path.and_then(|path| SCENARIO.shape_of(&self.document.root, &path));
        matches!(
            (shape, whole_days),
            (Some(Shape::Whole(..) | Shape::WholeOr(..) | Shape::Amount), _)
                | (Some(Shape::Duration), true)
        )
    }

    /// As written, with all that is like something else in full.
    pub(crate) fn spelt_out(&self) -> Node {
        let mut document = self.document.clone();
        // A fault in it is reported when the scenario is read.
        spell_out(&mut document).ok();
        if !self.has("policies") {
            document.root.remove(&["policies".to_owned()]);
        }
        document.root
    }

    pub(super) fn keeping(&self, policies: &[&str]) -> Node {
        let mut root = self.spelt_out();
        if let Value::Table(top) = &mut root.value {
            top.retain(|(key, node)| {
                key != "baseline"
                    || policies.iter().any(|name| node.value == Value::Text((*name).to_owned()))
            });
            if let Some((_, Node { value: Value::Table(all), .. })) =
                top.iter_mut().find(|(key, _)| key == "policies")
            {
                all.retain(|(name, _)| policies.contains(&name.as_str()));
            }
        }
        root
    }

    /// As a TOML file with one policy, its baseline and the one before today, which runs from any folder.
    pub(crate) fn only(&self, policy: &str, baseline: Option<&str>) -> String {
        let in_force = match self.document.root.get("fit").and_then(|fit| fit.get("policy")) {
            Some(Node { value: Value::Text(name), .. }) => name,
            _ => policy,
        };
        let mut root = self.keeping(&[policy, baseline.unwrap_or(policy), in_force]);
        SCENARIO.visit_paths(&mut root, &mut |path| {
            let joined = self.document.folder.join(&path);
            *path = std::path::absolute(&joined).unwrap_or(joined).display().to_string();
        });
        root.to_toml(|key| SCENARIO.is_named(key))
    }

    pub(crate) fn reading_warning(&self) -> Option<String> {
        self.warning.clone()
    }
}

impl Settings {
    /// With the values that a sweep or a search gave some keys.
    pub fn at(&self, point: &[(String, serde_json::Value)]) -> Cow<'_, Self> {
        let read = || Scenario::of(self).at(point)?.settings();
        let own = if point.is_empty() { None } else { memory::unless_refused(read()) };
        own.map_or(Cow::Borrowed(self), Cow::Owned)
    }
}
