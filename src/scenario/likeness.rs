//! `like`: a policy starts as a copy of another.

use rustc_hash::FxHashMap;

use super::document::schema::Shape;
use super::document::table::{Field, MOST_NAMED_TABLES};
use super::document::tree::{Document, Node, Origin, Value};
use super::grammar::SCENARIO;
use super::policy::POLICY_TABLE;
use crate::error::{Result, suggest};

/// The name of the policy that a scenario with none runs.
const DOING_NOTHING: &str = "none";
/// Copies of copies could otherwise make a small file fill the memory.
const MOST_VALUES_COPIED: usize = 200_000;

/// Writes out each policy that is like another, or adds one if there is none.
pub fn spell_out_policies(document: &mut Document) -> Result<()> {
    let copies = copies(document)?;
    let Value::Table(top) = &mut document.root.value else { return Ok(()) };
    top.retain(|(key, node)| key != "policies" || node.value != Value::Table(Default::default()));
    match top.iter_mut().find(|(key, _)| key == "policies").map(|(_, node)| &mut node.value) {
        Some(Value::Table(policies)) => {
            copies.into_iter().for_each(|(index, copy)| policies[index].1 = copy);
        }
        Some(_) => {}
        None => {
            let only = (DOING_NOTHING.to_owned(), Node::empty_table(Origin::Default));
            let policies = Node { value: Value::Table(vec![only].into()), origin: Origin::Default };
            top.push(("policies".to_owned(), policies));
        }
    }
    Ok(())
}

/// Each policy with `like`, in full, by its place.
fn copies(document: &Document) -> Result<FxHashMap<usize, Node>> {
    let policies = document.root.get("policies").map_or(&[][..], Node::entries);
    let (mut copies, mut copied) = (FxHashMap::default(), 0);
    let root = Field::root(document, &SCENARIO);
    let like = |index: usize| Some(root.child(policies[index].1.get("like")?, Shape::Text));
    // The reader refuses any more than this.
    for start in (0..policies.len()).filter(|_| policies.len() <= MOST_NAMED_TABLES) {
        let (mut chain, mut original) = (Vec::new(), start);
        while let Some(field) = like(original).filter(|_| !copies.contains_key(&original)) {
            chain.push(original);
            let (wanted, names) = (field.text()?, policies.iter().map(|(name, _)| name.as_str()));
            original = (names.clone().position(|name| name == wanted))
                .ok_or_else(|| field.invalid("is not a policy", suggest(&wanted, names)))?;
            if chain.contains(&original) {
                let remedy = "write one of these policies out in full";
                return Err(field.invalid("makes a policy a copy of itself", remedy));
            }
        }
        for index in chain.into_iter().rev() {
            let mut copy = copies.get(&original).unwrap_or(&policies[original].1).clone();
            ["title", "own_measure"].into_iter().for_each(|key| copy.remove(&[key.to_owned()]));
            overlay(&mut copy, &policies[index].1, Shape::Section(POLICY_TABLE)).map_err(
                |(node, names)| {
                    root.child(node, Shape::Text)
                        .invalid("takes away nothing that was copied", names)
                },
            )?;
            copy.remove(&["like".to_owned()]);
            copied += size_of(&copy);
            if let Some(field) = like(index).filter(|_| copied > MOST_VALUES_COPIED) {
                let message = format!("`like` copies more than {MOST_VALUES_COPIED} values in all");
                return Err(field.fault(message, "use fewer policies, or smaller ones"));
            }
            copies.insert(index, copy);
            original = index;
        }
    }
    Ok(copies)
}

/// Lays what is written over what was copied. A fault is a `false` for an unknown name, and its remedy.
pub(super) fn overlay<'a>(
    copied: &mut Node,
    written: &'a Node,
    shape: Shape,
) -> std::result::Result<(), (&'a Node, String)> {
    let (Value::Table(entries), Value::Table(own)) = (&mut copied.value, &written.value) else {
        copied.clone_from(written);
        return Ok(());
    };
    copied.origin = written.origin.clone();
    entries.retain(|(name, _)| own.iter().all(|(key, _)| !SCENARIO.are_rivals(name, key)));
    for (key, node) in own.iter() {
        let (below, place) =
            (shape.below(key, node), entries.iter().position(|(name, _)| name == key));
        if node.value == Value::Flag(false) && below.is_some_and(|own| !matches!(own, Shape::Flag))
        {
            match place {
                Some(place) => drop(entries.remove(place)),
                None if shape.holds_names() && entries.is_empty() => {
                    return Err((node, "remove it".to_owned()));
                }
                None if shape.holds_names() => {
                    return Err((
                        node,
                        suggest(key, entries.iter().map(|(name, _)| name.as_str())),
                    ));
                }
                None => {}
            }
            continue;
        }
        let place = place.unwrap_or_else(|| {
            entries.push((key.clone(), Node::empty_table(Origin::Default)));
            entries.len() - 1
        });
        match below
            .filter(|own| own.keys().is_some() || own.holds_names() || matches!(own, Shape::Values))
        {
            Some(below) => overlay(&mut entries[place].1, node, below)?,
            None => entries[place].1.clone_from(node),
        }
    }
    Ok(())
}

fn size_of(node: &Node) -> usize {
    1 + match &node.value {
        Value::Text(text) => text.len() / 64,
        Value::List(items) => items.iter().map(size_of).sum(),
        _ => node.entries().iter().map(|(key, child)| key.len() / 64 + size_of(child)).sum(),
    }
}
