//! Dates and times of day, as people spell them. Time zones are ignored: a day is the one written.

use jiff::civil::Date;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Seconds since midnight: "14:05", "2:05:30 PM", "14:05:30.5+01:00".
pub fn time_of_day(text: &str) -> Option<f64> {
    let text = text.trim();
    let (digits, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(text.len()),
    );
    let parts = digits
        .split(':')
        .map(|part| part.parse().ok())
        .collect::<Option<Vec<f64>>>()
        .filter(|parts| (2..=3).contains(&parts.len()))?;
    let rest = rest.trim().to_lowercase().replace('.', "");
    let hour = match rest.as_str() {
        "am" if parts[0] <= 12.0 => parts[0] % 12.0,
        "pm" if parts[0] <= 12.0 => parts[0] % 12.0 + 12.0,
        "" | "z" | "utc" | "gmt" => parts[0],
        _ if rest.starts_with(['+', '-']) => parts[0],
        _ => return None,
    };
    let seconds = parts.get(2).unwrap_or(&0.0);
    (hour <= 24.0 && parts[1] < 60.0 && *seconds < 61.0)
        .then_some(hour * 3600.0 + parts[1] * 60.0 + seconds)
}

/// Seconds since 1970. `day_first` matters only for dates such as 03/04/2021.
pub fn moment(text: &str, day_first: bool) -> Option<f64> {
    let clock_starts = text
        .find(':')
        .map(|colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (date, clock) = text.split_at(clock_starts.unwrap_or(text.len()));
    let seconds = if clock.is_empty() { 0.0 } else { time_of_day(clock)? };
    let date = if clock.is_empty() { date } else { date.strip_suffix('T').unwrap_or(date) };
    let names = |names: &[&str], word: &str| {
        names.iter().position(|name| word.len() >= 3 && name.starts_with(&word.to_lowercase()))
    };
    let (mut numbers, mut month) = (Vec::new(), None);
    for word in date.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        let digits = ["st", "nd", "rd", "th"]
            .iter()
            .find_map(|ending| word.strip_suffix(ending))
            .unwrap_or(word);
        match (digits.parse::<i16>(), names(&MONTHS, word)) {
            (Ok(number), _) => numbers.push(number),
            (_, Some(index)) if month.is_none() => month = Some(index as i16 + 1),
            _ => drop(names(&WEEKDAYS, word)?),
        }
    }
    let (year, month, day) = match (&numbers[..], month) {
        (&[year @ 1000..10_000, day] | &[day, year], Some(month))
        | (&[year @ 1000..10_000, month, day], None) => (year, month, day),
        // Only languages that put the day first write dots.
        (&[day, month, year], None) if day_first || date.contains('.') => (year, month, day),
        (&[month, day, year], None) => (year, month, day),
        _ => return None,
    };
    let year = match year {
        ..70 => year + 2000,
        70..100 => year + 1900,
        1800..2300 => year,
        _ => return None,
    };
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(Date::constant(1970, 1, 1)).as_secs_f64() + seconds)
}

pub fn is_date(text: &str) -> bool {
    moment(text, true).or(moment(text, false)).is_some()
}
