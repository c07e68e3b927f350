//! A fit in words and tables: today, the inputs, and how the forecast scored.

use super::numbers::{counted, listed, percent, plain, rough};
use super::table::Table;
use crate::files::counts::date_of_day;
use crate::results::Results;
use crate::results::fit::{Estimate, Fit};

/// A trend is named if it is at least this likely.
const LIKELY: f64 = 0.7;
/// Beyond this, cases come in waves that a week may fall between.
const LONGEST_LATENCY_FOR_A_TREND: f64 = 5.0;

fn people(count: f64) -> String {
    plain(if count < 1000.0 { count.round() } else { (count / 10.0).round() * 10.0 })
}

fn about(estimate: Estimate) -> String {
    let [low, middle, high] = [estimate.q05, estimate.median, estimate.q95].map(people);
    if low == high { middle } else { format!("about {middle} ({low} to {high})") }
}

/// A share of some hundreds of draws, which cannot show certainty.
fn chance(share: f64) -> String {
    match (100.0 * share).round() {
        ..=0.0 => "under 1%".to_owned(),
        100.0.. => "over 99%".to_owned(),
        whole => format!("{whole}%"),
    }
}

/// What must be known before any figure is believed.
pub fn caution(results: &Results) -> Option<String> {
    let fit = results.fit.as_ref()?;
    let fault = match (fit.misfits.is_empty(), fit.precision.is_reliable) {
        (true, true) => return None,
        (false, _) => "The model is a poor fit to the counts",
        (true, false) => "The fit is unreliable",
    };
    Some(format!("{fault}, so do not act on these figures."))
}

pub fn today(results: &Results, fit: &Fit) -> Vec<String> {
    let (today, policy) = (&fit.today, results.settings.title_of(&fit.policy));
    let unfound = match today.undetected.mean < today.active.mean {
        true => format!(", of whom {} have not been found", about(today.undetected)),
        false if today.active.q95 < 0.5 => String::new(),
        false => format!(", and “{}” has found none of them", policy),
    };
    let latent_days = results.settings.disease.latent_days.mean();
    let trend = match today.chance_growing {
        _ if today.chance_over > LIKELY => format!(
            "The outbreak is probably over: the chance that nobody is infected is {}.",
            chance(today.chance_over)
        ),
        growing if growing <= LIKELY && today.infected.median > f64::from(results.population) / 2.0 => {
            "Most people have probably caught it already, so it has little room to grow, though many may still fall ill.".to_owned()
        }
        growing if growing <= LIKELY && latent_days > LONGEST_LATENCY_FOR_A_TREND => format!(
            "New cases take about {latent_days:.0} days to become infectious, so a quiet week would not mean that it is fading."
        ),
        growing => format!(
            "{}: under “{}”, the chance that the coming week has more people infected than now is {}.",
            if growing > LIKELY {
                "It is probably growing"
            } else if growing < 1.0 - LIKELY {
                "It is probably not growing for now"
            } else {
                "It may be growing"
            },
            policy,
            chance(growing)
        ),
    };
    let date = results.settings.start_date.map(|start| date_of_day(start, today.day));
    vec![
        format!(
            "Today is {}. Infections so far: {}. People infected now: {}{unfound}. Each range has a 9 in 10 chance of holding the truth.",
            date.map_or(format!("day {}", today.day), |date| date
                .strftime("%-d %B %Y")
                .to_string()),
            about(today.infected),
            about(today.active)
        ),
        trend,
    ]
}

/// What the counts could not settle.
pub fn ambiguities(fit: &Fit) -> Vec<String> {
    let pairs = fit.confounded.iter().map(|(one, other, correlation)| {
        let partner = if *correlation > 0.0 { "higher" } else { "lower" };
        format!("The counts cannot tell `{one}` from `{other}`: a higher value of one fits as well with a {partner} value of the other.")
    });
    let uninformed = fit.inputs.iter().filter(|input| input.is_uninformed);
    let names: Vec<String> = uninformed.map(|input| format!("`{}`", input.name)).collect();
    pairs
        .chain((!names.is_empty()).then(|| {
            format!("The counts say little about {}, so what you assumed stands.", listed(&names))
        }))
        .collect()
}

pub fn method(fit: &Fit) -> String {
    let precision = fit.precision;
    format!(
        "Fitted to {} by {} independent repeats, with {} in all. They leave an error of {:.2} SD, and a log evidence of {:.1}.",
        counted(
            fit.series.iter().map(|series| series.data.counts.len()).sum::<usize>() as f64,
            "count",
            "counts"
        ),
        precision.repeats,
        counted(precision.particles as f64, "run", "runs"),
        precision.error,
        fit.log_evidence
    )
}

pub fn inputs(fit: &Fit) -> Option<Table> {
    let range = |estimate: Estimate| {
        let [low, middle, high] =
            [estimate.q05, estimate.median, estimate.q95].map(|value| rough(value, 3));
        format!("{middle} ({low} to {high})")
    };
    let rows = fit
        .inputs
        .iter()
        .map(|input| vec![input.name.clone(), range(input.prior), range(input.posterior)]);
    (!fit.inputs.is_empty()).then(|| Table {
        caption: "What the counts say of the inputs: medians, and 90% ranges".to_owned(),
        header: ["input", "before the counts (prior)", "after them (posterior)"]
            .map(str::to_owned)
            .into(),
        rows: rows.collect(),
    })
}

pub fn scores(fit: &Fit) -> Option<Table> {
    let rows: Vec<Vec<String>> = fit
        .series
        .iter()
        .filter_map(|series| {
            let score = series.score?;
            let shares = [score.coverage_50, score.coverage_90]
                .map(|share| percent((share * 100.0).round() / 100.0));
            let errors =
                [score.mean_error, score.crps, score.naive_error.unwrap_or(f64::NAN)].map(plain);
            Some(
                [&[series.data.name.clone(), score.counts.to_string()][..], &shares, &errors]
                    .concat(),
            )
        })
        .collect();
    let header = [
        "series",
        "later counts",
        "in the 50% range",
        "in the 90% range",
        "mean error",
        "CRPS",
        "error of “like last week”",
    ];
    (!rows.is_empty()).then(|| Table {
        caption: format!("The forecast under “{}”, against the later counts", fit.policy),
        header: header.map(str::to_owned).into(),
        rows,
    })
}
