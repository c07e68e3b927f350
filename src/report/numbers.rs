//! Numbers as people read them.

/// Stands for a figure that the runs cannot give.
pub const MISSING: &str = "n/a";

const UNITS: [(f64, &str); 4] = [(1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")];

/// Three significant figures, or every whole digit, with thousands marked.
pub fn plain(value: f64) -> String {
    let decimals = if value == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    let text = with_decimals(value, decimals.clamp(0.0, 8.0) as usize);
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// A user's own figure, with all its digits.
pub fn as_typed(value: f64) -> String {
    let shortest = format!("{value:.12e}").parse().unwrap_or(value).to_string();
    with_decimals(value, shortest.split_once('.').map_or(0, |(_, decimals)| decimals.len()))
}

pub fn with_decimals(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return MISSING.to_owned();
    }
    let mut text = format!("{:.decimals$}", value.abs());
    let mut digits = text.find('.').unwrap_or(text.len());
    while digits > 3 {
        digits -= 3;
        text.insert(digits, ',');
    }
    if value < 0.0 && text.contains(|c| ('1'..='9').contains(&c)) {
        format!("-{text}")
    } else {
        text
    }
}

pub fn to_whole_percent(share: f64) -> f64 {
    (100.0 * share).round() / 100.0
}

pub fn percent(share: f64) -> String {
    if share.is_finite() { format!("{}%", plain(share * 100.0)) } else { MISSING.to_owned() }
}

/// "12.3 ± 0.4", both to the margin's first two figures at most.
pub fn give_or_take(mean: f64, margin: f64) -> String {
    if !(margin > 0.0 && mean.is_finite()) {
        return plain(mean);
    }
    // Millions in full would suggest digits that the runs cannot give.
    let (size, letter) = UNITS
        .into_iter()
        .find(|&(size, _)| size >= 1e6 && mean.abs() >= size && margin >= size / 300.0)
        .unwrap_or((1.0, ""));
    let (mean, margin) = (mean / size, margin / size);
    let decimals = (-(margin / 3.0).log10().floor()).clamp(0.0, 8.0) as usize;
    format!(
        "{}{letter} ± {}{letter}",
        with_decimals(mean, decimals),
        with_decimals(margin, decimals)
    )
}

/// Short enough for an axis: 1.5k, 20M.
pub fn compact(value: f64) -> String {
    let unit = UNITS.into_iter().find(|(size, _)| value.abs() >= *size);
    match unit {
        Some((size, letter)) => format!("{}{letter}", (value / size * 1e3).round() / 1e3),
        None => ((value * 1e9).round() / 1e9 + 0.0).to_string(),
    }
}

/// Compact, and rounded to this many significant figures.
pub fn rough(value: f64, figures: usize) -> String {
    if value.is_finite() {
        compact(format!("{value:.*e}", figures - 1).parse().unwrap_or(value))
    } else {
        MISSING.to_owned()
    }
}

/// No more digits than a reader can use: 47,800; 52; 3.1; 0.042; 24.3 million.
pub fn about(value: f64) -> String {
    let figures = if value.abs() < 100.0 { 1 } else { 2 };
    in_words(format!("{value:.figures$e}").parse().unwrap_or(value))
}

fn in_words(value: f64) -> String {
    let units = [(1e12, "trillion"), (1e9, "billion"), (1e6, "million")];
    match units.into_iter().find(|(size, _)| value.abs() >= *size) {
        Some((size, word)) => format!("{} {word}", plain(value / size)),
        None => plain(value),
    }
}

/// To three figures.
pub fn money(amount: f64, currency: Option<&str>) -> String {
    let rounded: f64 = format!("{amount:.2e}").parse().unwrap_or(amount);
    let has_cents = currency.is_some() && (1.0..100.0).contains(&rounded) && rounded.fract() != 0.0;
    let figure = if has_cents { with_decimals(rounded, 2) } else { in_words(rounded) };
    with_currency(figure, currency)
}

/// A sign such as £ goes before the figure, and a word such as EUR after.
pub fn with_currency(figure: String, currency: Option<&str>) -> String {
    match currency.map(str::trim).filter(|currency| !currency.is_empty()) {
        Some(word) if word.ends_with(char::is_alphabetic) => format!("{figure} {word}"),
        Some(sign) => format!("{sign}{figure}"),
        None => figure,
    }
}

pub fn counted(count: impl Into<f64>, one: &str, many: &str) -> String {
    let count = count.into();
    format!("{} {}", plain(count), if count == 1.0 { one } else { many })
}

/// "a", "a and b", "a, b and c"; a long list ends in a count.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    let mut names: Vec<String> = names.iter().map(|name| name.as_ref().to_owned()).collect();
    if names.len() > 6 {
        let rest = names.split_off(5);
        names.push(format!("{} more", rest.len()));
    }
    match names.split_last() {
        Some((last, first)) if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_meaning_when_shortened() {
        assert_eq!(
            [1234567.8, -1200.0, 0.012345, 100.0, 0.0, f64::NAN].map(plain),
            ["1,234,568", "-1,200", "0.0123", "100", "0", "n/a"]
        );
        assert_eq!(
            [give_or_take(12.345, 0.41), give_or_take(-0.001, 0.12), give_or_take(5120.3, 88.0)],
            ["12.3 ± 0.4", "0.00 ± 0.12", "5,120 ± 88"]
        );
        assert_eq!(
            [give_or_take(24_326_749.0, 374_132.0), give_or_take(2_000_123.0, 40.0)],
            ["24.3M ± 0.4M", "2,000,123 ± 40"]
        );
        assert_eq!(
            [47_806.0, 52.2, 3.12, 24_326_749.0].map(about),
            ["47,800", "52", "3.1", "24.3 million"]
        );
        assert_eq!(
            [money(195.2, Some("£")), money(7.5, Some("EUR")), money(7.5, None)],
            ["£195", "7.50 EUR", "7.5"]
        );
        assert_eq!([1500.0, 2e7, 0.25].map(compact), ["1.5k", "20M", "0.25"]);
    }
}
