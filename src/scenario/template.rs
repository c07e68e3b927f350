//! A scenario that only lacks values for its uncertain inputs. A fit fills one in thousands of times.

use std::sync::Arc;

use super::document::tree::{Document, Node, Value};
use super::grammar::SCENARIO;
use super::library::LIKE;
use super::settings::{OwnMeasures, Settings};
use super::spelling::spell_out;
use super::uncertain::{self, Uncertain};
use crate::error::Result;

/// A document with its defaults filled in, which spares that work for others of just the same keys.
#[derive(Debug)]
pub(super) struct Precedent {
    written: Node,
    complete: Node,
}

impl Precedent {
    /// `None` if one value could bring in others, or is yet to be drawn.
    pub fn of(template: Template) -> Option<Self> {
        let is_plain = template.uncertain.is_empty() && !has_key(&template.written, LIKE.name);
        is_plain.then(|| Self {
            written: Node::clone(&template.written),
            complete: template.complete.root,
        })
    }

    /// What `Template::new` would give, unless the document differs in more than single values.
    pub fn follow(&self, document: &Document, own_measures: &OwnMeasures) -> Option<Template> {
        let mut root = self.complete.clone();
        copy_changes(&self.written, &document.root, &mut root)?;
        Some(Template {
            written: Arc::new(document.root.clone()),
            complete: Document { root, ..document.clone() },
            uncertain: Vec::new(),
            own_measures: Arc::clone(own_measures),
        })
    }
}

fn has_key(node: &Node, key: &str) -> bool {
    node.entries().iter().any(|(name, child)| name == key || has_key(child, key))
}

/// Makes in `complete` the changes that lead from one table to the other.
fn copy_changes(from: &Node, to: &Node, complete: &mut Node) -> Option<()> {
    (from.origin == to.origin && from.entries().len() == to.entries().len()).then_some(())?;
    let is_single = |node: &Node| !matches!(node.value, Value::Table(_) | Value::List(_));
    for ((key, old), (same_key, new)) in from.entries().iter().zip(to.entries()) {
        (key == same_key).then_some(())?;
        match (&old.value, &new.value) {
            (Value::Table(ours), Value::Table(theirs)) => {
                if !(ours.is_shared_with(theirs) && old.origin == new.origin) {
                    copy_changes(old, new, complete.get_mut(key)?)?;
                }
            }
            _ if old == new => {}
            // A layer's defaults depend on its kind.
            _ if is_single(old) && is_single(new) && key != "kind" => {
                complete.get_mut(key)?.clone_from(new);
            }
            _ => return None,
        }
    }
    Some(())
}

#[derive(Clone)]
pub struct Template {
    written: Arc<Node>,
    /// With every default written in.
    complete: Document,
    pub uncertain: Vec<Uncertain>,
    own_measures: OwnMeasures,
}

impl Template {
    pub(super) fn new(document: &Document, own_measures: &OwnMeasures) -> Result<Self> {
        let mut complete = document.clone();
        spell_out(&mut complete)?;
        // Defaults are added at the ends of their tables, so each input keeps its place.
        let uncertain = uncertain::find(&complete)?;
        SCENARIO.fill_defaults(&mut complete.root);
        let (written, own_measures) = (Arc::new(document.root.clone()), Arc::clone(own_measures));
        Ok(Self { written, complete, uncertain, own_measures })
    }

    pub fn at_medians(mut self) -> Result<Settings> {
        for input in &self.uncertain {
            input.write_into(&mut self.complete.root, input.quantile(0.5));
        }
        Settings::read(self.written, self.complete, self.own_measures)?.checked()
    }

    pub fn in_run(&self, seed: u64, run: u32) -> Result<Settings> {
        self.with_values(|input| input.quantile(input.level_in(seed, run)))
    }

    pub fn with_values(&self, value: impl Fn(&Uncertain) -> f64) -> Result<Settings> {
        let mut document = self.complete.clone();
        self.uncertain.iter().for_each(|input| input.write_into(&mut document.root, value(input)));
        Settings::read(Arc::clone(&self.written), document, Arc::clone(&self.own_measures))?
            .checked()
    }
}

#[cfg(test)]
mod tests {
    use crate::scenario::Scenario;

    #[test]
    fn a_precedent_gives_what_reading_afresh_gives() {
        const CHANGES: [(&str, [&str; 2], bool); 9] = [
            ("disease.r0", ["2", "3.5"], true),
            ("policies.*.isolation.days", ["5", "-1"], true),
            ("policies.*.tests.sensitivity", ["50%", "0.7"], true),
            ("disease.transmission", ["0.01", "\"many\""], true),
            ("disease.latent_days", ["3", "{ dist = 'exponential', mean = 3 }"], false),
            ("disease.r0", ["2", "{ uncertain = 'uniform', min = 2, max = 3 }"], false),
            ("contacts.town.kind", ["random", "places"], false),
            ("policies.b.tracing", ["{ depth = 1 }", "{ recall = 0.5 }"], false),
            ("policies.b.like", ["a", "c"], false),
        ];
        let scenario = Scenario::from_text(
            "days = 9
            population = { size = 100, initial_infectious = 1 }
            disease = { r0 = 2, latent_days = 3, infectious_days = 6 }
            contacts.town = { kind = 'random', per_day = 8 }
            policies.a = { isolation = {}, tests = {} }
            policies.b = {}
            policies.c.self_report = {}",
        );
        for (key, values, is_followed) in CHANGES {
            let [first, later] = values.map(|value| {
                let mut scenario = scenario.clone().unwrap();
                scenario.set_from("--vary", key, value).unwrap();
                scenario
            });
            let precedent = super::Precedent::of(first.template().unwrap());
            let followed =
                precedent.and_then(|one| one.follow(&later.document, &Default::default()));
            assert_eq!(followed.is_some(), is_followed, "{key}");
            let (afresh, taken) =
                (later.template().unwrap(), later.much_like(&first).template().unwrap());
            assert_eq!(
                (taken.complete.root, taken.written),
                (afresh.complete.root, afresh.written)
            );
        }
    }
}
