//! Entry points for the targets in `.fuzz/`. Any input may be refused, but none may panic or hang.

use crate::contacts::file;
use crate::ptti::script::Script;
use crate::report::inspection::Inspection;
use crate::scenario::{FileSpec, Scenario};

/// The first byte chooses some settings.
pub fn contact_file(bytes: &[u8]) {
    let Some((&choice, content)) = bytes.split_first() else { return };
    let spec = FileSpec {
        time_unit: (choice & 1 != 0).then_some(300.0),
        steps_per_day: (choice & 2 != 0).then_some(192),
        day_first: (choice & 4 != 0).then_some(true),
        duration_unit: (choice & 8 != 0).then_some(60.0),
        ..FileSpec::default()
    };
    if let Ok(file) = file::parse("", content.to_vec(), &spec) {
        assert!(
            file.meetings
                .iter()
                .all(|meeting| meeting.a < meeting.b && meeting.day < file.days.unwrap_or(1))
        );
        Inspection::of(&file, None).in_words();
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
