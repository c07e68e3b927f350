//! GraphML and GEXF. Only XML's own entities are expanded.

use std::collections::BTreeMap;

use quick_xml::escape::unescape;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::graph::{Graph, Problem, Step, Values, valued};
use crate::error::Result;
use crate::files::source::Source;
use crate::scenario::Role;

const DEEPEST_NESTING: usize = 64;
const LARGEST_HYPEREDGE: usize = 2000;
const AGAIN: &str = "export the network again";

pub fn is_xml(text: &str) -> bool {
    ["<?xml", "<graphml", "<gexf", "<!"].iter().any(|start| text.trim_start().starts_with(start))
}

fn invalid(cause: impl std::fmt::Display) -> Problem {
    (format!("not valid XML: {cause}"), AGAIN)
}

/// An element's attributes, read once.
struct Attributes<'a>(Vec<Attribute<'a>>);

impl<'a> Attributes<'a> {
    fn of(element: &'a BytesStart) -> Step<Self> {
        element
            .attributes()
            .with_checks(false)
            .collect::<std::result::Result<_, _>>()
            .map(Self)
            .map_err(invalid)
    }

    #[inline]
    fn get(&self, name: &str) -> Step<Option<String>> {
        let Some(found) = self.0.iter().find(|found| found.key.as_ref() == name) else {
            return Ok(None);
        };
        Ok(Some(found.normalized_value(XmlVersion::default()).map_err(invalid)?.trim().to_owned()))
    }
}

/// The start and end that a GEXF element gives, if any. A blank one is open.
fn periods(element: &Attributes) -> Step<Vec<[String; 2]>> {
    let get = |name| element.get(name);
    if let Some(moment) = get("timestamp")? {
        return Ok(vec![[moment.clone(), moment]]);
    }
    let items = |list: &str, between: char| -> Vec<String> {
        let items = list.split(between).map(|item| item.trim_matches(['<', '>', '[', ']', ' ']));
        items.filter(|item| !item.is_empty()).map(str::to_owned).collect()
    };
    if let Some(list) = get("timestamps")? {
        return Ok(items(&list, ',').into_iter().map(|moment| [moment.clone(), moment]).collect());
    }
    if let Some(list) = get("intervals")? {
        let ends = |interval: &String| {
            <[String; 2]>::try_from(items(interval, ','))
                .map_err(|_| invalid("an interval needs two ends"))
        };
        return items(&list, ';').iter().map(ends).collect();
    }
    let ends = [get("start")?.or(get("startopen")?), get("end")?.or(get("endopen")?)];
    Ok(ends
        .iter()
        .any(Option::is_some)
        .then(|| ends.map(Option::unwrap_or_default))
        .into_iter()
        .collect())
}

/// An edge, or a hyperedge, while it is being read.
#[derive(Default)]
struct Link {
    line: u64,
    ends: Vec<String>,
    is_directed: bool,
    values: Values,
    periods: Vec<[String; 2]>,
    /// Weights that hold for a period each.
    timed_weights: Vec<([String; 2], (String, String))>,
}

/// What the text inside an element is.
enum Wanted {
    Default,
    Value(String),
}

#[derive(Default)]
struct Parser {
    graph: Graph,
    /// The names of nodes' attributes and of edges', by their ids.
    names: [BTreeMap<String, String>; 2],
    /// Whether the declaration being read is of nodes, and of edges; and its name.
    declaring: ([bool; 2], String),
    defaults: [Values; 2],
    /// For each open graph.
    are_directed: Vec<bool>,
    graphs: usize,
    nodes: Vec<usize>,
    link: Option<Link>,
    wanted: Option<(Wanted, String)>,
    has_timed_nodes: bool,
    /// Whether any edge has GEXF's `endopen`, which is not part of its period; and any an `end`.
    has_open_end: bool,
    has_closed_end: bool,
}

impl Parser {
    fn name_of(&self, id: String) -> String {
        self.names[usize::from(self.link.is_some())].get(&id).cloned().unwrap_or(id)
    }

    fn set(&mut self, name: String, value: String) {
        match (&mut self.link, self.nodes.last()) {
            (Some(link), _) => link.values.push((name, value)),
            (None, Some(&node)) => self.graph.describe(node, &name, &value),
            _ => {}
        }
    }

    fn open(&mut self, element: &BytesStart, line: u64) -> Step {
        let name = element.local_name();
        let element = &Attributes::of(element)?;
        let (name, get): (&str, _) = (name.as_ref(), |name| element.get(name));
        if name == "edge" || self.link.is_some() {
            self.has_open_end |= get("endopen")?.is_some();
            self.has_closed_end |= get("end")?.is_some();
        }
        let required =
            |key| get(key)?.ok_or_else(|| (format!("a <{name}> has no `{key}`"), "add it"));
        // A drawing program's own elements: of yEd's, only a node's label says anything.
        if self.wanted.is_some() {
            if name == "NodeLabel" {
                self.wanted = Some((Wanted::Value("label".to_owned()), String::new()));
            }
            return Ok(());
        }
        match name {
            "graphml" => self.graph.reading.layout = "GraphML",
            "gexf" => self.graph.reading.layout = "GEXF",
            "graph" => {
                self.graphs += usize::from(self.are_directed.is_empty());
                self.are_directed.push(
                    get("edgedefault")?
                        .or(get("defaultedgetype")?)
                        .is_some_and(|kind| kind == "directed"),
                );
                self.graph.containers.extend(self.nodes.last());
            }
            "nodes" => self.graph.containers.extend(self.nodes.last()),
            "attributes" => {
                self.declaring.0 =
                    get("class")?.map_or([true; 2], |class| [class == "node", class == "edge"])
            }
            "key" | "attribute" => {
                if name == "key" {
                    let owner = get("for")?.filter(|owner| owner != "all");
                    self.declaring.0 =
                        owner.map_or([true; 2], |owner| [owner == "node", owner.ends_with("edge")]);
                }
                let id = required("id")?;
                self.declaring.1 = get("attr.name")?.or(get("title")?).unwrap_or(id.clone());
                for (names, _) in
                    self.names.iter_mut().zip(self.declaring.0).filter(|(_, applies)| *applies)
                {
                    names.insert(id.clone(), self.declaring.1.clone());
                }
            }
            "default" => self.wanted = Some((Wanted::Default, String::new())),
            "node" => {
                let node = self.graph.node(&required("id")?);
                self.nodes.push(node);
                for (name, value) in
                    self.defaults[0].iter().chain(&valued("label", get("label")?.as_deref()))
                {
                    self.graph.describe(node, name, value);
                }
                self.has_timed_nodes |= !periods(element)?.is_empty();
            }
            "edge" | "hyperedge" => {
                let is_edge = name == "edge";
                let stated = get("directed")?
                    .or(get("type")?)
                    .map(|kind| kind == "true" || kind == "directed");
                self.link = Some(Link {
                    line,
                    ends: if is_edge {
                        vec![required("source")?, required("target")?]
                    } else {
                        Vec::new()
                    },
                    is_directed: is_edge
                        && stated.or(self.are_directed.last().copied()).unwrap_or(false),
                    values: valued("weight", get("weight")?.as_deref()).into_iter().collect(),
                    periods: periods(element)?,
                    timed_weights: Vec::new(),
                });
            }
            "endpoint" => match &mut self.link {
                Some(link) if link.ends.len() < LARGEST_HYPEREDGE => {
                    link.ends.push(required("node")?)
                }
                _ => {
                    return Err((
                        format!("a hyperedge may have {LARGEST_HYPEREDGE} ends at most"),
                        "export it as a list of person and place",
                    ));
                }
            },
            "spell" | "slice" => match &mut self.link {
                Some(link) => link.periods.extend(periods(element)?),
                None => self.has_timed_nodes = true,
            },
            "data" => {
                self.wanted = Some((Wanted::Value(self.name_of(required("key")?)), String::new()))
            }
            "attvalue" => {
                let (name, value) = (
                    self.name_of(get("for")?.map_or_else(|| required("id"), Ok)?),
                    required("value")?,
                );
                match (&mut self.link, periods(element)?.pop()) {
                    (Some(link), Some(period))
                        if Role::of_heading(&name) == Some(Role::Weight)
                            && link
                                .timed_weights
                                .iter()
                                .take(1)
                                .all(|(_, (first, _))| first.eq_ignore_ascii_case(&name)) =>
                    {
                        let name = if name == "Weight" { name.to_lowercase() } else { name };
                        link.timed_weights.push((period, (name, value)))
                    }
                    _ => self.set(name, value),
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Step {
        match (name, self.wanted.take_if(|_| matches!(name, "data" | "default" | "NodeLabel"))) {
            (_, Some((_, text))) if text.trim().is_empty() => {}
            (_, Some((Wanted::Value(attribute), text))) => self.set(attribute, text),
            (_, Some((Wanted::Default, text))) => {
                let (sides, name) = &self.declaring;
                let defaults = self
                    .defaults
                    .iter_mut()
                    .zip(sides)
                    .filter(|(defaults, applies)| **applies && defaults.len() < 200);
                defaults.for_each(|(defaults, _)| defaults.push((name.clone(), text.clone())));
            }
            _ if self.wanted.is_some() => {}
            ("graph", _) => drop(self.are_directed.pop()),
            ("node", _) => drop(self.nodes.pop()),
            ("edge" | "hyperedge", _) => {
                return self.link.take().map_or(Ok(()), |link| self.add(link));
            }
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, link: Link) -> Step {
        let values = self.defaults[1].iter().chain(&link.values);
        if let ([a, b], [], []) = (&link.ends[..], &link.periods[..], &link.timed_weights[..]) {
            return self.graph.link(link.line, [a, b], link.is_directed, values);
        }
        let timed =
            |[start, end]: [String; 2]| vec![("start".to_owned(), start), ("end".to_owned(), end)];
        let mut rows: Vec<Values> = link
            .timed_weights
            .into_iter()
            .map(|(period, weight)| [timed(period), vec![weight]].concat())
            .collect();
        if rows.is_empty() {
            rows = link.periods.into_iter().map(timed).collect();
        }
        self.graph.has_open_ends |= !rows.is_empty();
        rows.resize(rows.len().max(1), Vec::new());
        for (index, a) in link.ends.iter().enumerate() {
            for (b, row) in
                link.ends[index + 1..].iter().flat_map(|b| rows.iter().map(move |row| (b, row)))
            {
                self.graph.link(link.line, [a, b], link.is_directed, values.clone().chain(row))?;
            }
        }
        Ok(())
    }

    fn add_text(&mut self, text: &str) {
        self.wanted.iter_mut().for_each(|(_, so_far)| so_far.push_str(text));
    }

    fn finish(mut self) -> Graph {
        if let Some(end) = self
            .graph
            .edge_attributes
            .iter_mut()
            .find(|name| *name == "end" && self.has_open_end && !self.has_closed_end)
        {
            "end open".clone_into(end);
        }
        if self.has_open_end && self.has_closed_end {
            self.graph.reading.warn("has both `end` and `endopen`, and the day of either counts as part of the contact. To leave it out, write `end` with the day before");
        }
        if self.graphs > 1 {
            self.graph
                .reading
                .warn(format!("holds {} graphs, which were read as one", self.graphs));
        }
        if self.has_timed_nodes {
            self.graph.reading.warn(
                "gives times for its nodes, which are not used: only the edges' own times count",
            );
        }
        self.graph
    }
}

pub fn read(source: &Source) -> Result<Graph> {
    let (mut parser, mut reader) = (Parser::default(), Reader::from_str(&source.text));
    reader.config_mut().expand_empty_elements = true;
    let (mut depth, mut line, mut counted) = (0usize, 1, 0);
    loop {
        let event = reader.read_event();
        let position = (reader.buffer_position() as usize).clamp(counted, source.text.len());
        line +=
            source.text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count()
                as u64;
        counted = position;
        let step = match event {
            Ok(Event::Start(_)) if depth >= DEEPEST_NESTING => Err((
                format!("elements are nested more than {DEEPEST_NESTING} deep"),
                "export a flat network",
            )),
            Ok(Event::Start(element)) => {
                depth += 1;
                parser.open(&element, line)
            }
            Ok(Event::End(element)) => {
                depth = depth.saturating_sub(1);
                parser.close(element.local_name().as_ref())
            }
            Ok(Event::Text(text)) if parser.wanted.is_some() => {
                Ok(text.xml10_content()).map(|text| parser.add_text(&text))
            }
            Ok(Event::CData(text)) => Ok(text.xml10_content()).map(|text| parser.add_text(&text)),
            Ok(Event::GeneralRef(name)) if parser.wanted.is_some() => {
                unescape(&format!("&{};", name.xml10_content()))
                    .map(|text| parser.add_text(&text))
                    .map_err(invalid)
            }
            Ok(Event::Eof) if depth > 0 => Err(("the file is cut short".to_owned(), AGAIN)),
            Ok(Event::Eof) if parser.graph.reading.layout.is_empty() => Err((
                "the file is XML, but neither GraphML nor GEXF".to_owned(),
                "export it as one of those, or as CSV",
            )),
            Ok(Event::Eof) => return Ok(parser.finish()),
            Ok(_) => Ok(()),
            Err(cause) => Err(invalid(cause)),
        };
        step.map_err(|(problem, remedy)| source.fault(line, problem, remedy))?;
    }
}
