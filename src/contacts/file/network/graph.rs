//! A network as its file states it: nodes and edges, each with attributes by name.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::files::cells::whole_id;
use crate::files::listing::Listing;
use crate::files::reading::Reading;
use crate::memory::{self, FOR_A_FILE};

/// Further attributes are left out.
const MOST_ATTRIBUTES: usize = 200;
const MOST_EDGES: usize = 100_000_000;
const LARGEST_VALUES: usize = 2 << 30;
/// What is still to come for each, as its lists double and it is turned into contacts.
const BYTES_A_NODE: usize = 160;
const BYTES_AN_EDGE: usize = 80;

/// A problem and its remedy, for the caller to place.
pub type Problem = (String, &'static str);
pub type Step<T = ()> = Result<T, Problem>;

/// Attributes' names and values.
pub type Values = Vec<(String, String)>;

pub struct Edge {
    pub ends: [usize; 2],
    pub is_directed: bool,
}

#[derive(Default)]
pub struct Graph {
    pub reading: Reading,
    pub ids: Vec<String>,
    numbers: FxHashMap<String, usize>,
    /// Each with the nodes' values, as far as the last node that has one.
    pub node_attributes: Vec<(String, Vec<String>)>,
    /// Nodes that only hold other nodes.
    pub containers: BTreeSet<usize>,
    pub edges: Vec<Edge>,
    pub edge_attributes: Vec<String>,
    /// A row for each edge.
    pub values: Listing,
    /// Whether the format numbers its nodes only so as to refer to them.
    pub prefers_labels: bool,
    /// Whether the format leaves it open if edges are directed, so that a repeated one counts once.
    pub is_like_a_table: bool,
    /// Whether an edge with no end lasts for ever.
    pub has_open_ends: bool,
}

impl Graph {
    pub fn new(layout: &'static str) -> Self {
        Self { reading: Reading { layout, ..Reading::default() }, ..Self::default() }
    }

    pub fn node(&mut self, id: &str) -> usize {
        self.numbers.get(id).copied().unwrap_or_else(|| {
            claim_for(self.ids.len(), BYTES_A_NODE);
            self.numbers.insert(id.to_owned(), self.ids.len());
            self.ids.push(id.to_owned());
            self.ids.len() - 1
        })
    }

    pub fn describe(&mut self, node: usize, attribute: &str, value: &str) {
        let known = self.node_attributes.iter().position(|(name, _)| name == attribute);
        if known.is_none() && self.node_attributes.len() < MOST_ATTRIBUTES {
            self.node_attributes.push((attribute.to_owned(), Vec::new()));
        }
        if let Some((_, values)) =
            self.node_attributes.iter_mut().find(|(name, _)| name == attribute)
        {
            memory::claim_more(
                value.len() + 64 * (node + 1).saturating_sub(values.len()),
                FOR_A_FILE,
            );
            values.resize(values.len().max(node + 1), String::new());
            value.trim().clone_into(&mut values[node]);
        }
    }

    /// Each node's value, if all have one and no two the same. A container needs none.
    pub fn names_by(&self, attribute: usize) -> Option<Vec<String>> {
        let name_of = |node: usize| {
            let value =
                self.node_attributes[attribute].1.get(node).filter(|value| !value.is_empty());
            value.or(self.containers.contains(&node).then(|| &self.ids[node])).cloned()
        };
        let names: Vec<String> = (0..self.ids.len()).map(name_of).collect::<Option<_>>()?;
        let distinct = names.iter().map(|name| whole_id(name)).collect::<BTreeSet<_>>().len();
        (distinct == names.len()).then_some(names)
    }

    /// Gives an attribute of edges its column.
    pub fn column(&mut self, attribute: &str) -> Option<usize> {
        let known = self.edge_attributes.iter().position(|name| name == attribute);
        known.or_else(|| {
            let column =
                Some(self.edge_attributes.len()).filter(|&count| count < MOST_ATTRIBUTES)?;
            self.edge_attributes.push(attribute.to_owned());
            Some(column)
        })
    }

    /// Of two values for one attribute, the later counts.
    pub fn link<'a>(
        &mut self,
        line: u64,
        ends: [&str; 2],
        is_directed: bool,
        values: impl IntoIterator<Item = &'a (String, String)>,
    ) -> Step {
        if self.edges.len() >= MOST_EDGES || self.values.bytes() > LARGEST_VALUES {
            return Err((
                format!("the network has more than {MOST_EDGES} edges, or 2 GiB of values"),
                "use a smaller one",
            ));
        }
        let mut row = Vec::new();
        for (attribute, value) in values {
            if let Some(column) = self.column(attribute) {
                row.resize(row.len().max(column + 1), "");
                row[column] = value;
            }
        }
        let ends = ends.map(|id| self.node(id));
        claim_for(self.edges.len(), BYTES_AN_EDGE + self.values.bytes() / (self.edges.len() + 1));
        self.edges.push(Edge { ends, is_directed });
        self.values.push(line, row);
        Ok(())
    }
}

/// Every so often, for all so far.
fn claim_for(count: usize, bytes_each: usize) {
    if count.is_multiple_of(1 << 16) {
        memory::claim((count * bytes_each) as f64, FOR_A_FILE);
    }
}

/// One attribute, if it has a value.
pub fn valued(attribute: &str, value: Option<&str>) -> Option<(String, String)> {
    value.map(|value| (attribute.to_owned(), value.to_owned()))
}
