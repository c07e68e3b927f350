//! `disease.like`: writes a disease of the library into a scenario, which then no longer needs it.

use super::{LIKE, LibraryDisease};
use crate::error::Result;
use crate::scenario::disease::REPLACED_BY_VIRAL_LOAD;
use crate::scenario::document::schema::Shape;
use crate::scenario::document::syntax::set_origin;
use crate::scenario::document::table::Field;
use crate::scenario::document::tree::{Document, Node, Origin, Value};
use crate::scenario::engine_kind::EngineKind;
use crate::scenario::grammar::SCENARIO;
use crate::scenario::likeness::overlay;

/// Each table of things that are asked for by name, and the keys that ask.
const SUPPLIES: [(&str, &[&str]); 2] =
    [("test_types", &["test"]), ("treatments", &["treatment", "vaccine"])];
/// The ways to say when a test can see an infection, which do not mix.
const TIMING_OF_TESTS: &str =
    "sensitivity_by_day detect_after_days linger_days detect_from detection_limit";
/// Each order, and the measures that can lead to it.
const ORDERS: [(&str, &str); 2] = [
    ("isolation", "isolation self_report screening routine_tests response changes"),
    ("quarantine", "quarantine tracing app bulletin closure response changes"),
];
const SOURCE_OF_RATES: &str = "Derived: on this engine, the two periods add up to the published serial interval, and the library's other timings and risks are left out.";

/// Policies must have been spelt out first.
pub fn spell_out_disease(document: &mut Document) -> Result<()> {
    let root = Field::root(document, &SCENARIO);
    let table = root.member("disease", Shape::Text);
    let Some(like) = table.and_then(|table| table.member(LIKE.name, LIKE.shape)) else {
        return Ok(());
    };
    let disease = LibraryDisease::named(like.choice()?).expect("it is one of the choices");
    let mut copy = Copy {
        library: disease.file.clone(),
        written: &document.root,
        root: document.root.clone(),
        sources: Vec::new(),
    };
    // A fault in a copied value is then shown at `like`.
    set_origin(&mut copy.library, &like.node.origin);
    let engines = root.member("engine", Shape::Choice(EngineKind::NAMES));
    if engines.map(|field| field.choices()).transpose()?.is_some_and(|all| all != ["agents"]) {
        copy.keep_to_rates();
    }
    copy.illness();
    copy.supplies();
    copy.orders();
    copy.credits(disease);
    document.root = copy.root;
    Ok(())
}

struct Copy<'a> {
    library: Node,
    written: &'a Node,
    root: Node,
    /// Each key that was copied, and its source.
    sources: Vec<(String, Node)>,
}

fn path_of(key: &str) -> Vec<String> {
    key.split('.').map(str::to_owned).collect()
}

fn text(text: String) -> Node {
    Node { value: Value::Text(text), origin: Origin::Default }
}

/// Sets a key that is missing, unless a table above it is something else. Says whether it did.
fn supply(table: &mut Node, path: &[&str], value: Node) -> bool {
    let (Value::Table(entries), [key, rest @ ..]) = (&mut table.value, path) else { return false };
    let found = entries.iter().position(|(name, _)| name == key);
    if rest.is_empty() {
        entries.extend(found.is_none().then(|| ((*key).to_owned(), value)));
        return found.is_none();
    }
    let index = found.unwrap_or_else(|| {
        entries.push(((*key).to_owned(), Node::empty_table(Origin::Default)));
        entries.len() - 1
    });
    supply(&mut entries[index].1, rest, value)
}

impl Copy<'_> {
    /// The other engines know only R0 and two periods.
    fn keep_to_rates(&mut self) {
        let rates = self.library.get("rates").cloned().expect("every disease has them");
        let mut kept = Node::empty_table(rates.origin.clone());
        for key in ["r0", "symptomatic"] {
            let value = self.library.at(&path_of(&format!("disease.{key}")));
            value.into_iter().for_each(|value| _ = supply(&mut kept, &[key], value.clone()));
        }
        for (key, mean) in rates.entries() {
            let law = Node { origin: mean.origin.clone(), ..text("exponential".to_owned()) };
            supply(&mut kept, &[key, "dist"], law);
            supply(&mut kept, &[key, "mean"], mean.clone());
            let source = ["sources", &format!("disease.{key}")];
            self.library.remove(&source.map(str::to_owned));
            supply(&mut self.library, &source, text(SOURCE_OF_RATES.to_owned()));
        }
        ["disease", "policy"].into_iter().for_each(|key| self.library.remove(&path_of(key)));
        supply(&mut self.library, &["disease"], kept);
    }

    fn illness(&mut self) {
        if self.written.at(&path_of("disease.viral_load")).is_some() {
            for key in REPLACED_BY_VIRAL_LOAD.split(' ') {
                self.library.remove(&path_of(&format!("disease.{key}")));
            }
        }
        self.lay_under(&["disease"]);
        self.root.remove(&path_of("disease.like"));
    }

    /// Only those that the scenario names, so that none is idle.
    fn supplies(&mut self) {
        for (table, keys) in SUPPLIES {
            let offered = self.library.get(table).map_or(&[][..], Node::entries);
            for name in Vec::from_iter(offered.iter().map(|(name, _)| name.clone())) {
                let own = self.written.get(table).and_then(|all| all.get(&name));
                let timing = || TIMING_OF_TESTS.split(' ');
                let is_retimed = |own: &&Node| {
                    own.get("sensitivity_by_day").or(own.get("detection_limit")).is_some()
                        || (self
                            .library
                            .at(&path_of(&format!("{table}.{name}.sensitivity_by_day"))))
                        .is_some_and(|_| timing().any(|key| own.get(key).is_some()))
                };
                if own.filter(is_retimed).is_some() {
                    timing().for_each(|key| {
                        self.library.remove(&path_of(&format!("{table}.{name}.{key}")));
                    });
                }
                if own.is_some() || keys.iter().any(|key| self.written.mentions(key, &name)) {
                    self.lay_under(&[table, &name]);
                }
            }
        }
    }

    /// Puts one of the library's tables under whatever is written in its place.
    fn lay_under(&mut self, path: &[&str]) {
        let (key, parts) = (path.join("."), path_of(&path.join(".")));
        let Some(mut table) = self.library.at(&parts).cloned() else { return };
        if let Some((own, shape)) =
            self.written.at(&parts).zip(SCENARIO.shape_of(self.written, &parts))
        {
            // Only a table of named tables can be at fault, and these hold none.
            overlay(&mut table, own, shape).ok();
        }
        match parts.iter().try_fold(&mut self.root, |node, key| node.get_mut(key)) {
            Some(place) => *place = table,
            None => _ = supply(&mut self.root, path, table),
        }
        let is_copied = |(source_of, _): &&(String, Node)| {
            let parts = path_of(source_of);
            let is_table = SCENARIO.shape_of(&self.root, &parts).and_then(Shape::keys).is_some();
            format!("{source_of}.").starts_with(&format!("{key}."))
                && self.root.at(&parts).is_some()
                && (is_table || self.written.at(&parts).is_none())
        };
        let sources = self.library.get("sources").map_or(&[][..], Node::entries);
        let copied = Vec::from_iter(sources.iter().filter(is_copied).cloned());
        self.sources.extend(copied);
    }

    /// The usual lengths, for each policy that can give the order and states none.
    fn orders(&mut self) {
        for (order, measures) in ORDERS {
            let key = format!("{order}.days");
            let Some(days) = self.library.at(&path_of(&format!("policy.{key}"))) else { continue };
            let Some(Node { value: Value::Table(policies), .. }) = self.root.get_mut("policies")
            else {
                return;
            };
            let mut is_used = false;
            for (_, policy) in policies.iter_mut() {
                if measures.split(' ').any(|measure| policy.get(measure).is_some()) {
                    // As a default, it gets no warning where it is idle.
                    let usual = Node { origin: Origin::Default, ..days.clone() };
                    is_used |= supply(policy, &[order, "days"], usual);
                }
            }
            let source = self.library.get("sources").and_then(|all| all.get(&key));
            if let Some(Value::Text(source)) = source.filter(|_| is_used).map(|node| &node.value) {
                let source = format!("{} days, where a policy states none. {source}", days.value);
                self.sources.push((format!("policies.*.{key}"), text(source)));
            }
        }
    }

    fn credits(&mut self, disease: &LibraryDisease) {
        supply(&mut self.root, &["report", "library"], text(disease.title().to_owned()));
        if let Some(notice) = disease.notice() {
            supply(&mut self.root, &["report", "notice"], text(notice));
        }
        for (key, source) in self.sources.drain(..) {
            supply(&mut self.root, &["report", "sources", &key], source);
        }
    }
}
