//! What single cells say, whichever tool wrote them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// What R, pandas, spreadsheets and databases write for a missing value. "Na" and "Nan" are names.
#[inline]
pub fn is_missing(cell: &str) -> bool {
    match cell.as_bytes().first() {
        None => true,
        Some(b'#') => matches!(cell, "#N/A" | "#NV") || is_error(cell),
        Some(b'N') => matches!(cell, "NA" | "N/A" | "NaN" | "NULL" | "None" | "NaT"),
        Some(b'n') => matches!(cell, "n/a" | "nan" | "null"),
        Some(b'<' | b'\\' | b'?' | b'.' | b'-') => matches!(cell, "<NA>" | "\\N" | "?" | "." | "-"),
        Some(_) => false,
    }
}

/// What a spreadsheet shows for a formula that failed, in any language: #REF!, #DIV/0!, #NAME?.
pub fn is_error(cell: &str) -> bool {
    let name = cell.strip_prefix('#').and_then(|rest| rest.strip_suffix(['!', '?']));
    name.is_some_and(|name| {
        !name.is_empty() && name.chars().all(|c| c.is_uppercase() || "/0¡¿_".contains(c))
    })
}

/// Scanners and registers write a negative number, or nothing, for "nobody" and for "none".
#[inline]
pub fn is_placeholder(cell: &str) -> bool {
    match cell.as_bytes().first() {
        Some(b'0'..=b'9') => false,
        Some(b'-') => {
            whole_id(&cell[1..]).bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
        }
        Some(b'u' | b'U') => cell.eq_ignore_ascii_case("unknown"),
        Some(b'm' | b'M') => cell.eq_ignore_ascii_case("missing"),
        _ => is_missing(cell),
    }
}

/// A placeholder, or words that say that someone is in no class, home or team.
#[inline]
pub fn means_none(cell: &str) -> bool {
    let words = "none null nil na notapplicable unassigned notassigned noclass nogroup tbc tbd";
    is_placeholder(cell)
        || ["–", "—"].contains(&cell)
        || (cell.starts_with(['n', 'N', 'u', 'U', 't', 'T']) && is_among(&folded(cell), words))
}

/// `list` has a space between its words.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Without letter case, spaces or punctuation.
pub fn folded(text: &str) -> String {
    text.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The runs of letters and of digits, in lower case: "startTime_2" is start, time, 2.
pub fn words(text: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for c in text.chars() {
        let goes_on = previous.is_alphanumeric()
            && previous.is_numeric() == c.is_numeric()
            && !(previous.is_lowercase() && c.is_uppercase());
        match words.last_mut().filter(|_| goes_on) {
            _ if !c.is_alphanumeric() => {}
            Some(word) => word.extend(c.to_lowercase()),
            None => words.push(c.to_lowercase().collect()),
        }
        previous = c;
    }
    words
}

/// The place of a name among these: the very same, or else the same but for case and punctuation.
pub fn position_of<'a>(name: &str, names: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
    let plain = folded(name);
    let is_alike = |other: &str| !plain.is_empty() && folded(other) == plain;
    names.clone().position(|other| other == name).or_else(|| names.clone().position(is_alike))
}

/// An id as it was before a tool wrote it as a float: pandas' 2.0, R's 1e+05. Others stay text.
pub fn whole_id(id: &str) -> Cow<'_, str> {
    let (mantissa, power) = id.split_once("e+").or(id.split_once("E+")).unwrap_or((id, ""));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_float = !whole.is_empty()
        && (whole == "0" || !whole.starts_with('0'))
        && [whole, fraction, power].into_iter().all(is_digits)
        && (!power.is_empty() || fraction == "0" || (fraction == "00" || fraction.len() > 3));
    let shift = if power.is_empty() { Some(0) } else { power.parse().ok().filter(|&n| n < 19) };
    match (shift, fraction.trim_end_matches('0')) {
        (Some(shift), fraction) if is_float && fraction.len() <= shift => {
            Cow::Owned(format!("{whole}{fraction:0<shift$}"))
        }
        _ => Cow::Borrowed(id),
    }
}

/// A number, with a point or a decimal comma. "1,234" could be either, unless the file is European.
#[inline]
pub fn number(cell: &str, is_european: bool) -> Option<f64> {
    if let Ok(whole) = cell.parse::<i64>() {
        return Some(whole as f64);
    }
    let with_comma = || {
        let (whole, fraction) = cell.split_once(',')?;
        let may_be_thousands =
            fraction.len() == 3 && whole.len() <= 3 && whole != "0" && !is_european;
        format!("{whole}.{fraction}").parse().ok().filter(|_| !may_be_thousands)
    };
    cell.parse().ok().or_else(with_comma).filter(|number: &f64| number.is_finite())
}

/// A tick or its absence, as 1 or 0.
pub fn mark(cell: &str) -> Option<f64> {
    match cell.to_lowercase().as_str() {
        "true" | "yes" | "x" | "✓" => Some(1.0),
        "false" | "no" => Some(0.0),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_floats_become_whole_ids() {
        let whole = [("2.0", "2"), ("0.0", "0"), ("1e+05", "100000"), ("1.2e+07", "12000000")];
        for (id, meant) in whole.into_iter().chain([("3.000000000000000000e+00", "3")]) {
            assert_eq!(whole_id(id), meant);
        }
        for id in ["007", "07.0", "1.10", "1.5", "12e3", "1.000", "2.", "1.25e+01", "a.0", "1.0.0"]
        {
            assert_eq!(whole_id(id), id);
        }
    }
}
