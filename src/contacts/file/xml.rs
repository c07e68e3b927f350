//! GraphML and GEXF, as static networks. Entities are never expanded.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::contact_file::ContactFile;
use super::gather::Gatherer;
use crate::error::{Error, Result, excerpt};
use crate::files::reading::Reading;
use crate::scenario::{FileSpec, Role};

const DEEPEST_NESTING: usize = 64;

pub fn is_xml(text: &str) -> bool {
    ["<?xml", "<graphml", "<gexf", "<!"].iter().any(|start| text.trim_start().starts_with(start))
}

/// A problem and its remedy.
type Problem = (String, &'static str);

struct Network {
    gatherer: Gatherer,
    /// The id under which edges give their weight, and its default.
    weight_key: Option<String>,
    default_weight: f64,
    edge: Option<(String, String, f64)>,
    /// Inside the weight's declaration, or inside an element whose text is a weight.
    is_declaring: bool,
    wants_text: bool,
}

fn attribute(element: &BytesStart, name: &str) -> std::result::Result<Option<String>, Problem> {
    let invalid = |cause: &dyn std::fmt::Display| {
        (format!("not valid XML: {cause}"), "export the network again")
    };
    let Some(found) = element.try_get_attribute(name).map_err(|cause| invalid(&cause))? else {
        return Ok(None);
    };
    Ok(Some(
        found
            .normalized_value(XmlVersion::default())
            .map_err(|cause| invalid(&cause))?
            .trim()
            .to_owned(),
    ))
}

impl Network {
    fn set_weight(&mut self, text: &str) -> std::result::Result<(), Problem> {
        let weight = text.trim().parse().map_err(|_| {
            (format!("`{}` is not a weight", excerpt(text.trim())), "write a number")
        })?;
        *self.edge.as_mut().map_or(&mut self.default_weight, |edge| &mut edge.2) = weight;
        Ok(())
    }

    fn open(&mut self, element: &BytesStart) -> std::result::Result<(), Problem> {
        let name = element.local_name();
        let (name, get): (&str, _) = (name.as_ref(), |name| attribute(element, name));
        let required =
            |key| get(key)?.ok_or_else(|| (format!("a <{name}> has no `{key}`"), "add it"));
        let is_timed =
            name == "spell" || (name == "edge" && get("start")?.or(get("timestamp")?).is_some());
        match name {
            _ if is_timed => {
                return Err((
                    "a network that changes over time cannot be read from XML".to_owned(),
                    "export it as rows of time, a and b",
                ));
            }
            "hyperedge" => {
                return Err((
                    "hyperedges are not supported".to_owned(),
                    "export them as a visit log, or as pairs",
                ));
            }
            "graphml" => self.gatherer.reading.layout = "GraphML",
            "gexf" => self.gatherer.reading.layout = "GEXF",
            "key" | "attribute"
                if self.weight_key.is_none()
                    && get("for")?.is_none_or(|owner| owner != "node" && owner != "graph") =>
            {
                if let Some(title) = get("attr.name")?
                    .or(get("title")?)
                    .filter(|title| Role::of_heading(title) == Some(Role::Weight))
                {
                    self.gatherer.reading.notes.push(format!("weights are the edges' `{title}`"));
                    (self.weight_key, self.is_declaring) = (get("id")?, true);
                }
            }
            "default" => self.wants_text = self.is_declaring,
            "node" => self.gatherer.add_person(&required("id")?),
            "edge" => {
                self.edge = Some((required("source")?, required("target")?, self.default_weight));
                get("weight")?.map_or(Ok(()), |weight| self.set_weight(&weight))?;
            }
            "data" => {
                self.wants_text = self.edge.is_some()
                    && self.weight_key.is_some()
                    && get("key")? == self.weight_key
            }
            "attvalue"
                if self.edge.is_some()
                    && self.weight_key.is_some()
                    && get("for")? == self.weight_key =>
            {
                self.set_weight(&required("value")?)?
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> std::result::Result<(), Problem> {
        self.wants_text = false;
        self.is_declaring &= name != "key" && name != "attribute";
        self.edge
            .take_if(|_| name == "edge")
            .map_or(Ok(()), |(a, b, weight)| self.gatherer.add_contact(&a, &b, 0.0, weight))
    }
}

pub fn read(name: &str, text: &str, spec: &FileSpec, reading: Reading) -> Result<ContactFile> {
    let mut network = Network {
        gatherer: Gatherer::for_network(spec, reading, ""),
        weight_key: None,
        default_weight: 1.0,
        edge: None,
        is_declaring: false,
        wants_text: false,
    };
    let (mut reader, mut depth) = (Reader::from_str(text), 0);
    reader.config_mut().expand_empty_elements = true;
    loop {
        let step = match reader.read_event() {
            Ok(Event::Start(_)) if depth >= DEEPEST_NESTING => Err((
                format!("elements are nested more than {DEEPEST_NESTING} deep"),
                "export a flat network",
            )),
            Ok(Event::Start(element)) => {
                depth += 1;
                network.open(&element)
            }
            Ok(Event::End(element)) => {
                depth = depth.saturating_sub(1);
                network.close(element.local_name().as_ref())
            }
            Ok(Event::Text(content)) if network.wants_text => {
                network.set_weight(&content.xml10_content())
            }
            Ok(Event::Eof) if depth > 0 => {
                Err(("the file is cut short".to_owned(), "export the network again"))
            }
            Ok(Event::Eof) if network.gatherer.reading.layout.is_empty() => Err((
                "the file is XML, but neither GraphML nor GEXF".to_owned(),
                "export it as one of those",
            )),
            Ok(Event::Eof) => return network.gatherer.finish(),
            Ok(_) => Ok(()),
            Err(cause) => Err((format!("not valid XML: {cause}"), "export the network again")),
        };
        step.map_err(|(problem, remedy)| {
            let line = text
                .bytes()
                .take(reader.buffer_position() as usize)
                .filter(|&byte| byte == b'\n')
                .count();
            Error::input(problem)
                .remedy(remedy)
                .at(format!("{name}:{}", line + 1))
                .quoting(text.lines().nth(line).unwrap_or_default())
        })?;
    }
}
