//! Each candidate's cost by price and by cause, and the prices at which another would be cheapest.

use std::borrow::Cow;
use std::cmp::Ordering;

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
/// The first so many are what illness is valued at, and not what the measures cost.
const CAUSES_OF_ILLNESS: usize = 3;
/// What the runs of an earlier release cannot split.
pub const OTHER_CAUSES: &str = "the rest";

/// No price can be set higher.
const HIGHEST_PRICE: f64 = 1e15;
/// Quantities that differ by less than this share differ only by rounding.
const ROUNDING: f64 = 1e-10;

pub fn is_of_illness(cause: &str) -> bool {
    CAUSES[..CAUSES_OF_ILLNESS].iter().any(|(known, _)| *known == cause)
}

pub struct Item {
    pub price: Price,
    /// Whether a sweep varies it.
    pub is_varied: bool,
    pub is_uncertain: bool,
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
    pub is_uncertain: bool,
    pub value: f64,
    /// Whether the change comes above the value, and not below.
    pub is_above: bool,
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
    /// How many times too high or too low the price would have to be.
    pub fn factor(&self) -> f64 {
        (self.value / self.price.value).max(self.price.value / self.value)
    }
}

impl Bills {
    /// Empty if nothing has a price.
    pub fn of(results: &Results, field: &Field) -> Self {
        let count = field.situations.len();
        if !results.is_priced() {
            return Self { items: Vec::new(), without_illness: count };
        }
        let sets_prices = |(key, value): &(String, serde_json::Value)| {
            is_a_price(key) || value.is_object() || key == "population.size"
        };
        let do_differ = field.situations[0].iter().any(sets_prices);
        let item = |price: Price| Item {
            is_uncertain: field.leader().first().draws(&price.key).is_some(),
            is_varied: false,
            charges: Some(vec![Charge::default(); field.candidates.len()]),
            price,
        };
        let usual = PriceList::new(&results.settings, results.population).prices;
        let mut bills = Self { items: usual.into_iter().map(item).collect(), without_illness: 0 };
        for (index, situation) in field.situations.iter().enumerate() {
            let settings = if do_differ {
                results.settings_at(situation)
            } else {
                Cow::Borrowed(&results.settings)
            };
            let list = PriceList::new(&settings, results.population);
            let prices_illness =
                |price: &Price| price.outcome.measures_illness() && price.value > 0.0;
            bills.without_illness += usize::from(!list.prices.iter().any(prices_illness));
            for item in &mut bills.items {
                let own = list.prices.iter().find(|one| one.key == item.price.key);
                item.is_varied |= own.is_none_or(|own| own.value != item.price.value);
                item.charges = item.charges.take().and_then(|mut means| {
                    for (mean, candidate) in means.iter_mut().zip(&field.candidates) {
                        let charge = list.charge(own?, candidate.results[index].0)?;
                        mean.units += charge.units / count as f64;
                        mean.cost += charge.cost / count as f64;
                    }
                    Some(means)
                });
            }
        }
        bills
    }

    /// A price on deaths, say, weighs nothing where nobody dies.
    pub fn weigh_illness(&self, field: &Field) -> bool {
        let mut of_illness = self.items.iter().filter(|item| item.price.outcome.measures_illness());
        let nobody_is_ill = field.candidates.iter().all(|one| one.mean(Outcome::Infected) == 0.0);
        of_illness.any(|item| item.counts() || (nobody_is_ill && item.price.value > 0.0))
    }

    /// Whether any price of these kinds adds to a cost, leaving out groups' own.
    pub fn charge_for(&self, kinds: &[&str]) -> bool {
        let usual = self.items.iter().filter(|item| item.price.owner.is_none());
        usual.filter(|item| kinds.contains(&item.price.kind)).any(Item::counts)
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
    /// over, and where another policy does. Also gives the prices in use that could not be examined.
    pub fn break_evens(&self, field: &Field) -> (Vec<BreakEven>, Vec<Price>) {
        let (mut found, mut unexamined) = (Vec::new(), Vec::new());
        for item in self.items.iter().filter(|_| field.goal == Outcome::Cost) {
            let line =
                |(one, charge): (&Candidate, &Charge)| (one.score - charge.cost, charge.units);
            let charges = item.charges.as_ref().filter(|_| !item.is_varied);
            let lines = charges
                .map(|charges| Vec::from_iter(field.candidates.iter().zip(charges).map(line)));
            let Some((from, lines)) =
                lines.and_then(|lines| Some((nearest_lead(&lines, item.price.value)?, lines)))
            else {
                unexamined.extend(item.counts().then(|| item.price.clone()));
                continue;
            };
            for is_above in [false, true] {
                let mut is_first = true;
                for (value, then) in takeovers(&lines, from, if is_above { 1.0 } else { -1.0 }) {
                    let is_same_policy = field.candidates[then].name() == field.leader().name();
                    if std::mem::take(&mut is_first) || !is_same_policy {
                        let (price, is_uncertain) = (item.price.clone(), item.is_uncertain);
                        found.push(BreakEven {
                            price,
                            is_uncertain,
                            value,
                            is_above,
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
        (found, unexamined)
    }
}

/// Each line is a height at 0 and a slope. This is the price nearest to `usual` at which the first is
/// the lowest; it may not be so at an uncertain price's median.
fn nearest_lead(lines: &[(f64, f64)], usual: f64) -> Option<f64> {
    let leads = |price: &f64| {
        let height = |line: &(f64, f64)| line.0 + line.1 * price;
        lines.iter().all(|line| height(line) >= height(&lines[0]) * (1.0 - ROUNDING))
    };
    let (start, slope) = lines[0];
    let (low, high) = lines.iter().fold((0.0, HIGHEST_PRICE), |(low, high), line| {
        let crossing = (line.0 - start) / (slope - line.1);
        match line.1.total_cmp(&slope) {
            Ordering::Greater => (crossing.max(low), high),
            Ordering::Less => (low, crossing.min(high)),
            Ordering::Equal => (low, high),
        }
    });
    [usual, usual.max(low).min(high)].into_iter().find(leads)
}

/// Follows the lowest of the lines in one direction, from a price at which the first is.
fn takeovers(
    lines: &[(f64, f64)],
    from: f64,
    direction: f64,
) -> impl Iterator<Item = (f64, usize)> {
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
    std::iter::successors(Some((from, 0)), next).skip(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_line_is_followed_both_ways() {
        let lines = [(10.0, 2.0), (0.0, 7.0), (30.0, 1.0), (60.0, 0.0), (45.0, 1.5), (11.0, 2.0)];
        assert_eq!(Vec::from_iter(takeovers(&lines, 5.0, 1.0)), [(20.0, 2), (30.0, 3)]);
        assert_eq!(Vec::from_iter(takeovers(&lines, 5.0, -1.0)), [(2.0, 1)]);
        assert_eq!(
            [1.0, 5.0, 99.0].map(|usual| nearest_lead(&lines, usual)),
            [2.0, 5.0, 20.0].map(Some)
        );
        assert_eq!(nearest_lead(&[(9.0, 1.0), (8.0, 1.0)], 1.0), None);
    }
}
