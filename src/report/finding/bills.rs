//! Each candidate's cost by price and by cause, and the prices at which another would be cheapest.

use super::field::{Candidate, Field};
use crate::engines::outcome::Outcome;
use crate::results::Results;
use crate::results::prices::{Charge, Price, PriceList};
use crate::scenario::is_a_price;

/// Each with the keys of `costs` that it gathers.
pub const CAUSES: [(&str, &[&str]); 8] = [
    ("illness", &["infection", "symptomatic_day", "asymptomatic_day"]),
    ("hospital care", &["hospital_day", "over_capacity"]),
    ("deaths", &["death"]),
    ("days away", &["confined_day"]),
    ("tests", &["test"]),
    ("tracing", &["traced"]),
    ("lockdown and closures", &["lockdown_day", "lockdown_day_squared", "closed_day"]),
    ("doses", &["vaccination", "dose"]),
];
/// What the runs of an earlier release cannot split.
pub const OTHER_CAUSES: &str = "the rest";

/// No price can be set higher.
const HIGHEST_PRICE: f64 = 1e15;
/// Quantities that differ by less than this share differ only by rounding.
const ROUNDING: f64 = 1e-10;

pub struct Item {
    pub price: Price,
    /// Whether a sweep varies it.
    pub is_varied: bool,
    /// For each candidate, as a mean over situations. `None` if the runs do not say.
    pub charges: Option<Vec<Charge>>,
}

pub struct Bills {
    pub items: Vec<Item>,
    /// The situations in which no kind of illness has a price.
    pub without_illness: usize,
}

pub struct BreakEven {
    pub price: Price,
    pub value: f64,
    /// The index of the candidate that is cheapest just beyond it.
    pub then: usize,
    /// Whether that is the same policy, with other settings.
    pub is_same_policy: bool,
}

impl Item {
    pub fn is_used(&self) -> bool {
        self.charges.iter().flatten().any(|charge| charge.units > 0.0)
    }

    /// Whether it adds to any cost.
    pub fn counts(&self) -> bool {
        let adds = |charges: &Vec<Charge>| charges.iter().any(|charge| charge.cost > 0.0);
        self.charges.as_ref().map_or(self.price.value > 0.0, adds)
    }
}

impl BreakEven {
    pub fn is_above(&self) -> bool {
        self.value >= self.price.value
    }

    /// How many times too high or too low the price would have to be.
    pub fn factor(&self) -> f64 {
        (self.value / self.price.value).max(self.price.value / self.value)
    }
}

impl Bills {
    /// Empty if nothing has a price.
    pub fn of(results: &Results, field: &Field) -> Self {
        if !results.is_priced() {
            return Self { items: Vec::new(), without_illness: field.situations.len() };
        }
        let sets_prices = |(key, value): &(String, serde_json::Value)| {
            is_a_price(key) || value.is_object() || key == "population.size"
        };
        let distinct =
            if field.situations[0].iter().any(sets_prices) { field.situations.len() } else { 1 };
        let settings =
            Vec::from_iter(field.situations[..distinct].iter().map(|at| results.settings_at(at)));
        let lists =
            Vec::from_iter(settings.iter().map(|one| PriceList::new(one, results.population)));
        let item = |price: &Price| {
            let own =
                |list: &PriceList| list.prices.iter().find(|one| one.key == price.key).cloned();
            let prices = Vec::from_iter(lists.iter().map(own));
            let of_candidate = |candidate: &Candidate| {
                let (mut mean, count) = (Charge::default(), candidate.results.len() as f64);
                for ((result, _), (list, price)) in
                    candidate.results.iter().zip(lists.iter().zip(&prices).cycle())
                {
                    let charge = list.charge(price.as_ref()?, result)?;
                    mean = Charge {
                        units: mean.units + charge.units / count,
                        cost: mean.cost + charge.cost / count,
                    };
                }
                Some(mean)
            };
            Item {
                price: price.clone(),
                is_varied: prices.iter().flatten().any(|one| one.value != price.value),
                charges: field.candidates.iter().map(of_candidate).collect(),
            }
        };
        let prices_illness = |list: &&PriceList| {
            list.prices.iter().any(|price| price.outcome.measures_illness() && price.value > 0.0)
        };
        let without = lists.len() - lists.iter().filter(prices_illness).count();
        Self {
            items: lists[0].prices.iter().map(item).collect(),
            without_illness: without * field.situations.len() / distinct,
        }
    }

    /// A price on deaths, say, weighs nothing where nobody dies.
    pub fn weigh_illness(&self, field: &Field) -> bool {
        let mut of_illness = self.items.iter().filter(|item| item.price.outcome.measures_illness());
        let nobody_is_ill = field.candidates.iter().all(|one| one.mean(Outcome::Infected) == 0.0);
        of_illness.any(|item| item.counts() || (nobody_is_ill && item.price.value > 0.0))
    }

    /// Whether any price of these kinds adds to a cost.
    pub fn charge_for(&self, kinds: &[&str]) -> bool {
        self.items.iter().any(|item| kinds.contains(&item.price.kind) && item.counts())
    }

    /// The causes that cost this candidate anything, in the order of `CAUSES`.
    pub fn by_cause(&self, field: &Field, candidate: usize) -> Vec<(&'static str, f64)> {
        let of_cause = |(cause, kinds): (&'static str, &[&str])| {
            let own = self.items.iter().filter(|item| kinds.contains(&item.price.kind));
            (
                cause,
                own.filter_map(|item| Some(item.charges.as_ref()?[candidate].cost)).sum::<f64>(),
            )
        };
        let (mut parts, total) =
            (Vec::from(CAUSES.map(of_cause)), field.candidates[candidate].mean(Outcome::Cost));
        parts.push((OTHER_CAUSES, total - parts.iter().map(|(_, cost)| cost).sum::<f64>()));
        parts.retain(|(_, cost)| *cost > 1e-9 * total);
        parts
    }

    /// For each price, going down and going up: where other settings of the leading policy first take
    /// over, and where another policy does.
    pub fn break_evens(&self, field: &Field) -> Vec<BreakEven> {
        let mut found = Vec::new();
        for item in self.items.iter().filter(|item| !item.is_varied && field.goal == Outcome::Cost)
        {
            let Some(charges) = &item.charges else { continue };
            let line =
                |(one, charge): (&Candidate, &Charge)| (one.score - charge.cost, charge.units);
            let lines = Vec::from_iter(field.candidates.iter().zip(charges).map(line));
            for direction in [-1.0, 1.0] {
                let mut is_first = true;
                for (value, then) in takeovers(&lines, item.price.value, direction) {
                    let is_same_policy = field.candidates[then].name() == field.leader().name();
                    if std::mem::take(&mut is_first) || !is_same_policy {
                        found.push(BreakEven {
                            price: item.price.clone(),
                            value,
                            then,
                            is_same_policy,
                        });
                    }
                    if !is_same_policy {
                        break;
                    }
                }
            }
        }
        found
    }
}

/// Follows the lowest of some lines, each a height at 0 and a slope, from a price in one direction.
/// It gives nothing unless the first is the lowest there, as it may not be if the price is uncertain.
fn takeovers(
    lines: &[(f64, f64)],
    from: f64,
    direction: f64,
) -> impl Iterator<Item = (f64, usize)> {
    let height = |line: &(f64, f64)| line.0 + line.1 * from;
    let leads = lines.iter().all(|line| height(line) >= height(&lines[0]) * (1.0 - ROUNDING));
    let next = move |&(reached, lowest): &(f64, usize)| {
        let (start, slope) = lines[lowest];
        let gains =
            |(_, line): &(usize, &(f64, f64))| direction * (slope - line.1) > ROUNDING * slope;
        let crossing = |(index, line): (usize, &(f64, f64))| {
            let price = (line.0 - start) / (slope - line.1);
            ((direction * price).max(direction * reached), direction * line.1, index)
        };
        let crossings = lines.iter().enumerate().filter(gains).map(crossing);
        let (along, _, index) =
            crossings.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
        let price = direction * along + 0.0;
        ((direction > 0.0 || price > ROUNDING * from) && price <= HIGHEST_PRICE)
            .then_some((price, index))
    };
    std::iter::successors(leads.then_some((from, 0)), next).skip(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_line_is_followed_both_ways() {
        let lines = [(10.0, 2.0), (0.0, 7.0), (30.0, 1.0), (60.0, 0.0), (45.0, 1.5), (11.0, 2.0)];
        assert_eq!(Vec::from_iter(takeovers(&lines, 5.0, 1.0)), [(20.0, 2), (30.0, 3)]);
        assert_eq!(Vec::from_iter(takeovers(&lines, 5.0, -1.0)), [(2.0, 1)]);
        assert_eq!(takeovers(&lines, 1.0, 1.0).count(), 0);
    }
}
