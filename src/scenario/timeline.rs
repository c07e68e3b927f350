//! Every state that a policy's start and changes can lead to, validated before any run starts.

use super::changes::Change;
use super::disease::Spread;
use super::document::table::{Field, Table};
use super::document::tree::{Document, Node, Origin, Value};
use super::grammar::SCENARIO;
use super::keys::{FromTable, named_tables};
use super::known::Known;
use super::layers::layer::LayerSpec;
use super::policy::Policy;
use super::values::Day;
use crate::error::Result;
use crate::memory;

/// Each change with a threshold doubles the stages.
const MOST_STAGES: usize = 4096;

/// The settings in force for a while.
#[derive(Debug, Clone, PartialEq)]
pub struct Stage {
    pub policy: Policy,
    pub spread: Spread,
    /// `None` while they are the scenario's.
    pub layers: Option<Vec<LayerSpec>>,
    /// The changes that make a difference here, by their place in the timeline.
    pub showing: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Timeline {
    pub start_day: Day,
    /// The scenario's, and then the policy's own. Later ones override earlier ones.
    pub changes: Vec<Change>,
    /// The days on which something starts or ends by the calendar, from day 1.
    pub turns: Vec<Day>,
    /// For each turn, every combination of the changes with thresholds.
    pub stages: Vec<Stage>,
}

impl Timeline {
    /// `None` if the policy is the same on every day.
    pub(super) fn read(
        document: &Document,
        table: &Table,
        shared: &[Change],
        known: &Known,
    ) -> Result<Option<Self>> {
        let name = table.name;
        let start_day = known.dates.day(table, "start_day", "start_date")?.unwrap_or(1);
        let changes =
            [shared, &Change::read_all(table, Some(name), &document.root, known.dates)?].concat();
        if start_day == 1 && changes.is_empty() {
            return Ok(None);
        }
        let dated = changes.iter().filter(|change| change.threshold.is_none());
        let mut turns = vec![1, start_day];
        turns.extend(dated.flat_map(|change| [change.day, change.day + change.days.unwrap_or(0)]));
        turns.sort_unstable();
        turns.dedup();
        let mut timeline = Self { start_day, changes, turns, stages: Vec::new() };
        let thresholds = timeline.watched().count();
        if thresholds > MOST_STAGES.ilog2() as usize
            || timeline.turns.len() << thresholds > MOST_STAGES
        {
            let message = format!(
                "the changes of policy `{name}` can combine in more than {MOST_STAGES} ways"
            );
            return Err(table.fault(message, "use fewer: each one with `when` doubles the number"));
        }
        let mut alone = document.clone();
        if let Some(Value::Table(policies)) =
            alone.root.get_mut("policies").map(|node| &mut node.value)
        {
            policies.retain(|(other, _)| other == name);
        }
        let states = timeline
            .turns
            .iter()
            .flat_map(|&day| (0..1 << thresholds).map(move |crossed| (day, crossed)));
        let need = memory::Need("the combinations of `changes`", "use fewer changes or policies");
        memory::require_more((timeline.turns.len() << thresholds) * 3 * size_of::<Stage>(), need)?;
        timeline.stages = states
            .map(|(day, crossed)| timeline.read_stage(alone.clone(), day, crossed, known))
            .collect::<Result<_>>()?;
        Ok(Some(timeline))
    }

    /// The changes with thresholds, in the order of the bits of `crossed`.
    pub fn watched(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(|change| change.threshold.is_some())
    }

    /// The first day on which a change can be in force. A policy's own wait for its start.
    pub fn earliest(&self, change: &Change) -> Day {
        if change.is_shared() { change.day } else { change.day.max(self.start_day) }
    }

    /// A lower tier that is written after this change, and leaves nothing of it when it starts.
    pub fn masking(&self, index: usize, population: u32) -> Option<&Change> {
        let bit_of = |index: usize| {
            1 << self.changes[..index].iter().filter(|one| one.threshold.is_some()).count()
        };
        let change = &self.changes[index];
        let (threshold, start) = (change.threshold?, self.earliest(change));
        let mut later = self.changes.iter().enumerate().skip(index + 1);
        let masks = |&(place, other): &(usize, &Change)| {
            let shows =
                |crossed| self.stages[self.stage_on(start, crossed)].showing.contains(&index);
            other.threshold.is_some_and(|other| threshold.is_beyond(other, population))
                && other.is_shared() == change.is_shared()
                && self.earliest(other) <= start
                && shows(bit_of(index))
                && !shows(bit_of(index) | bit_of(place))
        };
        later.find(masks).map(|(_, other)| other)
    }

    /// An index into `stages`.
    pub fn stage_on(&self, day: Day, crossed: usize) -> usize {
        (self.turns.partition_point(|&turn| turn <= day) - 1)
            * (self.stages.len() / self.turns.len())
            + crossed
    }

    fn read_stage(
        &self,
        mut document: Document,
        day: Day,
        mut crossed: usize,
        known: &Known,
    ) -> Result<Stage> {
        let (mut in_force, mut off) = (Vec::new(), Vec::new());
        for (index, change) in self.changes.iter().enumerate() {
            let is_in_force = if change.threshold.is_some() {
                let bit = crossed & 1;
                crossed >>= 1;
                bit == 1
            } else {
                day >= self.earliest(change)
                    && change.days.is_none_or(|days| day < change.day + days)
            };
            if is_in_force {
                change
                    .apply(&SCENARIO, &mut document.root, &mut off)
                    .map_err(|error| document.locate_key(&change.path, error))?;
                in_force.push(index);
            }
        }
        let touches_contacts =
            in_force.iter().any(|&index| self.changes[index].touches(&["contacts"]));
        in_force.retain(|&index| self.changes[index].shows_in(&document.root, &off));
        for measure in off {
            if measure.len() == 3
                && measure[2] == "vaccination"
                && document.root.at(measure).is_some()
            {
                // The doses stop, but the table still describes what those vaccinated have had.
                let none = Node { value: Value::Whole(0), origin: Origin::Default };
                SCENARIO.set_exactly(
                    &mut document.root,
                    &[measure, &["per_day".to_owned()]].concat(),
                    &none,
                )?;
            } else {
                document.root.remove(measure);
            }
        }
        SCENARIO.fill_defaults(&mut document.root);
        let top = Field::root(&document, &SCENARIO).table()?;
        let policy = named_tables::<Policy>(&top, "policies", known)?.remove(0);
        Ok(Stage {
            showing: in_force,
            policy: if day < self.start_day { policy.without_measures() } else { policy },
            spread: Spread::read(&top.get("disease")?.table()?, known)?,
            layers: touches_contacts.then(|| LayerSpec::read_all(&top, known)).transpose()?,
        })
    }
}
