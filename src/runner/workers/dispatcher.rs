//! Has runs done by other processes. This side cuts the work into tasks and takes in their
//! replies; placing, retrying and scaling are left to the executor behind `Workers`.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use crate::error::{Error, Result};
use crate::files::text::sha256;
use crate::fitting::{self, Filtered, Problem};
use crate::results::fit::Fit;
use crate::results::wire::release;
use crate::runner::identity::Inputs;
use crate::runner::job::JobAt;
use crate::runner::progress::{Progress, check_wanted};
use crate::runner::tally::Tally;
use crate::runner::workers::executor::Workers;
use crate::runner::workers::parcels::Parcels;
use crate::runner::workers::sizing::{Sizing, TASKS_A_SLOT};
use crate::runner::workers::task::{FilterTask, Piece, Reply, Task};

/// Each piece carries its scenario, which is wasted if the task runs out of time first.
const MOST_PIECES: usize = 256;

/// A tally to fill.
#[derive(Clone, Copy)]
pub struct Order<'a> {
    pub job: usize,
    pub engine: usize,
    pub tally: &'a Tally,
}

/// An order's index, and some of its runs.
type Stretch = (usize, Range<u32>);

pub struct Dispatcher<'a> {
    workers: &'a dyn Workers,
    progress: &'a dyn Progress,
    parcels: Parcels,
    sizing: Sizing,
    tasks_sent: u64,
    /// The file in which workers have the fit.
    fit: Option<String>,
}

/// The runs that are in no task yet.
struct Backlog<'a> {
    orders: &'a [Order<'a>],
    stretches: VecDeque<Stretch>,
    /// Counting each policy's runs.
    size: u64,
    /// By order: the earliest run that is known to fail.
    failures: BTreeMap<usize, u32>,
    stops_all: bool,
}

impl Backlog<'_> {
    fn size_of(&self, (order, runs): &Stretch) -> u64 {
        (runs.len() * self.orders[*order].tally.policies()) as u64
    }

    /// Puts whatever of a stretch is still to do at the front. Runs before a failure are still
    /// done, so that the fault reported is the one that a single machine finds.
    fn put_back(&mut self, (order, runs): Stretch) {
        if self.stops_all && self.failures.range(..order).next().is_some() {
            return;
        }
        let end = self.failures.get(&order).map_or(runs.end, |&failed| runs.end.min(failed));
        for gap in self.orders[order].tally.gaps(runs.start..end).into_iter().rev() {
            self.size += self.size_of(&(order, gap.clone()));
            self.stretches.push_front((order, gap));
        }
    }

    fn note_failure(&mut self, order: usize, run: u32) {
        let earliest = self.failures.entry(order).or_insert(run);
        *earliest = run.min(*earliest);
        self.size = 0;
        for stretch in std::mem::take(&mut self.stretches).into_iter().rev() {
            self.put_back(stretch);
        }
    }

    /// About this many runs, and at least one, across as many points as that takes.
    fn take(&mut self, mut wanted: u64) -> Vec<Stretch> {
        let mut taken = Vec::new();
        while wanted > 0
            && taken.len() < MOST_PIECES
            && let Some((order, runs)) = self.stretches.pop_front()
        {
            let policies = self.orders[order].tally.policies() as u64;
            let cut = runs.start + wanted.div_ceil(policies).min(runs.len() as u64) as u32;
            if cut < runs.end {
                self.stretches.push_front((order, cut..runs.end));
            }
            let stretch = (order, runs.start..cut);
            self.size -= self.size_of(&stretch);
            wanted = wanted.saturating_sub(self.size_of(&stretch));
            taken.push(stretch);
        }
        taken
    }
}

impl<'a> Dispatcher<'a> {
    pub fn new(workers: &'a dyn Workers, progress: &'a dyn Progress) -> Self {
        Self {
            workers,
            progress,
            parcels: Parcels::default(),
            sizing: Sizing::new(),
            tasks_sent: 0,
            fit: None,
        }
    }

    /// A study has one fit, which is sent once.
    pub fn carry_on_from(&mut self, fit: Option<&Fit>) {
        if let Some(content) = fit.filter(|_| self.fit.is_none()).map(Fit::to_bytes) {
            self.workers.share(self.fit.insert(sha256(&content)), content);
        }
    }

    /// Sends each filter as a task, and gives `finish` its index and result.
    pub fn filter<'o>(
        &mut self,
        problem: &Problem,
        orders: impl Iterator<Item = (usize, &'o fitting::Order)>,
        inputs: &Inputs,
        finish: impl Fn(usize, Filtered),
    ) -> Result<()> {
        let (mut scenario, mut in_flight) = (problem.scenario.clone(), BTreeMap::new());
        let mut files = self.parcels.pack(&mut scenario, inputs, self.workers)?;
        files.sort();
        files.dedup();
        for (index, order) in orders {
            let (scenario, data) = (scenario.to_json().to_string(), problem.data.clone());
            let task = FilterTask { release: release(), scenario, data, filter: order.clone() };
            self.tasks_sent += 1;
            self.workers.submit(
                self.tasks_sent,
                serde_json::json!(task).to_string(),
                files.clone(),
            );
            in_flight.insert(self.tasks_sent, index);
        }
        while !in_flight.is_empty() {
            check_wanted(self.progress)?;
            if let Some((id, reply)) = self.workers.receive()
                && let Some(index) = in_flight.remove(&id)
            {
                finish(index, serde_json::from_slice(&reply).map_err(|_| damaged_reply())?);
            }
        }
        Ok(())
    }

    /// Returns each order that has a run which cannot be done, with the earliest such run.
    pub fn fill(
        &mut self,
        orders: &[Order],
        job_at: JobAt,
        inputs: &Inputs,
        stops_all: bool,
    ) -> Result<BTreeMap<usize, u32>> {
        let (stretches, failures) = Default::default();
        let mut backlog = Backlog { orders, stretches, size: 0, failures, stops_all };
        for (index, order) in orders.iter().enumerate().rev() {
            backlog.put_back((index, order.tally.runs()));
        }
        let (total, mut in_flight) = (backlog.size, BTreeMap::new());
        while backlog.size > 0 || !in_flight.is_empty() {
            check_wanted(self.progress)?;
            let slots = self.workers.slots().max(1);
            if backlog.size > 0 && in_flight.len() < TASKS_A_SLOT * slots {
                let stretches = backlog.take(self.sizing.runs(backlog.size, total, slots));
                self.submit(&stretches, orders, job_at, inputs, slots)?;
                in_flight.insert(self.tasks_sent, stretches);
            } else if let Some((id, reply)) = self.workers.receive()
                && let Some(stretches) = in_flight.remove(&id)
            {
                self.take_in(&reply, stretches, &mut backlog)?;
            }
        }
        Ok(backlog.failures)
    }

    fn submit(
        &mut self,
        stretches: &[Stretch],
        orders: &[Order],
        job_at: JobAt,
        inputs: &Inputs,
        slots: usize,
    ) -> Result<()> {
        let (mut pieces, mut files) = (Vec::new(), Vec::from_iter(self.fit.clone()));
        for (order, runs) in stretches {
            let mut job = job_at(orders[*order].job)?;
            files.extend(self.parcels.pack(&mut job.scenario, inputs, self.workers)?);
            pieces.push(Piece::of(job, orders[*order].engine, runs.clone()));
        }
        files.sort();
        files.dedup();
        let task = Task {
            release: release(),
            seconds: self.sizing.seconds(slots),
            pieces,
            fit: self.fit.clone(),
        };
        self.tasks_sent += 1;
        self.workers.submit(self.tasks_sent, serde_json::json!(task).to_string(), files);
        Ok(())
    }

    fn take_in(&mut self, reply: &[u8], asked: Vec<Stretch>, backlog: &mut Backlog) -> Result<()> {
        let reply = Reply::read(reply).ok_or_else(damaged_reply)?;
        let mut finished = 0;
        for ((order, _), (part, failed_run)) in asked.iter().zip(reply.pieces) {
            finished += part.size();
            backlog.orders[*order].tally.absorb(part)?;
            if let Some(run) = failed_run {
                backlog.note_failure(*order, run);
            }
        }
        self.progress.finish_runs(finished);
        self.sizing.learn(finished, reply.seconds);
        asked.into_iter().rev().for_each(|stretch| backlog.put_back(stretch));
        Ok(())
    }
}

fn damaged_reply() -> Error {
    Error::system("a worker's reply is damaged")
}
