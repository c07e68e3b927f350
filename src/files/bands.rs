//! Age bands, as they are spelt: 0-4, [0,5), 00_04, "under 5", 75+, "75 and over", X0.4.

use super::cells::{is_among, words};
use super::dates::month_named;

/// Whole years, from `from` up to but not including `to`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    pub from: f64,
    pub to: f64,
}

impl Band {
    pub fn years_shared_with(self, other: Self) -> f64 {
        (self.to.min(other.to) - self.from.max(other.from)).max(0.0)
    }
}

/// A lone number is a band of one year.
pub fn band(label: &str) -> Option<Band> {
    let filler = "age aged ages agegroup group band years year yrs yr y x to and or than old of a contact contacts";
    let (mut numbers, mut is_under, mut is_over) = (Vec::new(), false, false);
    let mut is_inclusive = label.contains(['=', '≤', '≥', '+']);
    for word in words(label) {
        if let Ok(number @ 0..=200) = word.parse::<u8>() {
            numbers.push(f64::from(number));
        } else if let Some(month) = month_named(&word) {
            // A spreadsheet turns 5-9 into a date.
            numbers.push(f64::from(month));
        } else if is_among(&word, "under below less younger lt le u") {
            is_under = true;
        } else if is_among(&word, "over above more older plus up inf ge gt") {
            is_over = true;
        } else if !is_among(&word, filler) {
            return None;
        }
        is_inclusive |= is_among(&word, "and or plus up le ge inf");
    }
    is_under |= label.contains(['<', '≤']);
    is_over |= label.contains(['>', '≥', '+'])
        || label.ends_with('-')
        || (label.starts_with('X') && label.ends_with('.'));
    let starts_above = label.starts_with('(') && label.contains(',');
    let (from, to) = match numbers[..] {
        [limit] if label.contains("-Inf") || label.contains("-inf") => {
            (0.0, limit + f64::from(!label.ends_with(')')))
        }
        [limit] if is_under => (0.0, limit + f64::from(is_inclusive)),
        // "Over 65" is said for 65 and over, but ">64" is exact.
        [limit] if is_over => (
            limit + f64::from(starts_above || (label.contains('>') && !is_inclusive)),
            f64::INFINITY,
        ),
        [age] => (age, age + 1.0),
        [one, other] => {
            let (least, most) = (one.min(other), one.max(other));
            let from = if label.starts_with("(-") {
                0.0
            } else {
                least + f64::from(starts_above && least > 0.0)
            };
            (
                from,
                most + f64::from(
                    !(label.contains('<') || label.ends_with([')', '[']) && label.contains(',')),
                ),
            )
        }
        _ => return None,
    };
    (from < to).then_some(Band { from, to })
}

/// Labels that do not overlap, in the order given. Lone numbers are lower limits, and in 0-5, 5-10
/// the age 5 belongs to the second.
pub fn bands<T: AsRef<str>>(labels: &[T]) -> Option<Vec<Band>> {
    let mut bands: Vec<Band> =
        labels.iter().map(|label| band(label.as_ref())).collect::<Option<_>>()?;
    let mut order: Vec<usize> = (0..bands.len()).collect();
    order.sort_by(|&a, &b| bands[a].from.total_cmp(&bands[b].from));
    let (&last, others) = order.split_last()?;
    let are_limits = others.iter().all(|&index| bands[index].to == bands[index].from + 1.0);
    let mut do_touch = false;
    for pair in order.windows(2) {
        let (next, band) = (bands[pair[1]].from, &mut bands[pair[0]]);
        do_touch = band.to == next + 1.0;
        if are_limits || do_touch {
            band.to = next;
        }
        if band.to > next || band.from == next {
            return None;
        }
    }
    let last = &mut bands[last];
    if are_limits && last.to == last.from + 1.0 {
        last.to = f64::INFINITY;
    } else if do_touch && last.to > last.from + 1.0 {
        last.to -= 1.0;
    }
    Some(bands)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_gives_the_same_bands() {
        let spellings = [
            ["0-4", "5-9", "10+"],
            ["[0,5)", "[5,10)", "[10,Inf)"],
            ["(-1,4]", "(4,9]", "(9,Inf]"],
            ["Under 5", "5 to 9 years", "10 and over"],
            ["<5", "5–9", "≥10"],
            ["<=4", "5-<10", ">9"],
            ["00_04", "05_09", "10_plus"],
            ["X0.4", "X5.9", "X10."],
            ["0-5", "5-10", "10+"],
            ["0", "5", "10"],
            ["Y_LT5", "Y5-9", "Y_GE10"],
            ["0-4", "05-Sep", "over 10"],
        ];
        let meant =
            [(0.0, 5.0), (5.0, 10.0), (10.0, f64::INFINITY)].map(|(from, to)| Band { from, to });
        for labels in spellings {
            assert_eq!(bands(&labels).as_deref(), Some(&meant[..]), "{labels:?}");
        }
        for labels in [["young", "old"], ["0-19", "10-29"], ["class1", "class2"], ["5", "5"]] {
            assert_eq!(bands(&labels), None, "{labels:?}");
        }
    }
}
