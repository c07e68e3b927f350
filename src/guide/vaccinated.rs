//! The share who are vaccinated, and whether the cases cast doubt on it.

use super::facts::{Age, Facts, Range};
use super::outbreak::Outbreak;
use super::places::Place;
use crate::error::{Error, Result, excerpt};
use crate::report::numbers::percent;

/// Nearly all who are old have had the diseases of childhood.
const IMMUNE_AMONG_THE_OLD: Range = [0.93, 0.99];
/// The share is doubted if the unprotected are under this many times the early cases, or all the cases.
const ROOM: [f64; 2] = [4.0, 1.25];
/// It may then be so low as to leave this many times that room.
const MORE_ROOM: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Vaccinated {
    NoVaccine {
        was_given: bool,
    },
    Share(f64),
    Unknown(Range),
    /// Up to the share that was stated, or is usual.
    Doubted(Range),
}

impl Vaccinated {
    pub fn read(typed: Option<&str>, facts: &Facts, place: &Place) -> Result<Self> {
        let have_had_it = facts.habits.illness_immunises && place.age == Some(Age::Frail);
        Ok(match (facts.habits.vaccinated, typed.map(share).transpose()?) {
            (None, share) => Self::NoVaccine { was_given: share > Some(0.0) },
            (Some(_), None) if have_had_it => Self::Unknown(IMMUNE_AMONG_THE_OLD),
            (Some(usual), None) => Self::Unknown(usual),
            (_, Some(share)) => Self::Share(share),
        })
    }

    /// A fit would otherwise infect the few who are unprotected, and find nothing left to prevent.
    pub fn in_the_light_of(self, outbreak: &Outbreak) -> Self {
        let &Outbreak { facts, people, .. } = outbreak;
        let (stated, most) = match self {
            Self::Share(share) => (share, share),
            Self::Unknown([least, most]) => (least, most),
            _ => return self,
        };
        let Some(protection) = facts.protection.filter(|_| facts.habits.illness_immunises) else {
            return self;
        };
        let needed = (ROOM[0] * f64::from(outbreak.early_cases()))
            .max(ROOM[1] * outbreak.counts.total() as f64)
            / f64::from(people);
        let least = (100.0 * (1.0 - MORE_ROOM * needed) / protection).floor().max(0.0) / 100.0;
        if 1.0 - stated * protection >= needed || least >= stated {
            self
        } else {
            Self::Doubted([least, most])
        }
    }

    pub fn note(self, facts: &Facts) -> Option<String> {
        match self {
            Self::NoVaccine { was_given: true } => Some(format!(
                "There is no vaccine for {}, so the share vaccinated is not used.",
                facts.disease.title()
            )),
            Self::Unknown([least, most]) => Some(format!(
                "You gave no share vaccinated, so anything from {} to {} is allowed for.",
                percent(least),
                percent(most)
            )),
            Self::Doubted([least, most]) => Some(format!(
                "These are many cases for {} vaccinated, so as few as {} are allowed for. Check your records.",
                percent(most),
                percent(least)
            )),
            _ => None,
        }
    }
}

fn share(typed: &str) -> Result<f64> {
    let text = typed.trim().replace(',', ".");
    let (digits, is_percent) =
        text.strip_suffix('%').map_or((&text[..], false), |digits| (digits, true));
    let (problem, remedy) = match (digits.trim().parse::<f64>(), is_percent) {
        (Ok(number), true) if number > 0.0 && number < 1.0 => (
            "is under one in a hundred",
            format!(
                "if you mean {}, write that; if next to nobody is vaccinated, 0%",
                percent(number)
            ),
        ),
        (Ok(number @ 0.0..=100.0), true) => return Ok(number.abs() / 100.0),
        (Ok(1.0), false) => ("could be 1% or everyone", "write 1% or 100%".to_owned()),
        (Ok(number @ 0.0..=1.0), false) => return Ok(number.abs()),
        (Ok(number @ 1.0..=100.0), false) => {
            ("is more than everyone", format!("for a percentage, write {number}%"))
        }
        _ => (
            "is not a share",
            "write one from 0% to 100%, or leave it out if you do not know".to_owned(),
        ),
    };
    Err(Error::input(format!("`{}` {problem}", excerpt(typed))).at("vaccinated").remedy(remedy))
}
