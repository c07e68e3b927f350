//! GML: nested lists of keys and values.

use quick_xml::escape::unescape;

use super::graph::{Graph, Step, Values};
use crate::error::{Result, excerpt};
use crate::files::source::Source;
use crate::scenario::Role;

const DEEPEST_NESTING: usize = 64;
const AGAIN: &str = "export the network again";

/// Words, brackets and quoted texts, each with its line.
fn tokens(text: &str) -> impl Iterator<Item = (u64, &str)> {
    let (mut rest, mut line) = (text, 1);
    std::iter::from_fn(move || {
        loop {
            let length = match rest.chars().next()? {
                '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
                '#' => rest.find('\n').unwrap_or(rest.len()),
                c if c == '[' || c == ']' || c.is_whitespace() => c.len_utf8(),
                _ => rest
                    .find(|c: char| c.is_whitespace() || c == '[' || c == ']')
                    .unwrap_or(rest.len()),
            };
            let (token, starts_on) = (&rest[..length], line);
            line += token.matches('\n').count() as u64;
            rest = &rest[length..];
            if !token.starts_with(|c: char| c == '#' || c.is_whitespace()) {
                return Some((starts_on, token));
            }
        }
    })
}

pub fn is_gml(text: &str) -> bool {
    let first: Vec<&str> =
        tokens(&text[..text.floor_char_boundary(4096)]).map(|(_, token)| token).take(20).collect();
    first.chunks(2).any(|pair| pair == ["graph", "["])
}

fn unquoted(token: &str) -> String {
    let text = token.trim_matches('"');
    unescape(text).map_or_else(|_| text.to_owned(), String::from)
}

fn take(values: &mut Values, key: &str, of: &str) -> Step<String> {
    let at = values
        .iter()
        .position(|(name, _)| name == key)
        .ok_or_else(|| (format!("a {of} has no `{key}`"), "add it"))?;
    Ok(values.remove(at).1)
}

pub fn read(source: &Source) -> Result<Graph> {
    let mut graph = Graph::new("GML");
    graph.prefers_labels = true;
    let (mut path, mut values, mut is_directed, mut graphs) = (Vec::new(), Values::new(), false, 0);
    let (mut tokens, mut last_line) = (tokens(&source.text), 1);
    while let Some((line, key)) = tokens.next() {
        last_line = line;
        let mut step = || {
            if key == "]" {
                match path[..] {
                    ["graph", "node"] => {
                        let node = graph.node(&take(&mut values, "id", "node")?);
                        values
                            .drain(..)
                            .for_each(|(name, value)| graph.describe(node, &name, &value));
                    }
                    ["graph", "edge"] => {
                        let (a, b) = (
                            take(&mut values, "source", "edge")?,
                            take(&mut values, "target", "edge")?,
                        );
                        if let Some(two) = values.windows(2).find(|two| {
                            two[0].0 == two[1].0 && Role::of_heading(&two[0].0).is_some()
                        }) {
                            return Err((
                                format!("an edge has several values of `{}`", excerpt(&two[0].0)),
                                "write an edge for each, as a multigraph has",
                            ));
                        }
                        graph.link(line, [&a, &b], false, &std::mem::take(&mut values))?;
                    }
                    _ => {}
                }
                return path.pop().map(drop).ok_or(("a bracket closes nothing".to_owned(), AGAIN));
            }
            match (tokens.next().map(|(_, value)| value), &path[..]) {
                (None | Some("]"), _) => return Err(("a key has no value".to_owned(), AGAIN)),
                (Some("["), _) if path.len() >= DEEPEST_NESTING => {
                    return Err((
                        format!("lists are nested more than {DEEPEST_NESTING} deep"),
                        "export a flat network",
                    ));
                }
                (Some("["), _) => {
                    graphs += usize::from(path.is_empty() && key == "graph");
                    path.push(key);
                }
                (Some(value), ["graph"]) if key == "directed" => is_directed = value == "1",
                (Some(value), ["graph", "node" | "edge"]) => {
                    values.push((key.to_owned(), unquoted(value)))
                }
                _ => {}
            }
            Ok(())
        };
        step().map_err(|(problem, remedy)| source.fault(line, problem, remedy))?;
    }
    if !path.is_empty() {
        return Err(source.fault(last_line, "the file is cut short", AGAIN));
    }
    if graphs > 1 {
        return Err(source.fault(
            last_line,
            format!("the file holds {graphs} graphs"),
            "save each in a file of its own",
        ));
    }
    graph.edges.iter_mut().for_each(|edge| edge.is_directed = is_directed);
    Ok(graph)
}
