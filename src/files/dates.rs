//! Dates, times of day and lengths of time, as people spell them.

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

/// Zones that tools write by name, with their hours ahead of UTC.
const ZONES: [(&str, f64); 19] = [
    ("z", 0.0),
    ("utc", 0.0),
    ("gmt", 0.0),
    ("bst", 1.0),
    ("cet", 1.0),
    ("cest", 2.0),
    ("eet", 2.0),
    ("eest", 3.0),
    ("est", -5.0),
    ("edt", -4.0),
    ("cst", -6.0),
    ("cdt", -5.0),
    ("mst", -7.0),
    ("mdt", -6.0),
    ("pst", -8.0),
    ("pdt", -7.0),
    ("aest", 10.0),
    ("aedt", 11.0),
    ("jst", 9.0),
];

pub const DAY: f64 = 86_400.0;

/// In seconds. The day is the one written, but lengths are measured in UTC.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Moment {
    pub written: f64,
    /// How far the written time is ahead of UTC.
    pub offset: f64,
}

impl Moment {
    #[inline]
    pub fn at(written: f64) -> Self {
        Self { written, offset: 0.0 }
    }

    #[inline]
    pub fn utc(self) -> f64 {
        self.written - self.offset
    }

    #[inline]
    pub fn plus(self, seconds: f64) -> Self {
        Self { written: self.written + seconds, ..self }
    }
}

/// The seconds in a unit such as "hours" or "5 minutes".
pub fn seconds_in(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase();
    let (count, name) = unit.split_at(unit.find(char::is_alphabetic)?);
    let count = if count.trim().is_empty() {
        1.0
    } else {
        count.trim().parse().ok().filter(|count| (1e-9..1e9).contains(count))?
    };
    let seconds = match name {
        "ms" | "millisecond" | "milliseconds" => 1e-3,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hr" | "hrs" | "hour" | "hours" => 3600.0,
        "d" | "day" | "days" => DAY,
        _ => return None,
    };
    Some(count * seconds)
}

/// Seconds in "45 min", "1:30:00", pandas' "0 days 01:30:00" or "PT1H30M". In "1:30", the first
/// part has `unit` seconds, which must be known.
pub fn length(text: &str, unit: Option<f64>) -> Option<f64> {
    if let Some(seconds) =
        seconds_in(text).filter(|_| text.starts_with(|c: char| c.is_ascii_digit()))
    {
        return Some(seconds);
    }
    if text.starts_with('P') {
        return text.parse::<jiff::SignedDuration>().ok().map(|length| length.as_secs_f64());
    }
    let (days, clock) = match text.split_once(" day") {
        Some((days, rest)) => (days.parse::<u32>().ok()?, rest.trim_start_matches(['s', ',', ' '])),
        None => (0, text),
    };
    let parts = clock
        .split(':')
        .map(|part| part.parse().ok().filter(|part: &f64| (0.0..1e9).contains(part)));
    let seconds = match parts.collect::<Option<Vec<f64>>>()?[..] {
        [hours, minutes, seconds] => hours * 3600.0 + minutes * 60.0 + seconds,
        [whole, sixtieths] => (whole + sixtieths / 60.0) * unit?,
        _ => return None,
    };
    Some(f64::from(days) * DAY + seconds)
}

fn position_in(names: &[&str], word: &str) -> Option<usize> {
    let word = word.to_lowercase();
    names.iter().position(|name| word.len() >= 3 && name.starts_with(&word))
}

/// From 1.
pub fn month_named(word: &str) -> Option<i16> {
    position_in(&MONTHS, word).map(|index| index as i16 + 1)
}

/// From 0 for Monday.
pub fn weekday_named(word: &str) -> Option<usize> {
    position_in(&WEEKDAYS, word)
}

/// "+01:00", "-0330", "utc+1", "cest".
fn offset(zone: &str) -> Option<f64> {
    if let Some((_, hours)) = ZONES.iter().find(|(name, _)| *name == zone) {
        return Some(hours * 3600.0);
    }
    let zone = zone.trim_start_matches("utc").trim_start_matches("gmt");
    let sign = if zone.starts_with('-') { -1.0 } else { 1.0 };
    let digits = zone.strip_prefix(['+', '-'])?.split([' ', '[']).next()?.replace(':', "");
    let number = digits.parse::<u16>().ok()?;
    let minutes = if digits.len() > 2 { number / 100 * 60 + number % 100 } else { number * 60 };
    Some(sign * f64::from(minutes) * 60.0)
}

/// Since midnight: "14:05", "2:05:30 PM", "14:05:30.5+01:00".
pub fn time_of_day(text: &str) -> Option<Moment> {
    // Spreadsheets and pandas give a bare time a date of their own.
    let filler = ["1899-12-30 ", "1899-12-31 ", "1900-01-01 "];
    let text = filler.iter().find_map(|date| text.strip_prefix(date)).unwrap_or(text).trim();
    let (digits, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(text.len()),
    );
    let mut parts = digits.split(':').map(|part| part.parse::<f64>().ok());
    let (hour, minute) = (parts.next()??, parts.next()??);
    let second = parts.next().unwrap_or(Some(0.0)).filter(|_| parts.next().is_none())?;
    let rest = rest.trim().to_lowercase().replace('.', "");
    let (hour, zone) = match (rest.strip_prefix("am"), rest.strip_prefix("pm")) {
        (Some(zone), _) if hour <= 12.0 => (hour % 12.0, zone.trim()),
        (_, Some(zone)) if hour <= 12.0 => (hour % 12.0 + 12.0, zone.trim()),
        _ => (hour, rest.as_str()),
    };
    let offset = if zone.is_empty() { 0.0 } else { offset(zone)? };
    (hour <= 24.0 && minute < 60.0 && second < 61.0)
        .then_some(Moment { written: hour * 3600.0 + minute * 60.0 + second, offset })
}

/// Seconds from 1970 to the start of a day.
pub fn midnight(year: i16, month: i16, day: i16) -> Option<f64> {
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        1800..2300 => year,
        _ => return None,
    };
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(Date::constant(1970, 1, 1)).as_secs_f64())
}

/// Since 1970. `day_first` matters only for dates such as 03/04/2021.
pub fn moment(text: &str, day_first: bool) -> Option<Moment> {
    date_then_time(text, day_first).or_else(|| date_then_time(&rearranged(text)?, day_first))
}

/// SAS's 30MAR2021:09:00:00 and Unix's "Tue Mar 30 09:00:00 UTC 2021", in the usual order.
fn rearranged(text: &str) -> Option<String> {
    if let Some(month) =
        text.get(2..5).filter(|month| text.len() >= 9 && month_named(month).is_some())
    {
        return Some(format!("{} {month} {}", &text[..2], text[5..].replacen(':', " ", 1)));
    }
    let (rest, year) = text.rsplit_once(' ').filter(|(_, year)| year.len() == 4)?;
    let (date, clock) = rest.split_at(rest[..rest.find(':')?].rfind(' ')?);
    Some(format!("{date} {year}{clock}"))
}

fn date_then_time(text: &str, day_first: bool) -> Option<Moment> {
    let clock_starts = text
        .find(':')
        .map(|colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (date, clock) = text.split_at(clock_starts.unwrap_or(text.len()));
    let time = if clock.is_empty() { Moment::at(0.0) } else { time_of_day(clock)? };
    let date = if clock.is_empty() { date } else { date.strip_suffix('T').unwrap_or(date) };
    let (mut numbers, mut count, mut month) = ([0; 3], 0, None);
    for word in date.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        let ordinal =
            || ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end)?.parse().ok());
        if let Some(number) = word.parse::<i16>().ok().or_else(ordinal) {
            *numbers.get_mut(count)? = number;
            count += 1;
        } else if let Some(named) = month_named(word).filter(|_| month.is_none()) {
            month = Some(named);
        } else {
            weekday_named(word)?;
        }
    }
    let (year, month, day) = match (&numbers[..count], month) {
        (&[year @ 1000..10_000, day] | &[day, year], Some(month))
        | (&[year @ 1000..10_000, month, day], None) => (year, month, day),
        // Only languages that put the day first write dots.
        (&[day, month, year], None) if day_first || date.contains('.') => (year, month, day),
        (&[month, day, year], None) => (year, month, day),
        _ => return None,
    };
    Some(time.plus(midnight(year, month, day)?))
}

/// 20210304, perhaps with the hour, minute and second, as in 20210304T0930.
pub fn compact_date(cell: &str) -> Option<f64> {
    let digits = cell.trim_end_matches('Z').replacen('T', "", 1);
    let part = |start: usize| {
        digits.get(start..start + 2).map_or(Some(0), |part| part.parse::<i16>().ok())
    };
    let is_compact =
        [8, 10, 12, 14].contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
    let year = part(0)
        .zip(part(2))
        .map(|(century, year)| century * 100 + year)
        .filter(|year| is_compact && (1950..2100).contains(year))?;
    let [hour, minute, second] = [part(8)?, part(10)?, part(12)?].map(f64::from);
    let day = midnight(year, part(4)?, part(6)?)
        .filter(|_| hour < 24.0 && minute < 60.0 && second < 61.0)?;
    Some(day + hour * 3600.0 + minute * 60.0 + second)
}

/// What databases and GEXF write for an end that has not come.
pub fn is_never(cell: &str) -> bool {
    cell.starts_with("9999-")
        || cell.ends_with("/9999")
        || ["inf", "infinity"]
            .iter()
            .any(|word| cell.trim_start_matches('-').eq_ignore_ascii_case(word))
}

pub fn is_date(text: &str) -> bool {
    moment(text, true).or_else(|| moment(text, false)).is_some()
}
