//! The command line: a thin front with no model logic.

mod console;
mod init;
mod inspect;
mod inspect_counts;
mod inspect_scenario;
mod merge;
pub(crate) mod plan;
mod ptti;
mod run;
mod serve;
mod shared;
mod studies;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::error::Result;
use crate::memory;
use crate::random::vector_instructions;
use crate::scenario::json_schema;
use crate::study::StudyKind;

const BAD_INPUT: u8 = 2;
const OTHER_FAILURE: u8 = 1;

/// Find the test, trace and isolate policy that holds an outbreak at the least cost.
#[derive(Parser)]
#[command(
    name = "ringfence",
    version,
    after_help = "Start with your own outbreak, as in `ringfence init --setting school --disease measles --people 450 --vaccinated 88% --cases 3 --run`; or with an example: `ringfence init`, then `ringfence run --out results`."
)]
enum Command {
    /// Write a commented scenario to start from
    Init(init::Arguments),
    /// Run every policy and compare them
    Run(run::Arguments),
    /// Fit the scenario to its counts, check the fit, and forecast each policy from today
    Fit(run::Arguments),
    /// Run the comparison over a grid of values
    Sweep(studies::Sweep),
    /// Search for the best policy
    Optimize(studies::Optimize),
    /// Rank stored runs at other prices, without simulating again
    Reprice(studies::Reprice),
    /// Join the outputs of --shard I/N
    Merge(merge::Arguments),
    /// Start the web app
    Serve(serve::Arguments),
    /// Work out how much testing a school or employer needs
    Plan(Box<plan::Arguments>),
    /// Show how a file of contacts or counts is read
    Inspect(Box<inspect::Arguments>),
    /// Run a ptti scenario, with ptti's flags and output files
    Ptti(Box<ptti::Arguments>),
    /// Print the scenario's JSON Schema, for editors
    Schema,
    /// Print a script that completes commands and flags in a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the `ringfence` command, and returns its exit code. The first argument is the program's name.
pub fn command_line(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let long_version =
        format!("{} (vector instructions: {})", env!("CARGO_PKG_VERSION"), vector_instructions());
    let parsed = Command::command()
        .long_version(long_version)
        .try_get_matches_from(ptti::respell(arguments.into_iter().collect()));
    let outcome = match parsed.and_then(|matches| Command::from_arg_matches(&matches)) {
        Ok(command) => memory::guarded(|| execute(command)),
        Err(message) => {
            let printed = message.print().is_ok();
            return if message.use_stderr() { BAD_INPUT } else { u8::from(!printed) };
        }
    };
    let Err(error) = outcome else { return 0 };
    console::tell(&format!("error: {error}"));
    if error.is_bad_input() { BAD_INPUT } else { OTHER_FAILURE }
}

fn execute(command: Command) -> Result<()> {
    match command {
        Command::Init(arguments) => init::execute(&arguments)
            .and_then(|written| written.as_deref().map_or(Ok(()), run::with_defaults)),
        Command::Run(arguments) => run::execute(&arguments, StudyKind::Comparison),
        Command::Fit(arguments) => run::execute(&arguments, StudyKind::Fit),
        Command::Sweep(arguments) => studies::sweep(&arguments),
        Command::Optimize(arguments) => studies::optimize(&arguments),
        Command::Reprice(arguments) => studies::reprice(&arguments),
        Command::Merge(arguments) => merge::execute(&arguments),
        Command::Serve(arguments) => serve::execute(&arguments),
        Command::Plan(arguments) => plan::execute(&arguments),
        Command::Inspect(arguments) => inspect::execute(&arguments),
        Command::Ptti(arguments) => ptti::execute(&arguments),
        Command::Schema => console::print(&format!("{:#}", json_schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "ringfence", &mut script);
            console::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
