//! What the Python package calls. It is not part of the Rust API, and changes with the package.
#![allow(missing_docs)]

mod findings;
mod request;
mod running;

use clap::{Args, FromArgMatches};

pub use crate::own::OwnMeasure;
pub use crate::results::wire::VERSION;
pub use findings::Findings;
pub use running::{Event, Running};

use crate::error::{Error, Result};
use crate::memory;
use crate::planner::answer as report;
use crate::planner::check::{self, Check};
use crate::planner::page;
use crate::runner::workers;

/// Is given each thread's whole work to do, so that the caller can keep something for its lifetime.
pub type Host = fn(Box<dyn FnOnce() + Send>);

/// Always on threads of its own. A shared pool would be dead in a process forked from this one,
/// as executors' workers may be.
fn on_own_threads<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    on_hosted_threads(None, |work| work(), work)
}

fn on_hosted_threads<T: Send>(
    threads: Option<usize>,
    host: Host,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    // Zero asks for one on each core.
    rayon::ThreadPoolBuilder::new()
        .num_threads(memory::threads_within_limit(threads).unwrap_or(0))
        .build_scoped(
            |thread| host(Box::new(|| thread.run())),
            |pool| pool.install(|| memory::guarded(work)),
        )
        .map_err(|cause| Error::system(format!("cannot start the threads: {cause}")))?
}

/// The answer of `ringfence plan` to these flags: as JSON, in words, as a scenario and as a page.
pub fn plan(flags: Vec<String>) -> Result<(String, String, String, String)> {
    use crate::cli::plan::Arguments;
    let command = Arguments::augment_args(clap::Command::new("plan").no_binary_name(true));
    let arguments = command
        .try_get_matches_from(flags)
        .and_then(|matches| Arguments::from_arg_matches(&matches))
        .map_err(|message| {
            let text = message.to_string();
            let problem = text.trim_start_matches("error: ").split("\n\n").next();
            Error::input(
                problem.unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" "),
            )
        })?;
    let plan = arguments.question().plan()?;
    // Zero asks for threads of its own.
    let checked = Check::if_counted(&plan, Some(0));
    let json = report::as_json(&plan, &checked).to_string();
    Ok((
        json,
        report::in_words(&plan, &checked),
        check::scenario(&plan),
        page::report(&plan, &checked),
    ))
}

/// For a measure's failure: its policy, day and run, without its cause.
pub fn whereabouts(error: &Error) -> String {
    let (message, [place, ..]) = error.parts();
    let cause = std::error::Error::source(error).map(|cause| format!(": {cause}"));
    let what = message.strip_suffix(&cause.unwrap_or_default()).unwrap_or(message);
    format!("Ringfence: {what}{}", place.map(|place| format!(", in {place}")).unwrap_or_default())
}

/// A worker's side of one study.
#[derive(Default)]
pub struct Worker(workers::Worker);

impl Worker {
    pub fn has(&self, file: &str) -> bool {
        self.0.has(file)
    }

    pub fn keep(&self, content: &[u8]) -> Result<()> {
        self.0.keep(content)
    }

    pub fn perform(
        &self,
        task: &str,
        threads: usize,
        measures: &[OwnMeasure],
        host: Host,
    ) -> Result<Vec<u8>> {
        on_hosted_threads(Some(threads), host, || self.0.perform(task, measures))
    }

    pub fn dismiss(&self) {
        self.0.dismiss();
    }
}
