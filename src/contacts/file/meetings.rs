//! Adds a pair's contacts up by day, and doubts what cannot be.

use super::contact_file::Meeting;
use super::spans::{Calendar, Event};
use crate::error::excerpt;
use crate::files::reading::{Reading, counted};

/// Of the day on which the clocks go back.
const MOST_MINUTES: f32 = 1500.0;
/// In days. A longer gap, or a longer recording, is more often a mistyped year than not.
const LONGEST_GAP: usize = 300;
const LONGEST_RECORDING: usize = 5 * 366;

/// The events come sorted, and `scale` turns their amounts into weights.
pub fn add_up(events: Vec<Event>, calendar: &Calendar, scale: f64) -> Vec<Meeting> {
    let (mut meetings, mut total) = (Vec::<Meeting>::with_capacity(events.len()), 0.0);
    for Event { who, time, amount } in events {
        let (day, a, b) = (calendar.day_of(time), (who >> 32) as u32, who as u32);
        if meetings.last().is_some_and(|last| (last.a, last.b, last.day) == (a, b, day)) {
            meetings.pop();
        } else {
            total = 0.0;
        }
        total += f64::from(amount);
        meetings.push(Meeting { day, a, b, weight: (total * scale) as f32 });
    }
    meetings.shrink_to_fit();
    meetings
}

/// Two people's reports are of the same contact, so the greater counts.
pub fn join_directions(meetings: &mut Vec<Meeting>, reading: &mut Reading) {
    for meeting in meetings.iter_mut() {
        (meeting.a, meeting.b) = (meeting.a.min(meeting.b), meeting.a.max(meeting.b));
    }
    let key = |meeting: &Meeting| (meeting.a, meeting.b, meeting.day);
    meetings.sort_unstable_by(|a, b| key(a).cmp(&key(b)).then(b.weight.total_cmp(&a.weight)));
    let differ = |two: &&[Meeting]| key(&two[0]) == key(&two[1]) && two[0].weight != two[1].weight;
    let uneven = meetings.windows(2).filter(differ).count();
    meetings.dedup_by_key(|meeting| key(meeting));
    reading.notes.push("it is directed, and a link either way is a contact both ways".to_owned());
    if uneven > 0 {
        reading.warn(format!("is directed: for {} whose directions differ, the greater weight was used. To add them up, set directed = false", counted(uneven, "contact", "contacts")));
    }
}

/// For meetings whose weights are minutes.
pub fn doubt_minutes(meetings: &[Meeting], ids: &[String]) -> Option<String> {
    let Meeting { a, b, weight, .. } =
        meetings.iter().find(|meeting| meeting.weight > MOST_MINUTES)?;
    let [a, b] = [a, b].map(|&person| excerpt(&ids[person as usize]));
    Some(format!(
        "gives `{a}` and `{b}` {weight:.0} minutes together in one day, which is more than a day has. Check `duration_unit`, and whether rows overlap or hold totals of several days"
    ))
}

pub fn doubt_period(meetings: &[Meeting], days: usize) -> Option<String> {
    let mut are_used = vec![false; Some(days).filter(|&days| days > LONGEST_GAP)?];
    meetings.iter().for_each(|meeting| are_used[meeting.day as usize] = true);
    let gap = are_used.split(|&is_used| is_used).map(<[bool]>::len).max()?;
    (gap > LONGEST_GAP || days > LONGEST_RECORDING).then(|| {
        format!("spans {days} days, with up to {gap} in a row on which nobody meets. Check the years, and write them in four digits; leave an unknown end blank")
    })
}
