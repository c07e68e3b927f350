//! Entry points for the targets in `.fuzz/`. Any input may be refused, but none may panic or hang.

use crate::contacts::file::{self, people, rates};
use crate::files::counts;
use crate::files::reading::Purpose;
use crate::files::source::Source;
use crate::ptti::script::Script;
use crate::report::inspection::Inspection;
use crate::scenario::{FileSpec, Scenario};

/// The first byte, which chooses some settings, and the rest as a file.
fn open(bytes: &[u8]) -> Option<(u8, Source)> {
    let (&choice, content) = bytes.split_first()?;
    Some((choice, Source::from_bytes("", content.to_vec(), Purpose::Contacts, None).ok()?))
}

pub fn contact_file(bytes: &[u8]) {
    let Some((choice, source)) = open(bytes) else { return };
    let spec = FileSpec {
        time_unit: (choice & 1 != 0).then_some(300.0),
        steps_per_day: (choice & 2 != 0).then_some(192),
        day_first: (choice & 4 != 0).then_some(true),
        duration_unit: (choice & 8 != 0).then_some(60.0),
        directed: (choice & 16 != 0).then_some(true),
        is_matrix_of_people: (choice & 32 != 0).then_some(choice & 1 != 0),
        header: (choice & 64 != 0).then_some(choice & 2 != 0),
        ..FileSpec::default()
    };
    if let Ok(mut file) = file::parse(&source, &spec) {
        file.take_aliases();
        let is_sound = |meeting: &file::Meeting| {
            meeting.a < meeting.b && meeting.day < file.days.unwrap_or(1) && meeting.weight >= 0.0
        };
        assert!(file.meetings.iter().all(is_sound));
        Inspection::of(&file, None).in_words();
    }
}

/// The same bytes as a people file, a matrix of rates and a file of counts.
pub fn table(bytes: &[u8]) {
    let Some((choice, source)) = open(bytes) else { return };
    let header = (choice & 1 != 0).then_some(choice & 2 != 0);
    let contacts = ["1", "a"].into_iter().filter(|_| choice & 4 != 0).collect();
    if let Ok(people) =
        people::read(&source, &people::Expected { header, contacts, ..Default::default() })
    {
        assert!(people.ids.is_sorted_by(|a, b| a < b));
    }
    if let Ok(file) = rates::read(&source, header) {
        assert!(file.rows.iter().all(|row| row.len() == file.rows.len()));
        assert!(file.labels.iter().all(|labels| labels.len() == file.rows.len()));
    }
    let column = (choice & 8 != 0).then(|| (1 + choice / 64).to_string());
    if let Ok(counts) =
        counts::read(&source, &counts::Wanted { header, column, ..Default::default() })
    {
        assert!(counts.values.is_sorted_by(|a, b| a.0 < b.0));
    }
}

pub fn scenario(text: &str) {
    drop(Scenario::from_text(text).and_then(|scenario| scenario.settings()));
}

/// The text as a whole ptti file, and as one expression.
pub fn ptti(text: &str) {
    for text in [text, &format!("parameters: {{c0: 2, y: {}}}", serde_json::Value::from(text))] {
        drop(Script::from_text(text).and_then(|script| script.evaluate(0)));
    }
}
