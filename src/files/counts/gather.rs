//! Reads the wanted rows, and adds them up by day.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::{self, Layout, Times, count_in};
use super::row_times::{self, RowTimes};
use super::selection::{Kept, Selection};
use super::times::{self, iso_week, numbered_day, settle_order};
use super::wanted::{Clock, Counts, LARGEST_COUNT, Period, Wanted};
use crate::error::{Error, Result, excerpt};
use crate::files::cells::{is_missing, mark};
use crate::files::reading::{Purpose, Reading, counted, quoted};
use crate::files::rows::Rows;
use crate::files::source::Source;
use crate::files::table::Table;

const MOST_CELLS: usize = 20_000_000;

struct Gatherer<'a> {
    table: &'a Table<'a>,
    wanted: &'a Wanted,
    selection: Selection<'a>,
    kept: &'a [Kept],
    is_european: bool,
    reading: Reading,
}

pub fn read(source: &Source, wanted: &Wanted) -> Result<Counts> {
    read_table(source, wanted).map_err(|error| error.at(&source.name))
}

fn table_of<'a>(rows: &'a Rows, header: Option<bool>) -> Result<Table<'a>> {
    Table::of(rows, header.or(layout::is_headed_by_dates(rows).then_some(true)), &layout::tell)
}

fn read_table(source: &Source, wanted: &Wanted) -> Result<Counts> {
    let rows = Rows::new(source)?;
    let table = &table_of(&rows, wanted.header)?;
    let mut selection = Selection::new(table, &wanted.rows)?;
    let layout = layout::find(table, wanted, &Vec::from_iter(selection.columns()))?;
    let (mut kept, mut reading) = (Vec::new(), source.reading.clone());
    let mut passed_over = BTreeSet::new();
    reading.absorb(table.for_each(|line, cells| {
        if selection.keeps(cells) {
            kept.push(Kept { line, cells: cells.iter().map(|&cell| cell.to_owned()).collect() });
        } else if let Layout::Cases(Times::Dates(column)) = layout {
            passed_over.extend(cells.get(column).map(|&cell| cell.to_owned()));
        }
        if kept.len() * table.width > MOST_CELLS {
            let message = format!("the rows wanted have over {MOST_CELLS} cells");
            return Err(table.fault(line, message, "keep fewer with `where`, or remove columns"));
        }
        Ok(())
    })?);
    selection.check(table, &kept)?;
    if let Some(long) =
        kept.iter().find(|row| row.cells.iter().skip(table.width).any(|cell| !cell.is_empty()))
    {
        let message = format!("this row has more than {} cells", table.width);
        return Err(table.fault(
            long.line,
            message,
            "put quotes around any cell that has a comma in it",
        ));
    }
    let is_european = rows.is_european();
    let mut gatherer = Gatherer { table, wanted, selection, kept: &kept, is_european, reading };
    let count_columns = match &layout {
        Layout::Down(_, column) => vec![*column],
        Layout::Across(columns, _) => columns.clone(),
        Layout::Cases(_) => Vec::new(),
    };
    let (mut counts, mut used) = match layout {
        Layout::Down(times, column) => {
            (gatherer.down(times, column)?, [times.columns(), vec![column]].concat())
        }
        Layout::Across(columns, are_dates) => (gatherer.across(&columns, are_dates)?, columns),
        Layout::Cases(times) => (gatherer.cases(times, &passed_over)?, times.columns()),
    };
    if !counts.is_list_of_cases {
        gatherer.selection.refuse_totals(table, &kept)?;
        gatherer.doubt_sums(&count_columns);
    }
    used.extend(gatherer.selection.columns());
    let unused =
        (usize::from(table.has_row_names)..table.width).filter(|column| !used.contains(column));
    for column in unused {
        gatherer.doubt_flags(column, &counts);
        gatherer.reading.unused.push(table.column_name(column));
    }
    counts.reading = gatherer.reading;
    Ok(counts)
}

/// The sum for each time, and how many parts gave it. A blank in any part leaves the sum unknown.
type Sums = BTreeMap<i32, (Option<f64>, usize)>;

fn add(sums: &mut Sums, time: i32, count: Option<f64>) {
    let (sum, parts) = sums.entry(time).or_insert((Some(0.0), 0));
    (*sum, *parts) = (sum.zip(count).map(|(sum, count)| sum + count), *parts + 1);
}

impl Gatherer<'_> {
    fn count(&mut self, row: &Kept, column: usize) -> Result<Option<f64>> {
        let cell = row.cell(column);
        if is_missing(cell) {
            return Ok(None);
        }
        let count = count_in(cell, self.is_european).filter(|count| count.abs() <= LARGEST_COUNT);
        let count = count.ok_or_else(|| {
            let message = format!(
                "`{}` under {} is not a count",
                excerpt(cell),
                self.table.column_name(column)
            );
            self.table.fault(
                row.line,
                message,
                "write a whole number, or leave it blank if it is not known",
            )
        })?;
        const ROUNDED: &str = "has counts that are not whole";
        if count.fract() != 0.0
            && !self.reading.warnings.iter().any(|said| said.starts_with(ROUNDED))
        {
            self.reading.warn(format!("{ROUNDED}, such as {cell} on line {}, which were rounded. Rates and moving averages would mislead a fit: give the counts themselves", row.line));
        }
        Ok(Some(count.round()))
    }

    fn times(&mut self, times: Times) -> Result<RowTimes> {
        row_times::read(self.table, self.kept, times, self.wanted.day_first, &mut self.reading)
    }

    fn finish(
        &mut self,
        sums: Sums,
        layout: &'static str,
        clock: Clock,
        period: Option<Period>,
        label: String,
    ) -> Counts {
        self.reading.layout = layout;
        let values = sums.into_iter().map(|(time, (sum, _))| (time, sum)).collect();
        Counts {
            values,
            clock,
            period,
            is_list_of_cases: false,
            label,
            reading: Reading::default(),
        }
    }

    /// The columns that could name an area or a group, words first.
    fn labels(&self, used: &[usize]) -> Vec<usize> {
        let mut labels: Vec<usize> = (usize::from(self.table.has_row_names)..self.table.width)
            .filter(|column| !used.contains(column))
            .collect();
        labels.sort_by_key(|&column| self.table.numbers(column).is_some());
        labels
    }

    fn down(&mut self, times: Times, column: usize) -> Result<Counts> {
        let (table, kept) = (self.table, self.kept);
        let (all, clock, period) = self.times(times)?;
        let (mut sums, mut seen, mut parts) = (Sums::new(), BTreeMap::new(), BTreeSet::new());
        for (row, time) in kept.iter().zip(all) {
            let count = self.count(row, column)?;
            let Some(time) = time else {
                self.reading.drop_line("no date", row.line);
                continue;
            };
            let part = self.selection.part_of(row);
            if let Some(earlier) = seen.insert((time, part.clone()), row) {
                let (time_column, labels) =
                    (times.columns()[0], self.labels(&[times.columns(), vec![column]].concat()));
                let otherwise = format!(
                    "give each day once; if each row is a case, set {}",
                    Purpose::Counts.setting("column", &quoted(&table.column_name(time_column)))
                );
                return Err(Selection::refuse_pair(
                    table,
                    (earlier, row),
                    kept,
                    &labels,
                    &otherwise,
                ));
            }
            parts.insert(part);
            add(&mut sums, time, count);
        }
        if clock == Clock::Order {
            let last = sums.keys().next_back().copied().unwrap_or(0);
            (0..last).for_each(|place| _ = sums.entry(place).or_insert((None, 1)));
        }
        if self.wanted.column.is_none()
            && clock == Clock::Dates
            && !table.headings.is_empty()
            && !layout::is_headed_as_counts(table, column)
        {
            let (name, dates) =
                (table.column_name(column), quoted(&table.column_name(times.columns()[0])));
            self.reading.warn(format!("was read with its counts under `{name}`. If each row is one case, set column = {dates}"));
        }
        let short = sums.values().filter(|(_, given)| *given < parts.len()).count();
        if short > 0 && clock != Clock::Order {
            self.reading.warn(format!(
                "lacks some of the {} rows that are added up on {}, and those were taken as 0",
                parts.len(),
                counted(short, "day", "days")
            ));
        }
        Ok(self.finish(
            sums,
            "a row for each day or week",
            clock,
            period,
            table.column_name(column),
        ))
    }

    fn across(&mut self, columns: &[usize], are_dates: bool) -> Result<Counts> {
        let (table, kept) = (self.table, self.kept);
        let headings = columns.iter().map(|&column| table.headings[column].as_str());
        let day_first =
            are_dates && settle_order(headings.clone(), self.wanted.day_first, &mut self.reading)?;
        let (mut sums, mut seen, mut parts) = (Sums::new(), BTreeSet::new(), BTreeMap::new());
        for row in kept {
            if let Some(earlier) = parts.insert(self.selection.part_of(row), row) {
                return Err(Selection::refuse_pair(
                    table,
                    (earlier, row),
                    kept,
                    &self.labels(columns),
                    "keep one row",
                ));
            }
        }
        for (&column, heading) in columns.iter().zip(headings.clone()) {
            let time =
                if are_dates { times::date(heading, day_first) } else { numbered_day(heading) };
            let time = time.filter(|&time| seen.insert(time)).ok_or_else(|| {
                let message = format!(
                    "the heading `{}` repeats a day, or is written unlike the others",
                    excerpt(heading)
                );
                table.fault(table.heading_line, message, "give each day once, in one form")
            })?;
            for row in kept {
                add(&mut sums, time, self.count(row, column)?);
            }
        }
        let period = headings
            .into_iter()
            .any(|heading| iso_week(heading).is_some())
            .then_some(Period::WeekStarting);
        let clock = if are_dates { Clock::Dates } else { Clock::Days };
        Ok(self.finish(sums, "a column for each day or week", clock, period, String::new()))
    }

    /// `passed_over` are the dates of the rows that were not wanted, which show how far the list goes.
    fn cases(&mut self, times: Times, passed_over: &BTreeSet<String>) -> Result<Counts> {
        let (all, clock, period) = self.times(times)?;
        let mut sums = Sums::new();
        for (row, time) in self.kept.iter().zip(all) {
            match time {
                Some(time) => add(&mut sums, time, Some(1.0)),
                None => self.reading.drop_line("no date", row.line),
            }
        }
        let label = self.table.column_name(times.columns()[0]);
        if sums.is_empty() {
            return Err(Error::input(format!("no case has a date under {label}"))
                .remedy("name another column"));
        }
        if sums.len() > 5 && sums.values().all(|(_, cases)| *cases == 1) {
            self.reading.warn("was read as a row for each case, but no two share a day. If a column holds counts, name it with `column`");
        }
        let own = self.kept.iter().map(|row| row.cell(times.columns()[0]));
        let day_first = settle_order(own, self.wanted.day_first, &mut Reading::default())?;
        if let Some(last) = passed_over.iter().filter_map(|cell| times::date(cell, day_first)).max()
        {
            add(&mut sums, last, Some(0.0));
        }
        Ok(Counts {
            is_list_of_cases: true,
            ..self.finish(sums, "a row for each case", clock, period, label)
        })
    }

    /// A region may be listed beside its own areas.
    fn doubt_sums(&mut self, columns: &[usize]) {
        const TELLING: f64 = 15.0;
        let mut totals = BTreeMap::<Vec<&str>, f64>::new();
        for row in self.kept {
            let counts =
                columns.iter().filter_map(|&column| count_in(row.cell(column), self.is_european));
            *totals.entry(self.selection.part_of(row)).or_default() += counts.sum::<f64>();
        }
        let all: f64 = totals.values().sum();
        let is_the_rest = |(_, total): &(&Vec<&str>, &f64)| {
            totals.len() > 2 && **total >= TELLING && 2.0 * **total == all
        };
        if let Some((part, _)) = totals.iter().find(is_the_rest) {
            self.reading.warn(format!("has rows for `{}` that add up to all the others. If they are the total, everyone is counted twice: list the values wanted in `where`", excerpt(&part.join(", "))));
        }
    }

    /// A column of true and false beside a series often says which of its zeros are real.
    fn doubt_flags(&mut self, column: usize, counts: &Counts) {
        let marks: Option<Vec<f64>> = self.kept.iter().map(|row| mark(row.cell(column))).collect();
        if !counts.is_list_of_cases
            && marks.is_some_and(|marks| marks.contains(&0.0) && marks.contains(&1.0))
        {
            let name = quoted(&self.table.column_name(column));
            self.reading.warn(format!("has a column {name} of true and false, which was not used. If it says which days were counted, set where = {{ {name} = true }}"));
        }
    }
}
