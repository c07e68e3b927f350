//! Short ways to run a scenario and read what it gives.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use ringfence::{Error, Options, Results, Scenario, Summary};
use tempfile::TempDir;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub type Row = BTreeMap<String, String>;

/// A folder of its own, with a scenario and any other files.
pub struct Study {
    pub folder: TempDir,
    settings: Vec<String>,
}

impl Study {
    pub fn new(scenario: &str) -> Self {
        Self { folder: TempDir::new().unwrap(), settings: Vec::new() }
            .with_file("scenario.toml", scenario)
    }

    pub fn example(name: &str) -> Self {
        Self::new(&std::fs::read_to_string(format!("{ROOT}/examples/{name}.toml")).unwrap())
    }

    pub fn with_file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    /// Adds `contacts.dat`: a recording of (day from 1, person, person).
    pub fn with_recording(self, meetings: &[(u32, &str, &str)]) -> Self {
        let row =
            |(day, a, b): &(u32, &str, &str)| format!("{} {a} {b}\n", (day - 1) * 86_400 + 43_200);
        self.with_file("contacts.dat", meetings.iter().map(row).collect::<String>())
    }

    /// Settings are `KEY=VALUE`, separated by semicolons.
    pub fn set(mut self, settings: &str) -> Self {
        self.settings
            .extend(settings.split(';').filter(|one| !one.trim().is_empty()).map(str::to_owned));
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn scenario(&self) -> Result<Scenario, Error> {
        let mut scenario = Scenario::from_file(self.path("scenario.toml"))?;
        for (key, value) in self.settings.iter().map(|setting| setting.split_once('=').unwrap()) {
            scenario.set(key, value)?;
        }
        Ok(scenario)
    }

    pub fn try_run(&self) -> Result<Results, Error> {
        let mut options = Options::default();
        options.daily = false;
        ringfence::run(&self.scenario()?, &options)
    }

    pub fn run(&self) -> Results {
        self.try_run().unwrap_or_else(|error| panic!("{error}"))
    }

    /// Runs with daily series and the transmission log, and saves the result folder.
    pub fn save(&self) -> Saved {
        self.save_with(true)
    }

    pub fn save_without_log(&self) -> Saved {
        self.save_with(false)
    }

    fn save_with(&self, transmissions: bool) -> Saved {
        let mut options = Options::default();
        options.transmissions = transmissions;
        let results = ringfence::run(&self.scenario().unwrap(), &options)
            .unwrap_or_else(|error| panic!("{error}"));
        let folder = TempDir::new().unwrap();
        results.save(folder.path()).unwrap();
        Saved { results, folder }
    }

    /// Runs the command in the study's folder. Arguments are separated by spaces.
    pub fn command(&self, arguments: &str) -> Finished {
        Finished::from(self.prepare_command(arguments).output().unwrap())
    }

    /// The same, with the study's settings before any that the arguments have.
    pub fn ask(&self, arguments: &str) -> Finished {
        let (verb, rest) = arguments.split_once(' ').unwrap_or((arguments, ""));
        let settings = self.settings.iter().filter(|_| verb != "reprice");
        let mut command = self.prepare_command(verb);
        command
            .args(settings.map(|one| format!("--set={}", one.trim())))
            .args(rest.split_whitespace());
        Finished::from(command.output().unwrap())
    }

    pub fn prepare_command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ringfence"));
        command.current_dir(self.folder.path()).args(arguments.split_whitespace());
        command
    }

    /// The `fit` of the JSON.
    pub fn fit(&self) -> serde_json::Value {
        serde_json::from_str::<serde_json::Value>(&self.run().to_json()).unwrap()["fit"].take()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}

#[derive(Debug)]
pub struct Finished {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Finished {
    pub fn json(&self) -> serde_json::Value {
        assert_eq!(self.code, 0, "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, parts: &[&str]) {
        assert!(self.code == 2 && self.stdout.is_empty(), "{self:?}");
        assert_mentions(&self.stderr, parts);
    }
}

pub struct Saved {
    pub results: Results,
    pub folder: TempDir,
}

impl Saved {
    pub fn rows(&self, file: &str, policy: &str) -> Vec<Row> {
        read_csv(&self.folder.path().join(file))
            .into_iter()
            .filter(|row| row["policy"] == policy)
            .collect()
    }

    /// Means by day, from day 0.
    pub fn daily(&self, policy: &str, series: &str) -> Vec<f64> {
        self.rows("daily.csv", policy)
            .iter()
            .filter(|row| row["series"] == series)
            .map(|row| number(row, "mean"))
            .collect()
    }

    /// The days on which a series is above 0.
    pub fn days_with(&self, policy: &str, series: &str) -> Vec<usize> {
        self.daily(policy, series)
            .iter()
            .enumerate()
            .filter(|(_, value)| **value > 0.0)
            .map(|(day, _)| day)
            .collect()
    }

    /// The runs, from 0, whose only first case is this person.
    pub fn runs_starting_with(&self, policy: &str, person: &str) -> Vec<usize> {
        let log = self.rows("transmissions.csv", policy);
        let first =
            log.iter().filter(|row| row["cause"] == "first_case" && row["person"] == person);
        let runs: Vec<usize> = first.map(|row| number(row, "run") as usize - 1).collect();
        assert!(!runs.is_empty(), "no run starts with {person}");
        runs
    }

    /// An outcome in the runs that start with this person.
    pub fn starting_with(&self, policy: &str, person: &str, outcome: &str) -> Vec<f64> {
        let values = runs(&self.results, policy, outcome);
        self.runs_starting_with(policy, person).into_iter().map(|run| values[run]).collect()
    }
}

pub fn read_csv(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

pub fn summary(results: &Results, policy: &str, outcome: &str) -> Summary {
    results.policy(policy).unwrap().summary(outcome).unwrap()
}

pub fn mean(results: &Results, policy: &str, outcome: &str) -> f64 {
    summary(results, policy, outcome).mean
}

pub fn runs(results: &Results, policy: &str, outcome: &str) -> Vec<f64> {
    results.policy(policy).unwrap().runs(outcome).unwrap()
}

pub fn average(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn variance(values: &[f64]) -> f64 {
    let mean = average(values);
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64
}

/// The values' mean is within four standard errors, plus `slack` for a known approximation.
#[track_caller]
pub fn assert_mean_near(values: &[f64], expected: f64, slack: f64) {
    let (found, se) = (average(values), (variance(values) / values.len() as f64).sqrt());
    assert!(
        (found - expected).abs() <= 4.0 * se + slack + 1e-12,
        "{found} ± {se} against {expected}"
    );
}

#[track_caller]
pub fn assert_all(values: &[f64], expected: f64) {
    assert!(
        !values.is_empty() && values.iter().all(|&value| value == expected),
        "{values:?} are not all {expected}"
    );
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

/// The root of `x = next(x)` that iteration reaches.
pub fn fixed_point(start: f64, next: impl Fn(f64) -> f64) -> f64 {
    (0..100_000).fold(start, |x, _| next(x))
}

/// The number at a JSON pointer, such as `/today/infected/mean`.
#[track_caller]
pub fn figure(json: &serde_json::Value, pointer: &str) -> f64 {
    json.pointer(pointer)
        .and_then(serde_json::Value::as_f64)
        .unwrap_or_else(|| panic!("no {pointer} in {json}"))
}
