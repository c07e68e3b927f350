//! What the headings of a manager's table of cases say.

use crate::files::cells::{is_among, words};

const OF_A_PERSON: &str = "name surname forename initials id child pupil resident employee student patient person case who";
const STAFF: &str = "staff teacher teachers carer carers";
const IN_THEIR_CARE: &str =
    "resident residents pupil pupils student students child children patient patients";
const OF_A_NUMBER: &str = "no nr number num ref";
const ATTRIBUTES: &str = "age sex gender room bed class year grade form ward unit wing floor team group dept department role temp temperature";
const COUNTS: &str = "cases count counts positives onsets absences illnesses";
/// Dates that are not a case's own.
const OTHER_DATES: &str = "dob birth born return returned back recovered recovery resolved cleared ended end last until to vaccine vaccinated vaccination dose jab admitted admission discharged discharge died death entered updated";

pub struct Heading(String);

/// Among several dates of a case, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DateKind {
    Report,
    Test,
    Onset,
    Absence,
    Unsaid,
}

impl Heading {
    pub fn new(text: String) -> Self {
        Self(text)
    }

    pub fn has(&self, list: &str) -> bool {
        words(&self.0).iter().any(|word| is_among(word, list))
    }

    fn has_only(&self, lists: &[&str]) -> bool {
        words(&self.0).iter().all(|word| lists.iter().any(|list| is_among(word, list)))
    }

    /// Such as "Pupil name", "Case no." and "#", but not "Class name" or "Student absences".
    pub fn names_people(&self) -> bool {
        self.has_only(&[OF_A_PERSON, OF_A_NUMBER, "s of full first last staff member nhs"])
    }

    /// Whether the two are alike, but that one is of staff and the other of those in their care.
    pub fn is_counterpart_of(&self, other: &Self) -> bool {
        let besides = |heading: &Self, kind: &str| {
            let mut words = words(&heading.0);
            let place = words.iter().position(|word| is_among(word, kind))?;
            words.remove(place);
            Some(words)
        };
        let pairs = |staff, others| {
            besides(staff, STAFF).is_some_and(|rest| Some(rest) == besides(others, IN_THEIR_CARE))
        };
        pairs(self, other) || pairs(other, self)
    }

    /// Such as "Room number", but not "Year 1".
    pub fn describes_a_person(&self) -> bool {
        self.has(ATTRIBUTES) && self.has_only(&[ATTRIBUTES, OF_A_NUMBER, "name years"])
    }

    pub fn says_new(&self) -> bool {
        self.has("new newly")
    }

    pub fn says_counts(&self) -> bool {
        self.says_new() || self.has(COUNTS)
    }

    pub fn says_total(&self) -> bool {
        self.has("total totals all")
    }

    /// `None` for a date of birth, of return or the like.
    pub fn date_kind(&self) -> Option<DateKind> {
        let kinds = [
            ("onset onsets symptom symptoms unwell ill sick", DateKind::Onset),
            (
                "report reported notified notification confirmed confirmation diagnosed diagnosis",
                DateKind::Report,
            ),
            ("test tested sample specimen swab swabbed", DateKind::Test),
            ("absent absence off", DateKind::Absence),
        ];
        let kind = kinds.into_iter().find(|(list, _)| self.has(list));
        let is_other = (self.has(OTHER_DATES) && !self.has("week wk") && !self.has("hpt health"))
            || words(&self.0) == ["d", "o", "b"];
        (!is_other).then_some(kind.map_or(DateKind::Unsaid, |(_, kind)| kind))
    }

    /// Why the numbers under it cannot be each day's new cases.
    pub fn objection(&self) -> Option<&'static str> {
        let is_running =
            self.has("cum cumul cumulative running far") || (self.has("to") && self.has("date"));
        if is_running {
            Some("looks like running totals")
        } else if self.has("active current currently still remaining isolating isolated") {
            Some("counts everyone who is ill on a day, and not only the new cases")
        } else if self.has("death deaths died admissions admitted hospital recovered returned roll present population rate percent percentage negative negatives vaccinated doses")
            || self.0.contains('%')
            || (self.has("tests tested swabs") && !self.has("positive"))
        {
            Some("does not count cases")
        } else {
            None
        }
    }

    /// What a cell under it says of whether its row is a case.
    pub fn verdict(&self, cell: &str) -> Option<bool> {
        let (cell, says) = (cell.to_lowercase(), |list| Self(cell.to_lowercase()).has(list));
        let is_result = self.has("result results status outcome test pcr lft lfd swab");
        let is_question = self.has("ill sick unwell case infected") && !self.says_counts();
        let denials = ["negative", "neg", "not detected", "ruled out", "not a case", "discarded"];
        if denials.contains(&&cell[..])
            || (is_result
                && (says("negative neg") || cell.contains("-ve") || cell.contains("not detected")))
            || (is_question && is_among(&cell, "no n false"))
        {
            Some(false)
        } else {
            (is_result && (says("positive pos detected") || cell.contains("+ve"))).then_some(true)
        }
    }
}
