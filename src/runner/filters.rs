//! Has a fit's filters run: here or on workers, afresh or from a checkpoint.

use std::sync::Mutex;

use rayon::prelude::*;

use super::checkpoint::Checkpoint;
use super::identity::Inputs;
use super::progress::{Progress, check_wanted};
use super::tally::lock;
use super::workers::Dispatcher;
use crate::error::Result;
use crate::files::text::sha256;
use crate::fitting::{Filtered, Order, Problem};

pub struct Filters<'a, 'd> {
    pub problem: &'a Problem<'a>,
    pub inputs: &'a Inputs,
    pub progress: &'a dyn Progress,
    pub checkpoint: Option<&'a Checkpoint>,
    pub dispatcher: Option<&'a Mutex<Dispatcher<'d>>>,
}

impl Filters<'_, '_> {
    /// A checkpoint belongs to one scenario and its files, so the order alone names a filter in it.
    fn key(order: &Order) -> String {
        format!("filter {}", &sha256(serde_json::json!(order).to_string().as_bytes())[..32])
    }

    pub fn run(&self, orders: &[Order]) -> Result<Vec<Filtered>> {
        let recall =
            |order| serde_json::from_slice(&self.checkpoint?.recall(&Self::key(order))?).ok();
        let results: Vec<Mutex<Option<Filtered>>> =
            orders.iter().map(recall).map(Mutex::new).collect();
        let missing: Vec<usize> =
            (0..orders.len()).filter(|&index| lock(&results[index]).is_none()).collect();
        self.progress.expect(missing.iter().map(|&index| orders[index].particles as u64).sum());
        let finish = |index: usize, result: Filtered| {
            let particles = orders[index].particles as u64;
            if let Some(checkpoint) = self.checkpoint {
                checkpoint.keep(
                    Self::key(&orders[index]),
                    particles,
                    serde_json::to_vec(&result).unwrap_or_default(),
                );
            }
            self.progress.finish_runs(particles);
            *lock(&results[index]) = Some(result);
        };
        match self.dispatcher {
            Some(dispatcher) => {
                let wanted = missing.iter().map(|&index| (index, &orders[index]));
                lock(dispatcher).filter(self.problem, wanted, self.inputs, finish)?;
            }
            None => missing.into_par_iter().with_max_len(1).try_for_each(|index| {
                check_wanted(self.progress)?;
                orders[index].run(self.problem).map(|result| finish(index, result))
            })?,
        }
        Ok(results.iter().filter_map(|result| lock(result).take()).collect())
    }
}
