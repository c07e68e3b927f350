//! Reads the contact files and the people file, and checks that they speak of the same people.

use std::collections::{BTreeMap, BTreeSet};

use super::file::people::{self, Expected, People, id_setting};
use super::file::{self, ContactFile};
use crate::error::{Error, Result, excerpt};
use crate::files::cells::folded;
use crate::files::reading::{Purpose, quoted};
use crate::files::source::{LARGEST_FILE, Source};
use crate::memory;
use crate::scenario::{FileSpec, LayerKind, Settings};

/// Two files that share less than this of the smaller one's people probably name them differently.
const FEW_SHARED: f64 = 0.5;

/// Each such layer's name and settings.
pub(super) fn file_layers(settings: &Settings) -> impl Iterator<Item = (&String, &FileSpec)> {
    settings.layers.iter().filter_map(|layer| match &layer.kind {
        LayerKind::File { spec, .. } => Some((&layer.name, spec)),
        _ => None,
    })
}

/// The columns of the people file that the scenario names.
pub(super) fn columns_named(settings: &Settings) -> Vec<&str> {
    let of_layers = settings.layers.iter().filter_map(|layer| match &layer.kind {
        LayerKind::ListedGroups { attribute, .. } => Some(attribute),
        _ => None,
    });
    let people = &settings.population;
    let own = [&people.group_by, &people.immune_column, &people.vaccinated_column];
    of_layers.chain(own.into_iter().flatten()).map(String::as_str).collect()
}

/// Each file layer's file, and the people file, which must list everyone in them.
pub fn read_all(settings: &Settings) -> Result<(Vec<ContactFile>, Option<People>)> {
    let document = &settings.resolved;
    let read = |(name, spec): (&String, &FileSpec)| {
        file::read(&document.folder.join(&spec.path), spec)
            .map_err(|error| document.locate_key(&["contacts", name, "path"], error))
    };
    let mut files = file_layers(settings).map(read).collect::<Result<Vec<_>>>()?;
    let Some(path) = &settings.population.people else {
        name_alike(&mut files);
        doubt_overlap(settings, &mut files);
        return Ok((files, None));
    };
    let people = read_people(settings, path, &mut files)
        .map_err(|error| document.locate_key(&["population", "people"], error))?;
    Ok((files, Some(people)))
}

/// A network's nodes have ids and labels. Each file takes whichever the others use.
fn name_alike(files: &mut [ContactFile]) {
    for index in 0..files.len() {
        let Some(aliases) = &files[index].aliases else { continue };
        let others = files.iter().enumerate().filter(|(other, _)| *other != index);
        let known: BTreeSet<&String> = others.flat_map(|(_, file)| likeliest_names(file)).collect();
        let shared = |names: &[String]| names.iter().filter(|name| known.contains(name)).count();
        let (by_alias, by_id) = (shared(&aliases.names), shared(&files[index].ids));
        let takes_aliases =
            by_alias > by_id || (by_alias == by_id && aliases.are_likelier && files.len() > 1);
        choose_names(&mut files[index], takes_aliases, by_alias > 0 && by_id > 0);
    }
}

fn choose_names(file: &mut ContactFile, takes_aliases: bool, do_both_fit: bool) {
    if let Some(aliases) = file.aliases.as_ref().filter(|_| do_both_fit) {
        let (own, other) = (file.named_by.as_deref().unwrap_or("id"), aliases.attribute.as_str());
        let (used, unused) = if takes_aliases { (other, own) } else { (own, other) };
        let warning = format!(
            "names people by the nodes' `{used}`, but their `{unused}` fits the other files too. To use that, set id_attribute = {}",
            quoted(unused)
        );
        file.reading.warn(warning);
    }
    if takes_aliases {
        file.take_aliases();
    }
    file.aliases = None;
}

fn likeliest_names(file: &ContactFile) -> &[String] {
    file.aliases
        .as_ref()
        .filter(|aliases| aliases.are_likelier)
        .map_or(&file.ids, |aliases| &aliases.names)
}

/// Without what tools and people add to an id: case, punctuation and leading zeros.
pub(super) fn plain(id: &str) -> String {
    folded(id).trim_start_matches('0').to_owned()
}

fn doubt_overlap(settings: &Settings, files: &mut [ContactFile]) {
    let paths: Vec<&String> = file_layers(settings).map(|(_, spec)| &spec.path).collect();
    for later in 1..files.len() {
        let is_known = |id: &&String| files[..later].iter().any(|file| file.has_id(id));
        let (file, first) = (&files[later], &files[0]);
        let shared = file.ids.iter().filter(is_known).count();
        let unshared: BTreeMap<String, &String> =
            first.ids.iter().filter(|id| !file.has_id(id)).map(|id| (plain(id), id)).collect();
        let mut own_ids = file.ids.iter().filter(|id| !is_known(id));
        let alike = own_ids.clone().find_map(|id| Some((id, *unshared.get(&plain(id))?)));
        let are_few = (shared as f64) < FEW_SHARED * file.ids.len().min(first.ids.len()) as f64;
        if let Some((own, theirs)) =
            alike.or(own_ids.next().zip(unshared.values().next().copied()).filter(|_| are_few))
        {
            let warning = format!(
                "shares only {shared} of its {} ids with {}, so the rest count as other people. If they are the same, write the ids alike: it has `{}`, and {1} has `{}`",
                file.ids.len(),
                paths[0],
                excerpt(own),
                excerpt(theirs)
            );
            files[later].reading.warn(warning);
        }
    }
}

fn read_people(settings: &Settings, path: &str, files: &mut [ContactFile]) -> Result<People> {
    let population = &settings.population;
    let source = Source::open(
        &settings.resolved.folder.join(path),
        LARGEST_FILE,
        Purpose::People,
        population.sheet.as_deref(),
    )?;
    let read = |names: fn(&ContactFile) -> &[String]| {
        let expected = Expected {
            id_column: population.id_column.as_deref(),
            header: population.header,
            columns: columns_named(settings),
            contacts: files.iter().flat_map(names).map(String::as_str).collect(),
        };
        people::read(&source, &expected).map_err(|error| error.at(&source.name))
    };
    let lists = |people: &People, names: &[String]| {
        names.iter().all(|id| people.ids.binary_search(id).is_ok())
    };
    let mut people = read(likeliest_names)?;
    if files.iter().any(|file| file.aliases.is_some() && !lists(&people, likeliest_names(file))) {
        let lists_all = |people: &People| files.iter().all(|file| lists(people, other_names(file)));
        people = memory::unless_refused(read(other_names)).filter(lists_all).unwrap_or(people);
    }
    for file in files.iter_mut() {
        let lists_ids = lists(&people, &file.ids);
        let lists_aliases =
            file.aliases.as_ref().is_some_and(|aliases| lists(&people, &aliases.names));
        choose_names(file, lists_aliases && !lists_ids, lists_aliases && lists_ids);
    }
    let everyone: BTreeSet<&String> = files.iter().flat_map(|file| &file.ids).collect();
    let unlisted: Vec<&String> =
        everyone.iter().copied().filter(|id| people.ids.binary_search(id).is_err()).collect();
    if let Some(first) = unlisted.first() {
        let remedy =
            match (&people.better_column, people.ids.iter().find(|id| plain(id) == plain(first))) {
                (Some(column), _) => {
                    format!("another column holds them all: set {}", id_setting(column))
                }
                (_, Some(alike)) => format!(
                    "write them alike; it has `{}`. Ids are text, so 007 is not 7",
                    excerpt(alike)
                ),
                _ => "add them. Ids are text, so 007 is not 7".to_owned(),
            };
        let message = format!(
            "{} people have contacts but are not in {path}; the first is `{}`",
            unlisted.len(),
            excerpt(first)
        );
        return Err(Error::input(message).remedy(remedy));
    }
    if !files.is_empty() && (everyone.len() as f64) < FEW_SHARED * people.ids.len() as f64 {
        people.reading.warn(format!("lists {} people, and only {} of them are in any contact file. Check that the files cover the same people", people.ids.len(), everyone.len()));
    }
    Ok(people)
}

fn other_names(file: &ContactFile) -> &[String] {
    file.aliases
        .as_ref()
        .filter(|aliases| !aliases.are_likelier)
        .map_or(&file.ids, |aliases| &aliases.names)
}
