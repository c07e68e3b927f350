//! A scenario that only lacks values for its uncertain inputs. A fit fills one in thousands of times.

use std::sync::Arc;

use super::document::tree::{Document, Node};
use super::grammar::SCENARIO;
use super::settings::{OwnMeasures, Settings};
use super::spelling::spell_out;
use super::uncertain::{self, Uncertain};
use crate::error::Result;

#[derive(Clone)]
pub struct Template {
    written: Arc<Node>,
    /// With every default written in.
    complete: Document,
    pub uncertain: Vec<Uncertain>,
    own_measures: OwnMeasures,
}

impl Template {
    pub(super) fn new(document: &Document, own_measures: &OwnMeasures) -> Result<Self> {
        let mut complete = document.clone();
        spell_out(&mut complete)?;
        // Defaults are added at the ends of their tables, so each input keeps its place.
        let uncertain = uncertain::find(&complete)?;
        SCENARIO.fill_defaults(&mut complete.root);
        let (written, own_measures) = (Arc::new(document.root.clone()), Arc::clone(own_measures));
        Ok(Self { written, complete, uncertain, own_measures })
    }

    pub fn at_medians(mut self) -> Result<Settings> {
        for input in &self.uncertain {
            input.write_into(&mut self.complete.root, input.quantile(0.5));
        }
        Settings::read(self.written, self.complete, self.own_measures)?.checked()
    }

    pub fn in_run(&self, seed: u64, run: u32) -> Result<Settings> {
        self.with_values(|input| input.quantile(input.level_in(seed, run)))
    }

    pub fn with_values(&self, value: impl Fn(&Uncertain) -> f64) -> Result<Settings> {
        let mut document = self.complete.clone();
        self.uncertain.iter().for_each(|input| input.write_into(&mut document.root, value(input)));
        Settings::read(Arc::clone(&self.written), document, Arc::clone(&self.own_measures))?
            .checked()
    }
}
