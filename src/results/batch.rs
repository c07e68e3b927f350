//! The runs of one policy. Batches join to the same result in any order and any grouping.

use super::bands::Bands;
use super::wire::{Reader, Writer};
use crate::engines::daily::DayCounts;
use crate::engines::log::{Cause, FoundBy, Infection};
use crate::engines::outcome::{Outcome, Outcomes};
use crate::engines::run::{Run, Series};
use crate::memory;

const WAYS_FOUND: [FoundBy; 6] = [
    FoundBy::SelfReport,
    FoundBy::Screening,
    FoundBy::Tracing,
    FoundBy::Quarantine,
    FoundBy::Monitoring,
    FoundBy::OwnMeasure,
];

#[derive(Debug, Clone, Default)]
pub struct Batch {
    /// The number, from 0, of the first run.
    pub first_run: u32,
    pub outcomes: Vec<Outcomes>,
    /// By run, or empty if the scenario has none.
    pub details: Vec<Vec<f64>>,
    pub bands: Option<Bands>,
    /// For each of a run's counts by group: their sum over runs, and the sum of their squares.
    pub by_group: Vec<(u128, u128)>,
    /// By run, or empty if no log was kept.
    pub infections: Vec<Vec<Infection>>,
}

/// What a batch needs of a run.
pub struct Extract {
    outcomes: Outcomes,
    details: Vec<f64>,
    days: Vec<DayCounts>,
    reports: Vec<Vec<f64>>,
    series: Vec<Series>,
    by_group: Vec<u64>,
    pub infections: Vec<Infection>,
}

impl Extract {
    pub fn of(run: &Run, keep_days: bool) -> Self {
        let days = if keep_days { size_of_val(&run.days[..]) } else { 0 };
        memory::claim_more(days + size_of_val(&run.infections[..]), memory::FOR_RESULTS);
        Self {
            outcomes: run.outcomes,
            details: run.details.clone(),
            days: if keep_days { run.days.clone() } else { Vec::new() },
            reports: run.reports.clone(),
            series: if keep_days { run.series.clone() } else { Vec::new() },
            by_group: run.by_group.clone(),
            infections: run.infections.clone(),
        }
    }
}

impl Batch {
    pub fn growth(&self, run: &Extract) -> usize {
        self.bands.as_ref().map_or(0, |bands| bands.growth(run.days.len()))
    }

    pub fn add(&mut self, row: usize, run: Extract) {
        self.outcomes[row] = run.outcomes;
        self.set_details(row, run.details);
        if let Some(bands) = &mut self.bands {
            bands.add(&run.days, &run.reports);
            bands.add_named(run.series);
        }
        self.add_groups(run.by_group.into_iter().map(u128::from).map(|one| (one, one * one)));
        self.log(row, run.infections);
    }

    /// Takes in other runs. `rows` says where each goes, and must be within this batch.
    pub fn absorb(&mut self, other: Self, rows: impl Iterator<Item = usize> + Clone) {
        rows.clone().zip(other.outcomes).for_each(|(row, outcomes)| self.outcomes[row] = outcomes);
        rows.clone().zip(other.details).for_each(|(row, details)| self.set_details(row, details));
        if let Some(theirs) = other.bands {
            self.bands.get_or_insert_default().absorb(theirs);
        }
        self.add_groups(other.by_group.into_iter());
        rows.zip(other.infections).for_each(|(row, infections)| self.log(row, infections));
    }

    /// Takes in the runs that follow its own.
    pub fn extend(&mut self, later: Self) {
        let rows = self.outcomes.len()..self.outcomes.len() + later.outcomes.len();
        self.make_rows(rows.end);
        if !self.infections.is_empty() {
            self.infections.resize(rows.end, Vec::new());
        }
        self.absorb(later, rows);
    }

    /// Blank ones, up to this many in all.
    pub fn make_rows(&mut self, count: usize) {
        let room = self.outcomes.capacity();
        if count > room {
            memory::claim_more(
                (count - room).max(room) * size_of::<Outcomes>(),
                memory::FOR_RESULTS,
            );
        }
        self.outcomes.resize(count, Outcomes::zero());
    }

    fn add_groups(&mut self, sums: impl ExactSizeIterator<Item = (u128, u128)>) {
        self.by_group.resize(sums.len().max(self.by_group.len()), (0, 0));
        for (ours, theirs) in self.by_group.iter_mut().zip(sums) {
            *ours = (ours.0 + theirs.0, ours.1 + theirs.1);
        }
    }

    pub fn set_details(&mut self, row: usize, details: Vec<f64>) {
        if !details.is_empty() {
            self.details.resize(self.outcomes.len(), Vec::new());
            self.details[row] = details;
        }
    }

    fn log(&mut self, row: usize, infections: Vec<Infection>) {
        if !infections.is_empty() {
            self.infections.resize(self.outcomes.len(), Vec::new());
            self.infections[row] = infections;
        }
    }

    pub fn write(&self, out: &mut Writer) {
        self.write_sums(out, self.outcomes.len());
        (0..self.outcomes.len()).for_each(|row| self.write_row(out, row));
    }

    /// The rows of the runs that have been added, of which there are `rows`, must follow.
    pub fn write_sums(&self, out: &mut Writer, rows: usize) {
        out.whole(self.first_run);
        out.option(self.bands.as_ref(), |out, bands| bands.write(out));
        out.list(&self.by_group, |out, &(sum, squares)| {
            out.whole(sum);
            out.whole(squares);
        });
        out.count(rows);
    }

    pub fn write_row(&self, out: &mut Writer, row: usize) {
        Outcome::ALL.iter().for_each(|&outcome| out.number(self.outcomes[row][outcome]));
        out.list(self.details.get(row).map_or(&[], Vec::as_slice), |out, &one| out.number(one));
        out.list(self.infections.get(row).map_or(&[], Vec::as_slice), write_infection);
    }

    /// A batch of only the rows that were written.
    pub fn read(reader: &mut Reader) -> Option<Self> {
        let mut batch = Self {
            first_run: reader.whole()?,
            bands: reader.option(Bands::read)?,
            by_group: reader.list(|reader| Some((reader.whole()?, reader.whole()?)))?,
            ..Self::default()
        };
        for row in 0..reader.whole::<usize>()? {
            batch.make_rows(row + 1);
            for &outcome in Outcome::ALL {
                batch.outcomes[row][outcome] = reader.number()?;
            }
            batch.set_details(row, reader.list(Reader::number)?);
            batch.log(row, reader.list(read_infection)?);
        }
        Some(batch)
    }
}

fn write_infection(out: &mut Writer, &Infection { day, person, cause, strain, found }: &Infection) {
    out.whole(day.cast_unsigned());
    out.whole(person);
    out.whole(strain);
    match cause {
        Cause::FirstCase => out.whole(0u8),
        Cause::Import => out.whole(1u8),
        Cause::Contact { source, layer } => {
            out.whole(2u8);
            out.whole(source);
            out.whole(layer);
        }
    }
    out.option(found, |out, (day, by)| {
        out.whole(day.cast_unsigned());
        // Spelt out, so that a new way to be found cannot be missed from `WAYS_FOUND`.
        out.count(match by {
            FoundBy::SelfReport => 0,
            FoundBy::Screening => 1,
            FoundBy::Tracing => 2,
            FoundBy::Quarantine => 3,
            FoundBy::Monitoring => 4,
            FoundBy::OwnMeasure => 5,
        });
    });
}

fn read_infection(reader: &mut Reader) -> Option<Infection> {
    let day = |reader: &mut Reader| reader.whole().map(u32::cast_signed);
    Some(Infection {
        day: day(reader)?,
        person: reader.whole()?,
        strain: reader.whole()?,
        cause: match reader.whole::<u8>()? {
            0 => Cause::FirstCase,
            1 => Cause::Import,
            2 => Cause::Contact { source: reader.whole()?, layer: reader.whole()? },
            _ => return None,
        },
        found: reader
            .option(|reader| Some((day(reader)?, *WAYS_FOUND.get(reader.whole::<usize>()?)?)))?,
    })
}
