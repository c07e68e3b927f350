//! The keys that say how people start, and how infection comes in from outside.

use super::treatments::{Treatment, treatment_named};
use super::{Day, Group, chosen_groups, files::Csv, keys::Keys};

pub struct Start {
    pub immune: Selection,
    pub vaccinated: Selection,
    /// The treatment that the vaccinated have had.
    pub vaccine: Option<usize>,
    pub infectious: usize,
    pub exposed: usize,
    pub first_groups: Vec<usize>,
    /// The people of `first_ids`.
    pub first_people: Option<Vec<usize>>,
    /// The day on which the first cases come.
    pub arrival_day: Day,
}

pub enum Selection {
    /// So many at random from each of these sets of groups.
    Drawn(Vec<(usize, Vec<usize>)>),
    Listed(Vec<usize>),
}

pub struct Imports {
    pub source: Source,
    pub batch: usize,
    by_week: Vec<f64>,
    pub groups: Vec<usize>,
}

pub enum Source {
    EveryDays(Day),
    PerDay(f64),
    Risk(f64),
}

impl Start {
    pub fn read(
        keys: &mut Keys,
        groups: &[Group],
        people_file: Option<&Csv>,
        treatments: &[Treatment],
    ) -> Start {
        let size = groups.iter().map(|group| group.size).sum();
        let file = || people_file.expect("a people file");
        let mut selection = |state: &str, own: fn(&Group) -> usize| {
            if let Some(name) = keys.text(&format!("{state}_column")) {
                let rows = file().column(&name).enumerate().filter(|(_, cell)| is_yes(cell));
                return Selection::Listed(rows.map(|(person, _)| person).collect());
            }
            Selection::Drawn(match keys.amount(&format!("initial_{state}"), size) {
                Some(count) => vec![(count, chosen_groups(groups, None))],
                None => (0..groups.len()).map(|group| (own(&groups[group]), vec![group])).collect(),
            })
        };
        let person =
            |id: &String| file().column("id").position(|cell| cell == id).expect("a listed id");
        Start {
            immune: selection("immune", |group| group.initial_immune),
            vaccinated: selection("vaccinated", |group| group.initial_vaccinated),
            vaccine: keys.text("vaccine").map(|name| treatment_named(treatments, &name)),
            infectious: keys.amount("initial_infectious", size).unwrap_or(0),
            exposed: keys.amount("initial_exposed", size).unwrap_or(0),
            first_groups: chosen_groups(groups, keys.names("first_groups")),
            first_people: keys.names("first_ids").map(|ids| ids.iter().map(person).collect()),
            arrival_day: keys.days("arrival_day").unwrap_or(0),
        }
    }
}

fn is_yes(cell: &str) -> bool {
    match cell.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" => true,
        "no" | "n" | "false" | "0" | "" => false,
        _ => panic!("`{cell}` is neither yes nor no"),
    }
}

impl Imports {
    /// `None` if there are to be none.
    pub fn read(keys: &mut Keys, groups: &[Group]) -> Option<Imports> {
        let sources = [
            keys.days("every_days").map(Source::EveryDays),
            keys.number("per_day").filter(|&mean| mean > 0.0).map(Source::PerDay),
            keys.number("risk").filter(|&risk| risk > 0.0).map(Source::Risk),
        ];
        let batch = keys.or("batch", 1.0) as usize;
        let by_week = keys.numbers("by_week").unwrap_or(vec![1.0]);
        let groups = chosen_groups(groups, keys.names("groups"));
        Some(Imports { source: sources.into_iter().flatten().next()?, batch, by_week, groups })
    }

    pub fn multiplier_on(&self, day: Day) -> f64 {
        self.by_week[((day - 1) as usize / 7).min(self.by_week.len() - 1)]
    }
}
