//! A study as Python describes it.

use std::path::PathBuf;

use serde::Deserialize;

use crate::error::Result;
use crate::own::OwnMeasure;
use crate::runner::StoredFit;
use crate::scenario::Scenario;
use crate::store::read::load_fit;
use crate::store::{Form, Keeping};
use crate::study::search::Aim;
use crate::study::varied_key::Variable;
use crate::study::{Options, Study, StudyKind};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Verb {
    Run,
    Fit,
    Sweep,
    Optimize,
}

/// Tables that Python had in memory, and wrote to a temporary folder for the readers.
#[derive(Deserialize)]
pub struct Tables {
    folder: PathBuf,
    names: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Request {
    verb: Verb,
    /// Without a file, the changes are the whole scenario.
    file: Option<PathBuf>,
    /// Each one's place for messages, its key, and its value in TOML.
    changes: Vec<(String, String, String)>,
    pub tables: Option<Tables>,
    #[serde(default)]
    vary: Vec<String>,
    #[serde(default)]
    minimize: String,
    #[serde(default)]
    subject_to: Vec<String>,
    policies: Vec<String>,
    pub threads: Option<usize>,
    daily: bool,
    #[serde(default)]
    transmissions: bool,
    /// A result folder that holds a fit.
    fit: Option<PathBuf>,
    out: Option<PathBuf>,
    force: bool,
    resume: bool,
    parquet: bool,
}

impl Tables {
    /// The tables go by their bare names, so that the study is the same one when it is resumed.
    fn adopt(&self, scenario: &mut Scenario) {
        let home = scenario.folder().to_owned();
        scenario.visit_paths(&mut |path| {
            if !self.names.contains(path) {
                let joined = home.join(&path);
                *path = std::path::absolute(&joined).unwrap_or(joined).display().to_string();
            }
        });
        scenario.set_folder(self.folder.clone());
    }

    /// A TOML file without the temporary folder, which will soon be gone.
    pub fn without_folder(&self, toml: &str) -> String {
        let quoted = |text: &str| serde_json::Value::from(text).to_string();
        self.names.iter().fold(toml.to_owned(), |toml, name| {
            toml.replace(&quoted(&self.folder.join(name).display().to_string()), &quoted(name))
        })
    }
}

impl Request {
    /// Each of the `measures` comes with the name of its policy.
    pub fn study(&self, measures: Vec<(String, OwnMeasure)>) -> Result<Study> {
        let kind = match self.verb {
            Verb::Run => StudyKind::Comparison,
            Verb::Fit => StudyKind::Fit,
            Verb::Sweep => StudyKind::Sweep(Variable::parse_all(&self.vary)?),
            Verb::Optimize => StudyKind::Search(
                Variable::parse_all(&self.vary)?,
                Aim::parse(&self.minimize, &self.subject_to)?,
            ),
        };
        let mut scenario =
            self.file.as_ref().map_or_else(|| Scenario::from_text(""), Scenario::from_file)?;
        for (place, key, value) in &self.changes {
            scenario.set_from(place, key, value)?;
        }
        for (policy, measure) in measures {
            scenario.attach(&policy, measure)?;
        }
        if let Some(tables) = &self.tables {
            tables.adopt(&mut scenario);
        }
        let options = Options {
            policies: self.policies.clone(),
            daily: self.daily,
            transmissions: self.transmissions,
            fit: self.fit.as_deref().map(load_fit).transpose()?.map(StoredFit::Required),
            ..Options::default()
        };
        Ok(Study { scenario, kind, options, shard: None })
    }

    pub fn keeping(&self) -> Option<Keeping> {
        let (replace, resume, form) = (self.force, self.resume, Form::parquet_if(self.parquet));
        Some(Keeping { folder: self.out.clone()?, replace, resume, form })
    }
}
