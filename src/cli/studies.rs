//! `ringfence sweep`, `optimize` and `reprice`.

use std::path::PathBuf;

use super::shared::{Delivery, Shared, split_assignment};
use crate::error::Result;
use crate::store::read;
use crate::study::search::Aim;
use crate::study::varied_key::Variable;
use crate::study::{StudyKind, repricing};

#[derive(clap::Args)]
pub struct Sweep {
    /// A key and its values: KEY=1,2,5 or KEY=FROM:TO:COUNT; may be repeated
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,
    #[command(flatten)]
    shared: Shared,
}

pub fn sweep(Sweep { vary, shared }: &Sweep) -> Result<()> {
    shared.answer(StudyKind::Sweep(Variable::parse_all(vary)?), false)
}

#[derive(clap::Args)]
pub struct Optimize {
    /// A key to choose: KEY=LOW:HIGH, or KEY=A,B,C; may be repeated. The policy is always a choice
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
    /// An outcome's mean, or a quantile such as cost.q95
    #[arg(long, value_name = "OUTCOME", default_value = "cost")]
    minimize: String,
    /// A limit on a mean or a quantile, such as 'infected_share.q95<0.05'; may be repeated
    #[arg(long, value_name = "CONSTRAINT")]
    subject_to: Vec<String>,
    #[command(flatten)]
    shared: Shared,
}

pub fn optimize(Optimize { vary, minimize, subject_to, shared }: &Optimize) -> Result<()> {
    let aim = Aim::parse(minimize, subject_to)?;
    shared.answer(StudyKind::Search(Variable::parse_all(vary)?, aim), false)
}

#[derive(clap::Args)]
pub struct Reprice {
    /// A folder that `run` or `sweep` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Change a price, such as costs.test=15; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    delivery: Delivery,
}

pub fn reprice(Reprice { folder, set, delivery }: &Reprice) -> Result<()> {
    let prices = set
        .iter()
        .map(|assignment| split_assignment("--set", assignment))
        .collect::<Result<Vec<_>>>()?;
    let ((results, scenario), destination) =
        (read::load(folder)?, delivery.destination_apart_from(std::slice::from_ref(folder))?);
    delivery.deliver(&repricing::reprice(results, &scenario, &prices)?, destination)
}
