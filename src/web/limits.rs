//! What the server takes on. `docs/app.md` lists these too.

use std::time::Duration;

pub const MOST_CONNECTIONS: usize = 500;
pub const HEADERS_WITHIN: Duration = Duration::from_secs(30);
pub const BODY_WITHIN: Duration = Duration::from_secs(60);
pub const LARGEST_REQUEST: usize = 256 << 10;

pub const LARGEST_UPLOAD: usize = 64 << 20;
pub const LARGEST_UNPACKED: u64 = 256 << 20;
pub const UPLOADS_KEPT_BYTES: usize = 1 << 30;
pub const MOST_UPLOADS_KEPT: usize = 1000;
pub const MOST_FILES_OF_A_SCENARIO: usize = 16;

/// Two, so that one long job does not hold up a slider.
pub const JOBS_AT_ONCE: usize = 2;
pub const MOST_JOBS_WAITING: usize = 30;
pub const MOST_JOBS_KEPT: usize = 200;
/// Both for one job, and for all that are kept.
pub const RESULT_BYTES: f64 = (1u64 << 30) as f64;

pub const MOST_PEOPLE: f64 = 5e6;
pub const MOST_LAYERS: usize = 12;
pub const MOST_LINKS: f64 = 2e7;
/// The states that timed changes can lead to, over all policies.
pub const MOST_STAGES: f64 = 2000.0;
/// Counted once for each stage.
pub const MOST_PLACES: f64 = 1e6;
pub const MOST_RUNS: f64 = 500_000.0;
/// Policies x engines x points.
pub const MOST_RESULTS: f64 = 5000.0;
pub const MOST_VARIED_KEYS: usize = 6;
pub const MOST_CHANGES: usize = 200;
/// With uncertain inputs, repricing reads the scenario again for each run.
pub const MOST_UNCERTAIN_RUNS_REPRICED: usize = 20_000;
