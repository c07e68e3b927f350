//! Results go to stdout; progress, warnings and errors to stderr.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::error::{Error, Result, printable};
use crate::runner::Progress;

/// Quick work ends before a bar could be read.
const BAR_APPEARS_AFTER: Duration = Duration::from_millis(400);

pub fn print(text: &str) -> Result<()> {
    writeln!(io::stdout().lock(), "{text}")
        .map_err(|cause| Error::system(format!("cannot write to standard output: {cause}")))
}

pub fn tell(text: &str) {
    // If stderr is closed there is nowhere left to say so.
    let _ = writeln!(io::stderr().lock(), "{text}");
}

/// Shows warnings at once, and a bar if stderr is a terminal.
pub struct Console(ProgressBar);

impl Console {
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} runs, {eta} left");
        let bar = ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::hidden())
            .with_finish(ProgressFinish::AndClear);
        let bar = bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let waiting = bar.downgrade();
        // Without this thread there is merely no bar.
        let _ = io::stderr().is_terminal().then(|| {
            std::thread::Builder::new().spawn(move || {
                std::thread::sleep(BAR_APPEARS_AFTER);
                if let Some(bar) = waiting.upgrade() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.tick();
                }
            })
        });
        Self(bar)
    }
}

impl Progress for Console {
    fn warn(&self, warning: &str) {
        self.0.suspend(|| tell(&format!("warning: {}", printable(warning))));
    }

    fn describe(&self, reading: &str) {
        self.0.suspend(|| tell(&printable(reading)));
    }

    fn expect(&self, runs: u64) {
        self.0.inc_length(runs);
    }

    fn finish_run(&self) {
        self.0.inc(1);
    }

    fn resume(&self, runs: u64) {
        self.0.suspend(|| tell(&format!("Resuming, with {runs} finished runs kept.")));
    }
}
