//! Networks in formats of their own. Each becomes a table of edges, which is read like any other.

mod gml;
mod graph;
mod lists;
mod pajek;
mod xml;

use super::contact_file::{Aliases, ContactFile};
use super::layout::{self, Layout};
use super::records;
use crate::error::{Error, Result, suggest};
use crate::files::cells::{folded, is_among, position_of, whole_id};
use crate::files::listing::Listing;
use crate::files::reading::{quoted, setting};
use crate::files::source::Source;
use crate::files::table::Table;
use crate::scenario::{FileSpec, Role};
use graph::Graph;

/// `None` if the file is in none of these formats.
pub fn read(source: &Source, spec: &FileSpec) -> Option<Result<ContactFile>> {
    let graph = if source.is_workbook {
        return None;
    } else if xml::is_xml(&source.text) {
        xml::read(source)
    } else if pajek::is_pajek(&source.text) {
        pajek::read(source)
    } else if gml::is_gml(&source.text) {
        gml::read(source)
    } else if spec.columns.is_some() {
        // Lists look like tables, so the user's word on their columns decides.
        return None;
    } else {
        lists::read(source)?
    };
    Some(graph.and_then(|graph| contacts_in(graph, source, spec)))
}

/// Ids such as 0, 1, 2 or n0, n1, n2 say nothing of who is meant.
fn are_mere_counts(ids: &[String]) -> bool {
    let counts_from = |first: usize| {
        ids.iter().zip(first..).all(|(id, count)| id.trim_start_matches('n') == count.to_string())
    };
    counts_from(0) || counts_from(1)
}

/// A way to name the nodes: an attribute, and each node's value.
type Naming = (String, Vec<String>);

/// The one to use, and another that other files may use.
fn namings(graph: &mut Graph, spec: &FileSpec) -> Result<(Naming, Option<Naming>)> {
    let by_id = ("id".to_owned(), graph.ids.clone());
    let attributes = || graph.node_attributes.iter().map(|(name, _)| name.as_str());
    if let Some(wanted) = &spec.id_attribute {
        let Some(index) = position_of(wanted, attributes()).filter(|_| wanted != "id") else {
            let unknown = || {
                Error::input(format!("the nodes have no attribute `{wanted}`"))
                    .remedy(suggest(wanted, attributes().chain(["id"])))
            };
            return (wanted == "id").then_some((by_id, None)).ok_or_else(unknown);
        };
        let names = graph.names_by(index).ok_or_else(|| {
            Error::input(format!("not every node has a `{wanted}` of its own"))
                .remedy(format!("give each one, or set {}", setting("id_attribute", "\"id\"")))
        })?;
        return Ok(((wanted.clone(), names), None));
    }
    let named: Vec<usize> = ["name", "label", "id"]
        .into_iter()
        .filter_map(|name| position_of(name, attributes()))
        .collect();
    let by_name = named
        .iter()
        .find_map(|&index| Some((graph.node_attributes[index].0.clone(), graph.names_by(index)?)));
    if by_name.is_none()
        && !named.is_empty()
        && (graph.prefers_labels || are_mere_counts(&graph.ids))
    {
        graph.reading.warn(
            "has names or labels that are missing or repeated, so people are named by the nodes' numbers",
        );
    }
    Ok(match by_name.filter(|(_, names)| *names != graph.ids) {
        Some(by_name) if graph.prefers_labels => (by_name, Some(by_id)),
        by_name => (by_id, by_name),
    })
}

/// Which nodes are places, if the network has two kinds of node.
fn second_kind(graph: &Graph) -> Option<Vec<bool>> {
    let (_, values) =
        graph.node_attributes.iter().find(|(name, _)| is_among(&folded(name), "bipartite type"))?;
    let kind = |value: &String| match folded(&whole_id(value)).as_str() {
        "0" | "false" => Some(false),
        "1" | "true" => Some(true),
        _ => None,
    };
    let kinds: Vec<bool> = values.iter().map(kind).collect::<Option<_>>()?;
    (kinds.len() == graph.ids.len()
        && graph.edges.iter().all(|edge| kinds[edge.ends[0]] != kinds[edge.ends[1]]))
    .then_some(kinds)
}

fn contacts_in(mut graph: Graph, source: &Source, spec: &FileSpec) -> Result<ContactFile> {
    let ((attribute, names), other) = namings(&mut graph, spec)?;
    let kinds = second_kind(&graph);
    let place = spec.named_columns.iter().find(|(role, _)| *role == Role::Place);
    if kinds.is_some() && place.is_none() {
        let columns = quoted("person=source,place=target");
        graph.reading.warn(format!("has two kinds of node, and both were read as people. If the second kind are classes or places, set columns = {columns}"));
    }
    if spec.columns.is_some() {
        graph
            .reading
            .warn("is a network, so `columns` has an effect only in the form role=attribute");
    }
    let is_directed = graph.edges.iter().any(|edge| edge.is_directed);
    let spec = FileSpec {
        directed: spec.directed.or((!graph.is_like_a_table).then_some(is_directed)),
        is_ongoing: spec.is_ongoing.or(graph.has_open_ends.then_some(true)),
        ..spec.clone()
    };
    let mut listing = Listing::default();
    listing.headings = ["source", "target"]
        .map(str::to_owned)
        .into_iter()
        .chain(graph.edge_attributes.iter().cloned())
        .collect();
    let mut edges = graph.edges.iter();
    graph.values.scan(|line, values| {
        let Some(edge) = edges.next() else { return Ok(false) };
        let [a, b] = edge.ends;
        let ends = if kinds.as_ref().is_some_and(|kinds| kinds[a]) && place.is_some() {
            [b, a]
        } else {
            [a, b]
        };
        // Among directed edges, an undirected one is an edge each way.
        let is_twice = is_directed && !edge.is_directed && spec.directed == Some(true);
        for [a, b] in [Some(ends), is_twice.then_some([b, a])].into_iter().flatten() {
            listing.push(
                line,
                [names[a].as_str(), &names[b]].into_iter().chain(values.iter().copied()),
            );
        }
        Ok(true)
    })?;
    let table = Table::listed(source, &listing)?;
    let is_person = |node: usize| match (place, &kinds) {
        (None, _) => !graph.containers.contains(&node),
        (Some((_, side)), Some(kinds)) => kinds[node] == (side == "source"),
        (Some(_), None) => false,
    };
    let people: Vec<&str> =
        (0..names.len()).filter(|&node| is_person(node)).map(|node| names[node].as_str()).collect();
    let layout =
        Layout { are_repeats_meant: !graph.is_like_a_table, ..layout::detect(&table, &spec)? };
    let mut file = records::read(&table, layout, &spec, &people)?;
    file.reading.layout = graph.reading.layout;
    file.reading.notes.push(format!("people are named by the nodes' `{attribute}`"));
    file.named_by = Some(attribute.clone()).filter(|attribute| attribute != "id");
    file.reading.absorb(graph.reading);
    file.aliases = other.map(|(other, aliases)| {
        let mut pairs: Vec<_> = names.iter().map(|name| whole_id(name)).zip(aliases).collect();
        pairs.retain(|(name, _)| file.has_id(name));
        pairs.sort_unstable();
        Aliases {
            are_likelier: attribute == "id" && are_mere_counts(&names),
            attribute: other,
            names: pairs.into_iter().map(|(_, alias)| whole_id(&alias).into_owned()).collect(),
        }
    });
    file.aliases.take_if(|aliases| aliases.names.len() != file.ids.len());
    Ok(file)
}
