//! Plain lists that are not tables: networkx's edge and adjacency lists, LGL and Matrix Market.

use super::graph::{Graph, Step, Values, valued};
use crate::error::{Error, Result, excerpt};
use crate::files::dates::is_date;
use crate::files::source::Source;

const MOST_NODES: usize = 10_000_000;

/// Reads one line into the graph. The text is the node whose neighbours are being listed.
type ReadLine = fn(&mut Graph, u64, &str, &mut String) -> Step;

/// `None` if the file is no such list.
pub fn read(source: &Source) -> Option<Result<Graph>> {
    let text = source.text.as_str();
    let top = || text.lines().map(str::trim).filter(|line| !line.is_empty()).take(200);
    let first = top().next()?;
    let data = || top().filter(|line| !line.starts_with('#'));
    let is_adjacency = top().take(3).any(|line| {
        line.strip_prefix("# GMT ")
            .is_some_and(|stamp| stamp.matches(':').count() == 2 && is_date(stamp))
    });
    let has_attributes =
        |line: &str| line.ends_with('}') && (line.contains("{'") || line.ends_with("{}"));
    let names_a_node = |line: &str| line.strip_prefix("# ").is_some_and(|name| !name.contains(' '));
    let is_a_neighbour = |line: &str| data().any(|row| row.split(' ').next() == Some(&line[2..]));
    let is_lgl = names_a_node(first)
        && top().all(|line| {
            names_a_node(line)
                || (!line.starts_with('#')
                    && line.split(' ').count() <= 2
                    && !line.contains([',', ';', '\t']))
        })
        && (source.name.ends_with(".lgl")
            || top().filter(|line| names_a_node(line)).any(is_a_neighbour));
    let (layout, read_line): (&str, ReadLine) = if first
        .trim_start_matches('%')
        .starts_with("MatrixMarket")
        && first.contains("coordinate")
    {
        ("Matrix Market", matrix_market)
    } else if is_adjacency && data().any(has_attributes) {
        ("adjacency list", neighbours_on_lines)
    } else if is_adjacency {
        ("adjacency list", neighbours_on_one_line)
    } else if data().next().is_some()
        && data().all(|line| has_attributes(line) && !line.contains("\"{"))
    {
        ("edge list", edge_with_attributes)
    } else if is_lgl {
        ("LGL", lgl)
    } else {
        return None;
    };
    let (mut graph, mut current) = (Graph::new(layout), String::new());
    graph.is_like_a_table = layout != "Matrix Market";
    let is_comment =
        |line: &str| line.starts_with('%') || (line.starts_with('#') && layout != "LGL");
    let mut lines = (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !is_comment(line));
    let read = lines.try_for_each(|(number, line)| {
        read_line(&mut graph, number, line, &mut current)
            .map_err(|(problem, remedy)| source.fault(number, problem, remedy))
    });
    Some(read.and_then(|()| {
        // For Matrix Market, `current` is the number of entries that it announces.
        if layout == "Matrix Market" && current != graph.edges.len().to_string() {
            let message = format!(
                "the file announces {} entries, but has {}",
                excerpt(&current),
                graph.edges.len()
            );
            return Err(Error::input(message).remedy("fetch or export it again"));
        }
        if layout == "Matrix Market" && first.contains("general") {
            graph.edges.iter_mut().for_each(|edge| edge.is_directed = true);
        }
        Ok(graph)
    }))
}

/// A Python dict, as far as its values are numbers or texts: {'weight': 3, 'kind': 'a, b'}.
fn dict(text: &str) -> Values {
    let (mut items, mut start, mut quote, mut depth) = (Vec::new(), 0, None, 0usize);
    for (at, c) in text.char_indices() {
        match c {
            _ if quote == Some(c) => quote = None,
            _ if quote.is_some() => {}
            '\'' | '"' => quote = Some(c),
            ',' | '}' if depth == 0 => items.push(&text[std::mem::replace(&mut start, at + 1)..at]),
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    let entry = |item: &str| {
        let (key, value) = item.split_once("':")?;
        // NumPy and pandas write np.float64(3.0) and Timestamp('2021-03-04').
        let value = value.trim();
        let inner =
            value.strip_suffix(')').and_then(|call| call.split_once('(')).map(|(_, inner)| inner);
        let value = inner.map_or(value, |inner| inner.split(", tz=").next().unwrap_or(inner));
        valued(key.trim().trim_start_matches('\''), Some(value.trim_matches(['\'', '"'])))
    };
    items.into_iter().filter_map(entry).collect()
}

fn edge_with_attributes(graph: &mut Graph, number: u64, line: &str, _: &mut String) -> Step {
    let (ends, attributes) = line.split_once('{').unwrap_or((line, ""));
    let separator = ends.chars().last().filter(|c| ",;\t|".contains(*c)).unwrap_or(' ');
    match ends.split(separator).filter(|end| !end.is_empty()).collect::<Vec<_>>()[..] {
        [a, b] => graph.link(number, [a.trim(), b.trim()], false, &dict(attributes)),
        _ => Err((
            format!("`{}` is not two names", excerpt(ends.trim())),
            "if names hold spaces, write the list with delimiter=\",\"",
        )),
    }
}

fn neighbours_on_one_line(graph: &mut Graph, number: u64, line: &str, _: &mut String) -> Step {
    let separator =
        [',', ';', '\t'].into_iter().find(|&separator| line.contains(separator)).unwrap_or(' ');
    let mut names = line.split(separator).filter(|name| !name.is_empty());
    let Some(first) = names.next() else { return Ok(()) };
    graph.node(first);
    names.try_for_each(|other| graph.link(number, [first, other], false, []))
}

/// A line with a node and its number of neighbours, then one for each of those.
fn neighbours_on_lines(graph: &mut Graph, number: u64, line: &str, current: &mut String) -> Step {
    let separators = [' ', ',', ';', '\t'];
    match line.split_once('{') {
        Some((other, attributes)) => graph.link(
            number,
            [current, other.trim_end_matches(separators)],
            false,
            &dict(attributes),
        ),
        None => {
            line.rsplit_once(separators).map_or(line, |(name, _)| name).clone_into(current);
            graph.node(current);
            Ok(())
        }
    }
}

fn lgl(graph: &mut Graph, number: u64, line: &str, current: &mut String) -> Step {
    if let Some(name) = line.strip_prefix('#') {
        name.trim().clone_into(current);
        graph.node(current);
        return Ok(());
    }
    let (other, weight) =
        line.split_once(' ').map_or((line, None), |(other, weight)| (other, Some(weight)));
    graph.link(number, [current, other], false, &valued("weight", weight))
}

/// A line with the sizes, then a row, a column and perhaps a weight on each.
fn matrix_market(graph: &mut Graph, number: u64, line: &str, entries: &mut String) -> Step {
    let words: Vec<&str> = line.split_whitespace().collect();
    let [a, b, rest @ ..] = &words[..] else {
        return Err(("the line needs two numbers".to_owned(), "complete it"));
    };
    if !graph.ids.is_empty() {
        return graph.link(number, [a, b], false, &valued("weight", rest.first().copied()));
    }
    let size = a.parse().ok().filter(|size| a == b && (1..=MOST_NODES).contains(size));
    let size = size.ok_or((
        format!("the matrix is not square, with up to {MOST_NODES} rows"),
        "export it as a list of person and place",
    ))?;
    *entries = rest.concat();
    for node in 1..=size {
        graph.node(&usize::to_string(&node));
    }
    Ok(())
}
