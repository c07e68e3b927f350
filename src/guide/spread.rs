//! R0 for one setting: wider than the library's, but never beyond what its contacts can give.

use std::path::Path;

use super::writing::{Plan, Spread};
use crate::contacts::{Community, FileCache};
use crate::engines::{self, Request};
use crate::error::{Error, Result};
use crate::scenario::{EngineKind, Scenario, Uncertain};

const R0: &str = "disease.r0";
const DISPERSION: &str = "disease.dispersion";
/// The least SD of the logarithm of R0 between places of one kind. It is an assumption.
const BETWEEN_PLACES: f64 = 0.45;
/// Close care, and vaccines that work less well in the frail, make these differ more.
const BETWEEN_CARE_HOMES: f64 = 0.6;
/// R0 goes no further than this many SDs above its median.
const FURTHEST: f64 = 3.0;
/// The share of a normal law that is under one SD above its mean.
const ONE_SD: f64 = 0.8413;
/// Contacts are enough if they allow this many times the median.
const AMPLE: f64 = 1.5;

/// The scenario, with the first spread that its contacts allow.
pub fn within_reach(plan: &Plan, folder: &Path) -> Result<String> {
    let (median, width) = of_library(plan.facts.disease.name)?;
    let width = width.max(if plan.place.has_staff() { BETWEEN_CARE_HOMES } else { BETWEEN_PLACES });
    let r0_mean = median * libm::exp(width * width / 2.0);
    let usual = Spread {
        r0_mean,
        r0_sd: r0_mean * libm::expm1(width * width).sqrt(),
        r0_most: median * libm::exp(FURTHEST * width),
        has_superspreaders: true,
        has_unrecorded_contacts: false,
    };
    let trial = Trial { plan, folder, files: FileCache::default() };
    let mut last = None;
    for (has_superspreaders, has_unrecorded_contacts) in
        [(true, false), (false, false), (true, true), (false, true)]
    {
        if has_unrecorded_contacts && plan.people.recording.is_none() {
            break;
        }
        let spread = Spread { has_superspreaders, has_unrecorded_contacts, ..usual };
        let (r0_most, is_capped) = trial.reach(spread, median)?;
        if r0_most >= AMPLE * median && !is_capped {
            return Ok(plan.text(Spread { r0_most, ..spread }));
        }
        last = Some(Spread { r0_most, ..spread });
    }
    last.filter(|spread| spread.r0_most > median / 2.0).map(|spread| plan.text(spread)).ok_or_else(
        || {
            Error::input(format!(
                "there are too few people for {} to spread as it does",
                plan.facts.disease.title()
            ))
            .at("people")
            .remedy("count everyone who shares the building")
        },
    )
}

/// The median of the library's R0, and the SD of its logarithm.
fn of_library(name: &str) -> Result<(f64, f64)> {
    let template = Scenario::from_text(&format!("disease.like = \"{name}\""))?.template()?;
    let r0 = template.uncertain.iter().find(|input| input.name == R0).expect("no R0 is certain");
    Ok((r0.quantile(0.5), libm::log(r0.quantile(ONE_SD) / r0.quantile(1.0 - ONE_SD)) / 2.0))
}

struct Trial<'a> {
    plan: &'a Plan<'a>,
    folder: &'a Path,
    files: FileCache,
}

impl Trial<'_> {
    /// The most R0 that every run can have; and whether, at the median, the most infectious run out of people.
    fn reach(&self, spread: Spread, median: f64) -> Result<(f64, bool)> {
        let scenario = Scenario::parse(
            "the guided scenario".to_owned(),
            self.folder.to_owned(),
            &self.plan.text(spread),
        )?;
        let template = scenario.template()?;
        // Each input of the disease allows least spread at its lowest.
        let warnings_with = |r0: f64, level: f64| {
            let value = |input: &Uncertain| match &input.name[..] {
                R0 => r0,
                name if name.starts_with("disease.") => input.quantile(level),
                _ => input.quantile(0.5),
            };
            let settings = template.with_values(value)?;
            let (community, mut warnings) =
                (Community::prepare(&settings, &self.files)?, Vec::new());
            let request = Request {
                engine: EngineKind::Agents,
                settings: &settings,
                community: &community,
                policies: &[],
                before: None,
                log_infections: false,
                should_stop: &|| false,
            };
            engines::prepare(&request, &mut warnings).map(drop)?;
            Result::Ok(warnings)
        };
        // Any other fault shows with no spread at all.
        warnings_with(0.0, 0.5)?;
        let candidates = std::iter::successors(Some(spread.r0_most), |r0| Some(0.9 * r0));
        let mut candidates =
            candidates.take_while(|r0| *r0 > median / 2.0).map(|r0| (r0 * 100.0).floor() / 100.0);
        let most = candidates.find(|&r0| warnings_with(r0, 0.0).is_ok()).unwrap_or(0.0);
        Ok((
            most,
            warnings_with(median.min(most), 0.5)?
                .iter()
                .any(|warning| warning.contains(DISPERSION)),
        ))
    }
}
