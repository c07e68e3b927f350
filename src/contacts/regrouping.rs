//! Turns a file's matrix into one between the scenario's groups: by name, or by merging age bands.

use super::file::people::Attribute;
use super::file::rates::RateFile;
use crate::error::{Error, Result, excerpt};
use crate::files::bands::{Band, band, bands};
use crate::files::cells::{is_missing, position_of};
use crate::scenario::{Group, MatrixFile};

/// Where nothing says how many people an open band such as 75+ has, it is taken to end here.
const OLDEST: f64 = 85.0;

pub struct Regrouping {
    /// For each group, the share of its people who are in each of the file's rows.
    weights: Vec<Vec<f64>>,
    /// For each group, the share of each row's people who are in it.
    shares: Vec<Vec<f64>>,
    pub is_merged: bool,
    pub how: String,
    pub warning: Option<String>,
}

impl Regrouping {
    /// `ages` is the people file's column that decides the groups.
    pub fn of(
        file: &RateFile,
        spec: &MatrixFile,
        groups: &[Group],
        ages: Option<&Attribute>,
    ) -> Result<Self> {
        let (size, names) = (file.rows.len(), || groups.iter().map(|group| group.name.as_str()));
        let row_of = |name, labels: &[String]| position_of(name, labels.iter().map(String::as_str));
        let by_name = file.labels.iter().chain([&file.numbering]).find_map(|labels| {
            names().map(|name| row_of(name, labels)).collect::<Option<Vec<_>>>()
        });
        let is_whole =
            |order: &Vec<usize>| order.len() == size && (0..size).all(|row| order.contains(&row));
        if let Some(order) = by_name.filter(is_whole) {
            return Ok(Self::in_order(&order, size, "matched by name"));
        }
        let of_width = |years: u32| {
            let from = |row: usize| row as f64 * f64::from(years);
            (0..size)
                .map(|row| Band {
                    from: from(row),
                    to: if row + 1 < size { from(row + 1) } else { f64::INFINITY },
                })
                .collect()
        };
        let of_file = spec
            .band_years
            .map(of_width)
            .or_else(|| file.labels.iter().find_map(|labels| bands(labels)));
        let of_groups = bands_of(groups);
        if let (Some(of_file), Some(of_groups)) = (&of_file, &of_groups) {
            return Self::by_age(of_file, of_groups, file, spec, ages);
        }
        if size != groups.len().max(1) {
            let remedy = match (of_file, of_groups) {
                (None, Some(_)) if !file.labels.is_empty() => {
                    "keep only rows and columns whose labels are age bands that do not overlap"
                        .to_owned()
                }
                (None, Some(_)) => format!(
                    "if its rows are age bands from 0, give their width, as in band_years = {}; or label them",
                    if size > 40 { 1 } else { 5 }
                ),
                (Some(_), None) => {
                    "to merge its age bands, name the groups by age, such as \"0-19\" and \"65+\""
                        .to_owned()
                }
                _ => "give a row and a column for each table under [groups], in their order"
                    .to_owned(),
            };
            return Err(Error::input(format!(
                "the matrix has {size} rows, but the scenario has {} groups",
                groups.len()
            ))
            .remedy(remedy));
        }
        let is_misplaced = |labels: &Vec<String>| {
            names()
                .enumerate()
                .any(|(group, name)| row_of(name, labels).is_some_and(|row| row != group))
        };
        let unknown =
            file.labels.iter().flatten().find(|label| position_of(label, names()).is_none());
        if let Some(label) =
            unknown.filter(|_| !file.has_one_order || file.labels.iter().any(is_misplaced))
        {
            return Err(Error::input(format!("the matrix's label `{}` is no group's name, so the order of its rows and columns cannot be told", excerpt(label)))
                .remedy(format!("label them with the groups' names: {}", names().collect::<Vec<_>>().join(", "))));
        }
        Ok(Self {
            warning: unknown.map(|label| format!("has the label `{label}`, which is no group's name, so its rows and columns were taken in the groups' order")),
            ..Self::in_order(&(0..size).collect::<Vec<_>>(), size, "taken in the groups' order")
        })
    }

    /// `order` gives each group's row.
    fn in_order(order: &[usize], size: usize, how: &str) -> Self {
        let only = |&chosen: &usize| (0..size).map(|row| f64::from(row == chosen)).collect();
        let weights: Vec<Vec<f64>> = order.iter().map(only).collect();
        Self {
            shares: weights.clone(),
            weights,
            is_merged: false,
            how: how.to_owned(),
            warning: None,
        }
    }

    fn by_age(
        rows: &[Band],
        groups: &[Band],
        file: &RateFile,
        spec: &MatrixFile,
        ages: Option<&Attribute>,
    ) -> Result<Self> {
        let rank =
            |of: &Band, all: &[Band]| all.iter().filter(|other| other.from < of.from).count();
        let nearest =
            |group: &Band| rows.iter().position(|row| rank(row, rows) == rank(group, groups));
        let order = groups
            .iter()
            .map(nearest)
            .collect::<Option<Vec<usize>>>()
            .filter(|order| order.len() == rows.len());
        let is_met = |group: &Band| rows.iter().any(|row| group.years_shared_with(*row) > 0.0);
        // Labels that are upper limits start above 0, and miss the youngest group.
        let is_near = |order: &Vec<usize>| {
            groups.iter().zip(order).all(|(group, &row)| group.years_shared_with(rows[row]) > 0.0)
                || (!groups.iter().all(is_met) && rows.iter().all(|row| row.from > 0.0))
        };
        if let Some(order) = order.filter(is_near) {
            let differ = groups.iter().zip(&order).any(|(group, &row)| {
                group.from != rows[row].from
                    || (group.to != rows[row].to && group.to.max(rows[row].to).is_finite())
            });
            let warning = differ.then(|| "has age bands with other limits than the groups', and they were matched in order of age".to_owned());
            return Ok(Self { warning, ..Self::in_order(&order, rows.len(), "matched by age") });
        }
        if let Some(given) = spec.populations.as_ref().filter(|given| given.len() != rows.len()) {
            return Err(Error::input(format!(
                "`populations` has {} numbers, but the matrix has {} age bands",
                given.len(),
                rows.len()
            ))
            .remedy("give one for each band, youngest first"));
        }
        let stated = spec
            .populations
            .as_ref()
            .map(|given| rows.iter().map(|row| given[rank(row, rows)]).collect())
            .or(file.populations.clone());
        let oldest = rows.iter().chain(groups).map(|band| band.from + 5.0).fold(OLDEST, f64::max);
        let closed =
            |band: Band| Band { to: if band.to.is_finite() { band.to } else { oldest }, ..band };
        // The share of one band that lies in two others, if its people are spread evenly.
        let part_of = |whole: Band, one: Band, other: Band| {
            let both = Band { from: one.from.max(other.from), to: one.to.min(other.to) };
            closed(whole).years_shared_with(both) / (closed(whole).to - whole.from)
        };
        let listed = ages.and_then(|ages| {
            ages.groups
                .iter()
                .filter(|(age, _)| !is_missing(age))
                .map(|(age, people)| Some((age_in(age)?, f64::from(*people))))
                .collect::<Option<Vec<_>>>()
        });
        // A people file tells nothing of the bands if it only has the groups' own.
        let listed = listed.filter(|listed| listed.iter().any(|(age, _)| !groups.contains(age)));
        let people = |group: Band, (index, &row): (usize, &Band)| match (&stated, &listed) {
            (Some(stated), _) => Vec::<f64>::as_slice(stated)[index] * part_of(row, group, group),
            (_, Some(listed)) => {
                listed.iter().map(|&(age, people)| people * part_of(age, group, row)).sum()
            }
            _ => closed(row).years_shared_with(group),
        };
        let mut weights = Vec::new();
        for &group in groups {
            let counts: Vec<f64> = rows.iter().enumerate().map(|row| people(group, row)).collect();
            let total: f64 = counts.iter().sum();
            if total == 0.0 {
                return Err(Error::input(format!(
                    "the matrix has nobody aged {} or so, as one of the groups is",
                    group.from
                ))
                .remedy("add that age band, or change the groups"));
            }
            weights.push(counts.into_iter().map(|count| count / total).collect());
        }
        let shares = groups
            .iter()
            .map(|&group| rows.iter().map(|&row| part_of(row, group, group)).collect())
            .collect();
        let basis = match (&stated, &listed) {
            (Some(_), _) => "the populations given",
            (_, Some(_)) => "the people file's ages",
            _ => "their widths",
        };
        let warning = (stated.is_none() && listed.is_none()).then(|| format!("has {} age bands, which were merged into the groups as if every year of age up to {oldest} had equally many people. To weigh them properly, set `populations`", rows.len()));
        let is_short = |group: &&Band| {
            rows.iter().map(|row| closed(**group).years_shared_with(*row)).sum::<f64>()
                < closed(**group).to - group.from
        };
        let gap = groups.iter().find(is_short).map(|group| format!("has no band for some ages of the group that starts at {}. If its labels are not lower limits, write them as ranges, such as 0-4", group.from));
        let warning = gap.or(warning);
        Ok(Self {
            weights,
            shares,
            is_merged: true,
            how: format!("merged by age into {}, weighted by {basis}", groups.len()),
            warning,
        })
    }

    /// A group's contacts are its members' mean, and contacts with it are their sum.
    pub fn apply(&self, rates: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let dot =
            |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        let summed: Vec<Vec<f64>> = self
            .shares
            .iter()
            .map(|shares| rates.iter().map(|row| dot(row, shares)).collect())
            .collect();
        self.weights
            .iter()
            .map(|weights| summed.iter().map(|column| dot(column, weights)).collect())
            .collect()
    }
}

fn age_in(value: &str) -> Option<Band> {
    let years = value.replace(',', ".").parse::<f64>().ok().map(f64::floor);
    years.map(|from| Band { from, to: from + 1.0 }).or_else(|| band(value))
}

/// From their names, or else from the one range of values that each takes.
fn bands_of(groups: &[Group]) -> Option<Vec<Band>> {
    let label = |group: &Group| match group.values.as_deref() {
        Some([values]) if band(values).is_some() => values.clone(),
        _ => group.name.clone(),
    };
    let mut labels: Vec<String> = groups.iter().map(label).collect();
    // The group for all the rest has the ages that the others leave, if those are one range.
    if let Some(rest) = groups.iter().position(|group| {
        group.values.as_deref().is_some_and(|values| values == ["*"]) && band(&group.name).is_none()
    }) {
        labels.remove(rest);
        let mut others = bands(&labels)?;
        let is_free = |age: &f64| {
            age.is_finite() && others.iter().all(|band| !(band.from..band.to).contains(age))
        };
        let [from] =
            others.iter().map(|band| band.to).chain([0.0]).filter(is_free).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let to = others
            .iter()
            .map(|band| band.from)
            .filter(|&age| age > from)
            .fold(f64::INFINITY, f64::min);
        others.insert(rest, Band { from, to });
        return Some(others);
    }
    // Groups called 1, 2 and 3 are not ages.
    bands(&labels).filter(|_| labels.iter().any(|label| label.parse::<u32>().is_err()))
}
