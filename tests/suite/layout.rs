//! Imports point down, as `docs/architecture.md` draws them, and no files import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::ROOT;

/// In each folder, from the top down. A part may import only from its own floor and those below.
const FLOORS: &[(&str, &[&str])] = &[
    (
        "",
        &[
            "main fuzzing cli web binding",
            "ptti planner guide",
            "store",
            "report",
            "study",
            "runner",
            "fitting",
            "results",
            "engines",
            "contacts",
            "scenario",
            "files",
            "random own",
            "slab recycled",
            "memory",
            "error",
        ],
    ),
    (
        "engines/agents",
        &[
            "tests",
            "stepwise",
            "branches simulation",
            "schedule",
            "programme",
            "measures",
            "authority",
            "world",
            "calendar luck rounding",
        ],
    ),
];

/// A module's path from the crate's root.
type Module = Vec<String>;

fn read_sources(folder: &Path, module: &[String], sources: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "mod" || name == "lib" {
            module.to_vec()
        } else {
            [module, &[name]].concat()
        };
        if path.is_dir() {
            read_sources(&path, &own, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(path).unwrap().replace('\r', "");
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
            sources.insert(own, lines.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// Reads `a::{b, c::d}` from the start of the text, as the paths that it stands for.
fn read_paths(text: &mut &str, mut path: Module, paths: &mut Vec<Module>) {
    if let Some(rest) = text.strip_prefix('{') {
        *text = rest.trim_start();
        while !text.starts_with('}') {
            read_paths(text, path.clone(), paths);
            *text = text[text.find([',', '}']).unwrap()..].trim_start_matches(',').trim_start();
        }
        *text = &text[1..];
        return;
    }
    let (word, rest) = text.split_at(text.find(|c| !is_in_word(c)).unwrap_or(text.len()));
    match word {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        _ => path.push(word.to_owned()),
    }
    *text = rest.strip_prefix("::").unwrap_or(rest);
    if rest.starts_with("::") { read_paths(text, path, paths) } else { paths.push(path) }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

struct Sources(BTreeMap<Module, String>);

impl Sources {
    fn read() -> Self {
        let mut sources = BTreeMap::new();
        read_sources(&Path::new(ROOT).join("src"), &[], &mut sources);
        Self(sources)
    }

    /// The crate's own paths that a module names: those that it passes on, or else the others.
    fn paths(&self, module: &Module, passed_on: bool) -> Vec<Module> {
        let (mut text, mut paths) = (self.0[module].as_str(), Vec::new());
        while let Some(colons) = text.find("::") {
            let before = text[..colons].trim_end_matches(is_in_word);
            let first = text[before.len()..colons].to_owned();
            let is_ours = first == "crate"
                || first == "super"
                || self.0.contains_key(&[&module[..], &[first]].concat());
            let mut found = Vec::new();
            text = &text[before.len()..];
            read_paths(&mut text, module.clone(), &mut found);
            if is_ours && before.ends_with("pub use ") == passed_on {
                paths.append(&mut found);
            }
        }
        paths
    }

    /// The module that defines what a path names.
    fn home(&self, path: &Module) -> Module {
        let depth = (0..=path.len()).rfind(|&depth| self.0.contains_key(&path[..depth])).unwrap();
        let module = path[..depth].to_vec();
        let passed_on =
            self.paths(&module, true).into_iter().find(|passed| passed.last() == path.get(depth));
        passed_on.map_or(module, |passed| self.home(&passed))
    }

    fn imports(&self) -> BTreeMap<Module, BTreeSet<Module>> {
        let of = |module: &Module| {
            let homes = self.paths(module, false).into_iter().map(|path| self.home(&path));
            (module.clone(), homes.filter(|home| home != module).collect())
        };
        self.0.keys().map(of).collect()
    }
}

#[test]
fn imports_point_down() {
    let imports = Sources::read().imports();
    assert!(imports.values().map(BTreeSet::len).sum::<usize>() > 500);
    for (folder, floors) in FLOORS {
        let folder: Module = folder.split_terminator('/').map(str::to_owned).collect();
        let floor = |module: &Module| {
            let part = module.strip_prefix(&folder[..])?.first()?;
            let floor = floors.iter().position(|names| names.split(' ').any(|name| name == part));
            Some(floor.unwrap_or_else(|| panic!("`{part}` needs a floor in this test")))
        };
        for (user, used) in
            imports.iter().flat_map(|(user, used)| used.iter().map(move |one| (user, one)))
        {
            let points_up = floor(user).zip(floor(used)).is_some_and(|(user, used)| user > used);
            assert!(!points_up, "{user:?} imports {used:?}, which is above it");
        }
    }
}

#[test]
fn the_documents_machinery_knows_nothing_of_epidemics() {
    let is_machinery = |module: &Module| module.join("/").starts_with("scenario/document");
    for (user, used) in Sources::read().imports().iter().filter(|(user, _)| is_machinery(user)) {
        let stray = used.iter().find(|module| module[0] == "scenario" && !is_machinery(module));
        assert!(stray.is_none(), "{user:?} imports {stray:?}");
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut left = Sources::read().imports();
    // Peel off files that import none of the rest, or that none of the rest import.
    loop {
        let before = left.clone();
        left.retain(|module, used| {
            used.iter().any(|one| before.contains_key(one))
                && before.values().any(|others| others.contains(module))
        });
        if left.len() == before.len() {
            break;
        }
    }
    let within = |used: &BTreeSet<Module>| {
        Vec::from_iter(used.iter().filter(|one| left.contains_key(*one)).map(|one| one.join("/")))
    };
    let circles = Vec::from_iter(left.iter().map(|(user, used)| (user.join("/"), within(used))));
    assert!(circles.is_empty(), "{circles:?}");
}
