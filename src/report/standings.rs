//! How each policy fares over a whole sweep.

use crate::report::numbers::plain;
use crate::report::table::Table;
use crate::results::ranking::Ranking;

/// The policy that is best most often comes first, and of equals the one that does best on average.
pub fn over_points(rankings: &[Ranking]) -> Table {
    let goal = rankings[0].goal;
    let standing = |name: &str| {
        let (mut wins, mut close, mut total, mut worst_gap) = (0u32, 0u32, 0.0, 0.0f64);
        for ranking in rankings {
            let Some(own) = ranking.order.iter().find(|result| result.name == name) else {
                continue;
            };
            let (gap, is_best) = (own.minus(ranking.best(), goal), ranking.best().name == name);
            wins += u32::from(is_best);
            close += u32::from(!is_best && gap.is_within_noise());
            total += own.summarise(goal).mean;
            worst_gap = worst_gap.max(gap.mean);
        }
        (name.to_owned(), [wins.into(), close.into(), total / rankings.len() as f64, worst_gap])
    };
    let mut rows: Vec<_> = rankings[0].order.iter().map(|result| standing(&result.name)).collect();
    rows.sort_by(|(_, a), (_, b)| b[0].total_cmp(&a[0]).then(a[2].total_cmp(&b[2])));
    let mean = format!("{}, mean of points", goal.name());
    Table {
        caption: format!("The policies over all {} points", plain(rankings.len() as f64)),
        header: [
            "policy",
            "points where best",
            "within noise of best",
            &mean,
            "widest gap to the best",
        ]
        .map(str::to_owned)
        .into(),
        rows: rows
            .into_iter()
            .map(|(name, figures)| [name].into_iter().chain(figures.map(plain)).collect())
            .collect(),
    }
}
