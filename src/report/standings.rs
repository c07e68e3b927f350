//! The finding's own tables, for the analyst: each choice over a whole sweep, and every break-even price.

use super::finding::field::Showing;
use super::finding::judgement::Judgement;
use super::finding::voice::Voice;
use super::numbers::plain;
use super::points::described;
use super::table::Table;

pub const LEGEND: &str = "A situation is one combination of the varied keys that nobody can choose. A choice is tied where its gap to the best, or its lead, is within noise.";

const MOST_ROWS: usize = 30;

/// `None` unless there is a choice, and more than one situation.
pub fn of(judgement: &Judgement) -> Option<Table> {
    let field = &judgement.field;
    if judgement.showings.is_empty() {
        return None;
    }
    let shown = field.candidates.len().min(MOST_ROWS);
    let row = |(index, showings): (usize, Vec<Showing>)| {
        let (counts, one) = (Showing::tally(&showings, index), &field.candidates[index]);
        let gaps = showings.iter().filter(|one| one.winner != index).map(|one| one.gap.mean);
        let figures = [one.score]
            .into_iter()
            .chain(counts.map(|count| count as f64))
            .chain([gaps.fold(0.0, f64::max)]);
        [described(one.name(), &one.choices)].into_iter().chain(figures.map(plain)).collect()
    };
    let which = if shown < field.candidates.len() {
        format!("The first {shown} choices")
    } else {
        "Each choice".to_owned()
    };
    let mean = format!("mean {}", field.goal.name().replace('_', " "));
    Some(Table {
        caption: format!("{which} over all {} situations", plain(field.situations.len() as f64)),
        header: ["policy", &mean, "clearly least in", "tied in", "beaten in", "widest gap"]
            .map(str::to_owned)
            .into(),
        rows: field.showings(shown).into_iter().enumerate().map(row).collect(),
    })
}

pub fn break_evens(judgement: &Judgement) -> Option<Table> {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let rows = Vec::from_iter(judgement.break_evens.iter().map(|one| {
        let (side, then) =
            (if one.is_above { "above" } else { "below" }, &field.candidates[one.then]);
        let change = format!("{side} {}", voice.money(one.value));
        vec![
            one.price.key.clone(),
            voice.money(one.price.value),
            change,
            described(then.name(), &then.choices),
        ]
    }));
    (!rows.is_empty()).then(|| Table {
        caption: "Break-even prices, one at a time".to_owned(),
        header: ["price", "now", "if it were", "the cheapest would be"].map(str::to_owned).into(),
        rows,
    })
}
