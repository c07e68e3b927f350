//! `--set KEY=VALUE`: changes a document before it is validated.

use super::schema::Grammar;
use super::tree::{Node, Value};
use crate::error::{Error, Result, closest};

const LONGEST_PATH: usize = 12;

/// Splits a dotted path; a name with a dot in it goes in double quotes.
pub fn split_path(path: &str) -> Result<Vec<String>> {
    let mut parts = vec![String::new()];
    let mut quoted = false;
    for c in path.trim().chars() {
        match (c, parts.last_mut()) {
            ('"', _) => quoted = !quoted,
            ('.', _) if !quoted => parts.push(String::new()),
            (_, Some(part)) => part.push(c),
            (_, None) => {}
        }
    }
    if quoted || parts.len() > LONGEST_PATH || parts.iter().any(String::is_empty) {
        return Err(Error::input(format!("`{path}` is not a key"))
            .remedy("write a dotted path, such as disease.r0"));
    }
    Ok(parts)
}

impl Grammar {
    /// Whether `later` is `earlier`, its rival, or a table above it.
    pub fn replaces(&self, later: &str, earlier: &str) -> bool {
        let (Ok(later), Ok(earlier)) = (split_path(later), split_path(earlier)) else {
            return false;
        };
        later.len() <= earlier.len()
            && later.iter().zip(&earlier).all(|(a, b)| a == b || a == "*" || self.are_rivals(a, b))
    }

    pub fn are_rivals(&self, one: &str, other: &str) -> bool {
        self.rivals.contains(&(one, other)) || self.rivals.contains(&(other, one))
    }

    pub fn set(&self, root: &mut Node, path: &str, value: &Node) -> Result<()> {
        let parts = split_path(path)?;
        self.refuse_misspelt_name(root, &parts)?;
        if self.set_below(root, &parts, value, true)? == 0 {
            return Err(Error::input(format!("`{path}` matches nothing"))
            .remedy("`*` stands for those that already have the table; check the spelling, or name one in place of `*`"));
        }
        Ok(())
    }

    pub fn set_exactly(&self, root: &mut Node, parts: &[String], value: &Node) -> Result<()> {
        self.set_below(root, parts, value, true).map(drop)
    }

    /// Policies and layers have free names, so a slip would otherwise add one unnoticed.
    fn refuse_misspelt_name(&self, root: &Node, parts: &[String]) -> Result<()> {
        let [group, name, _, ..] = parts else { return Ok(()) };
        let Some(named) = root.get(group).filter(|_| self.is_named(group)) else {
            return Ok(());
        };
        match closest(name, named.entries().iter().map(|(name, _)| name.as_str())) {
            Some(likely) if named.get(name).is_none() => {
                Err(Error::input(format!("there is no `{group}.{name}`")).remedy(format!(
                    "did you mean `{likely}`? To add a new one, first set {group}.{name}={{}}"
                )))
            }
            _ => Ok(()),
        }
    }

    /// Returns how many values were set. Below a `*`, tables that are missing or `false` are passed over.
    fn set_below(
        &self,
        node: &mut Node,
        parts: &[String],
        value: &Node,
        create: bool,
    ) -> Result<usize> {
        let Some((key, rest)) = parts.split_first() else {
            *node = value.clone();
            return Ok(1);
        };
        let Value::Table(entries) = &mut node.value else {
            if !create && node.value == Value::Flag(false) {
                return Ok(0);
            }
            return Err(Error::input(format!("{} has no key `{key}` to set", node.value))
                .remedy("set the whole value"));
        };
        if key == "*" {
            return entries
                .iter_mut()
                .map(|(_, child)| self.set_below(child, rest, value, false))
                .sum();
        }
        if rest.is_empty() {
            entries.retain(|(name, _)| !self.are_rivals(name, key));
        }
        let index = match entries.iter().position(|(name, _)| name == key) {
            Some(index) => index,
            None if create || rest.is_empty() => {
                entries.push((key.clone(), Node::empty_table(value.origin.clone())));
                entries.len() - 1
            }
            None => return Ok(0),
        };
        self.set_below(&mut entries[index].1, rest, value, create)
    }
}
