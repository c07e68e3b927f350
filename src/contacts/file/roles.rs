//! Tells what columns hold from their headings.

use crate::files::cells::{folded, is_among, words};
use crate::files::dates::{DAY, is_date, seconds_in, time_of_day, weekday_named};
use crate::scenario::Role;

/// A heading's claim to a role. Of two claims to one role, the lower rank wins.
#[derive(Clone, Copy, PartialEq)]
pub struct Claim {
    pub role: Role,
    pub rank: u8,
}

const USUAL: u8 = 2;
/// Words that have other meanings too.
const POSSIBLE: u8 = 3;

const PEOPLE: &str = "person people individual participant student pupil child employee worker staff nurse doctor carer hcw teacher roommate member patient resident user subject case actor player attendee guest animal device badge tag node p";
const PLACES: &str = "place location venue room site course class classroom group household house home family team ward bay unit careunit caresite event club section department office bus meeting lesson subject school workplace table bed dorm cohort shift module activity";
const FIRST: &str = "case index indexcase infector caller sender reporter respondent tail origin fromnode sourcenode focal nominator";
const SECOND: &str = "infectee callee receiver recipient head destination dest tonode targetnode friend neighbour neighbor nominee met with contacts friends";
const ENDS: &str = "end ended stop finish departure depart departed checkout out discharge discharged disch dis dc separation exit left leave until to terminus last";
const STARTS: &str = "start started begin arrival arrive arrived checkin admitted admit adm admission entry entered enter";
const TIMES: &str = "time timestamp datetime dttm dt t ts timestep";
const DAYS: &str = "date day weekday datum fecha";
/// Dates that are about a person, not a meeting.
const PERSONAL: &str = "birth dob born onset symptom symptoms test tested death vaccination report reported created updated modified";

/// Without "id", "name" and the like: "course_id" is "course".
fn stem(heading: &str) -> String {
    let mut words = words(heading);
    words.retain(|word| !is_among(word, "id no nr number name code"));
    let stem = words.concat();
    stem.strip_suffix("id").map(str::to_owned).unwrap_or(stem)
}

pub fn names_a_person(heading: &str) -> bool {
    is_among(&stem(heading), PEOPLE)
}

pub fn names_a_place(heading: &str) -> bool {
    is_among(&stem(heading), PLACES)
}

pub fn may_be_a_time(heading: &str) -> bool {
    let is_time = |word: &String| {
        [TIMES, DAYS, STARTS, "end week month hour period"].iter().any(|list| is_among(word, list))
    };
    words(heading).iter().any(is_time)
}

fn is_a_stay(heading: &str) -> bool {
    is_among(&folded(heading), "los lengthofstay nights")
}

/// The seconds in the unit that a heading names, as in "Duration (min)".
pub fn unit_in(heading: &str) -> Option<f64> {
    let words = words(heading);
    let clock = [("hh", 3600.0), ("mm", 60.0)]
        .into_iter()
        .find(|(word, _)| words.iter().any(|other| other == word));
    let clock = clock.or(is_a_stay(heading).then_some(("", DAY)));
    // In "minutes per day", the first is the unit.
    words.iter().find_map(|word| seconds_in(word)).or(clock.map(|(_, seconds)| seconds))
}

/// "friend_2" is ("friend", "2").
fn numbered(heading: &str) -> Option<(String, String)> {
    let mut words = words(heading);
    words.retain(|word| word != "id" && word != "name");
    let last =
        words.pop().filter(|last| last.parse::<u32>().is_ok() || is_among(last, "a b x y i j"))?;
    (!words.is_empty()).then(|| (words.concat(), last))
}

/// `first` is the column's first value, if it is known yet.
fn claim_to_time(heading: &str, first: Option<&str>) -> Option<Role> {
    // As in admittime and dischdate.
    let apart = |word: String| {
        let parts = ["time", "date"].into_iter().find_map(|end| {
            Some([
                word.strip_suffix(end)
                    .filter(|start| {
                        is_among(start, STARTS) || is_among(start, ENDS) || *start == "in"
                    })?
                    .to_owned(),
                end.to_owned(),
            ])
        });
        parts.map_or(vec![word], Vec::from)
    };
    let words: Vec<String> = words(heading).into_iter().flat_map(apart).collect();
    let has = |list: &str| words.iter().any(|word| is_among(word, list));
    let first = first.filter(|_| !has(PERSONAL) || words == ["onset"])?;
    let (is_clock, is_dated) =
        (time_of_day(first).is_some(), is_date(first) || weekday_named(first).is_some());
    let is_whole_day = if is_clock || is_dated {
        (has(TIMES) || has(DAYS) || has(STARTS) || has(ENDS) || has("from in first onset"))
            .then_some(!is_clock && !first.contains(':'))?
    } else {
        let has_side = has(STARTS) || has("end stop discharge departure");
        let is_numeric = first.parse::<f64>().is_ok();
        (is_numeric
            && ((words == ["terminus"] || words == ["end", "open"])
                || (has_side && (has(TIMES) || has(DAYS) || unit_in(heading).is_some()))))
        .then_some(has(DAYS))?
    };
    Some(match (has(ENDS), is_whole_day) {
        (true, true) => Role::EndDay,
        (true, false) => Role::End,
        (false, true) => Role::Day,
        (false, false) => Role::Time,
    })
}

fn claim(heading: &str, first: Option<&str>) -> Option<Claim> {
    let (plain, stem) = (folded(heading), stem(heading));
    let holds_a_time = first.is_some_and(|cell| is_date(cell) || time_of_day(cell).is_some());
    let usual =
        Role::of_heading(heading).filter(|_| !(holds_a_time && is_among(&plain, "from to")));
    if let Some(role) = usual {
        let rank = match role {
            Role::Weight if plain == "weight" => 0,
            Role::Weight if plain.contains("duration") || unit_in(heading).is_some() => 1,
            Role::Day if plain == "date" => 1,
            Role::Person if plain == "name" || plain == "id" => POSSIBLE,
            _ => USUAL,
        };
        return Some(Claim { role, rank });
    }
    let words = words(heading);
    let is_length = is_a_stay(heading)
        || words.iter().any(|word| {
            is_among(word, "minutes mins seconds secs hours los length stay dur spent")
        });
    let role = match claim_to_time(heading, first) {
        Some(role) => role,
        None if is_among(&stem, FIRST) || is_among(&stem, "source from ego") => Role::A,
        None if is_among(&stem, SECOND)
            || is_among(&stem, "target to alter contact partner other") =>
        {
            Role::B
        }
        None if is_among(&stem, PEOPLE) => Role::Person,
        None if is_among(&stem, PLACES) => Role::Place,
        None if is_among(&plain, "freq frequency weights edgeweight linkweight ncontacts") => {
            Role::Weight
        }
        None if is_length
            && unit_in(heading).is_some()
            && (!may_be_a_time(heading) || words.contains(&"spent".to_owned())) =>
        {
            Role::Weight
        }
        None => return None,
    };
    // An id says the same as a name beside it, and more surely.
    let is_name = words.iter().any(|word| word == "name");
    let doubts = u8::from(matches!(role, Role::Person | Role::Place)) + u8::from(is_name);
    Some(Claim { role, rank: POSSIBLE + doubts })
}

/// Each column's claim, once the headings have been read together.
pub fn claims<'a>(
    headings: &[String],
    first: impl Fn(usize) -> Option<&'a str>,
) -> Vec<Option<Claim>> {
    let mut claims: Vec<Option<Claim>> = headings
        .iter()
        .enumerate()
        .map(|(column, heading)| claim(heading, first(column)))
        .collect();
    let has =
        |claims: &[Option<Claim>], role| claims.iter().flatten().any(|claim| claim.role == role);
    let numbered: Vec<_> = headings.iter().map(|heading| numbered(heading)).collect();
    let family = |stem: &str| -> Vec<usize> {
        (0..headings.len())
            .filter(|&column| numbered[column].as_ref().is_some_and(|(other, _)| other == stem))
            .collect()
    };
    let mut stems = numbered.iter().flatten().map(|(stem, _)| stem.as_str());
    let nominees = stems
        .clone()
        .find(|stem| is_among(stem, "contact alter partner") || is_among(stem, SECOND))
        .map(family)
        .unwrap_or_default();
    let chooser = (0..nominees.first().map_or(0, |&first| first)).rfind(|&column| {
        claims[column].is_some_and(|claim| matches!(claim.role, Role::A | Role::Person))
            && (nominees.len() > 2 || folded(&headings[column]) != "id")
    });
    let mut give = |column: usize, role| claims[column] = Some(Claim { role, rank: 0 });
    if let Some(chooser) = chooser.filter(|_| nominees.len() > 1) {
        // One row lists several of a person's contacts.
        give(chooser, Role::A);
        nominees.into_iter().for_each(|column| give(column, Role::B));
    } else if !has(&claims, Role::B) {
        let is_pair = |stem: &&str| {
            (is_among(stem, PEOPLE) || is_among(stem, "var vertex pid kid"))
                && family(stem).len() == 2
        };
        if let Some(pair) = stems.find(is_pair).map(family) {
            claims[pair[0]] = Some(Claim { role: Role::A, rank: 0 });
            claims[pair[1]] = Some(Claim { role: Role::B, rank: 0 });
        }
    }
    let holders = |claims: &[Option<Claim>], role| -> Vec<usize> {
        (0..claims.len())
            .filter(|&column| claims[column].is_some_and(|claim| claim.role == role))
            .collect()
    };
    // With no place, a nurse and a patient in one row have met.
    if let ([one, other], false) =
        (&holders(&claims, Role::Person)[..], has(&claims, Role::Place) || has(&claims, Role::B))
    {
        let kinds = [one, other].map(|&column| stem(&headings[column]));
        if kinds[0] != kinds[1] && kinds.iter().all(|kind| is_among(kind, PEOPLE)) {
            (claims[*one], claims[*other]) =
                [Role::A, Role::B].map(|role| Some(Claim { role, rank: 0 })).into();
        }
    }
    // Beside a date, "days" is a length.
    let days = holders(&claims, Role::Day);
    if let Some(&column) =
        days.iter().find(|&&column| days.len() > 1 && folded(&headings[column]) == "days")
    {
        claims[column] = Some(Claim { role: Role::Weight, rank: USUAL });
    }
    if has(&claims, Role::End) && !has(&claims, Role::Time) {
        let onset = headings.iter().position(|heading| folded(heading) == "onset");
        onset
            .into_iter()
            .for_each(|column| claims[column] = Some(Claim { role: Role::Time, rank: 0 }));
    }
    claims
}

/// The best claim to each role, or else a role and two columns with equal claims to it.
pub fn settle(
    mut claims: Vec<Option<Claim>>,
    is_first_of_equals: bool,
) -> Result<Vec<Role>, (Role, [usize; 2])> {
    let best = |claims: &[Option<Claim>], role| {
        claims.iter().flatten().filter(|claim| claim.role == role).map(|claim| claim.rank).min()
    };
    let (has_a, has_b) = (best(&claims, Role::A), best(&claims, Role::B));
    let (person, place) = (best(&claims, Role::Person), best(&claims, Role::Place));
    // A possible partner does not outweigh a plain visit log.
    let is_pairs = has_b.is_some_and(|rank| {
        has_a.or(person).is_some() && (rank <= USUAL || place != Some(USUAL) || has_a.is_some())
    });
    if is_pairs
        && has_a.is_none_or(|rank| rank > USUAL && person.is_some_and(|person| person <= rank))
    {
        let is_person = |claim: &&mut Claim| {
            claim.role == Role::Person && claim.rank <= person.unwrap_or(0).max(POSSIBLE)
        };
        if let Some(claim) = claims.iter_mut().flatten().rfind(is_person) {
            *claim = Claim { role: Role::A, rank: 0 };
        }
    } else if !is_pairs && person.is_none() {
        claims
            .iter_mut()
            .flatten()
            .filter(|claim| claim.role == Role::A)
            .for_each(|claim| claim.role = Role::Person);
    }
    let idle = if is_pairs { [Role::Person, Role::Place] } else { [Role::A, Role::B] };
    let mut roles = Vec::new();
    for (column, claim) in claims.iter().enumerate() {
        let won = claim.filter(|claim| {
            !idle.contains(&claim.role) && best(&claims, claim.role) == Some(claim.rank)
        });
        let role = won.map_or(Role::Skip, |claim| claim.role);
        let may_repeat =
            role == Role::Skip || (role == Role::B && won.is_some_and(|claim| claim.rank == 0));
        // `id` and `name` say the same, and a second guess at a number adds nothing.
        let is_spare = is_first_of_equals
            || won.is_some_and(|claim| {
                claim.rank == POSSIBLE && (role == Role::Person || role == Role::Weight)
            });
        match roles.iter().position(|&other| other == role) {
            Some(_) if !may_repeat && is_spare => roles.push(Role::Skip),
            Some(earlier) if !may_repeat => return Err((role, [earlier, column])),
            _ => roles.push(role),
        }
    }
    Ok(roles)
}
