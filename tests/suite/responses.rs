//! Exact small cases for watching, for quarantine as guidance writes it, and for a response.

use crate::support::*;

/// A is infectious on days 1 to 6, and is confirmed on day 3. Someone whom A infects on day 1 is
/// infectious on days 6 to 11, with symptoms from day 8.
const TRACED: &str = "
days = 40
runs = 4
population = { initial_infectious = 1, first_ids = 'A' }
disease = { transmission = 1, latent_days = 4, infectious_days = 6, symptomatic = 1, presymptomatic_days = 2 }
contacts.recorded = { kind = 'file', path = 'contacts.dat', weighted = false }
policies.p = { self_report = {}, isolation.days = 5, tracing = {}, quarantine.days = 10 }";

/// A meets B on day 1. The last meeting only keeps the recording from repeating.
pub fn pair(settings: &str) -> Saved {
    Study::new(TRACED).with_recording(&[(1, "A", "B"), (40, "C", "D")]).set(settings).save()
}

/// Nobody is infected but the first case, who is confirmed on day 3.
pub fn room(size: u32, settings: &str) -> Study {
    let room = format!(
        "population={{ size = {size}, initial_infectious = 1 }}; contacts={{ room = {{ kind = 'places', count = 1 }} }}"
    );
    Study::new(TRACED).set(&room).set("disease.transmission=0").set(settings)
}

fn days(range: std::ops::RangeInclusive<usize>) -> Vec<usize> {
    range.collect()
}

#[test]
fn a_watched_contact_stays_free_until_symptoms_and_then_needs_no_test() {
    let watch = "policies.p.tracing.action=monitor; policies.p.changes.off={ day = 4, set.self_report = false }";
    let saved = pair(watch);
    assert_eq!(saved.days_with("p", "confirmed"), [3, 8]);
    assert_eq!(saved.days_with("p", "confined"), days(4..=13));
    assert_eq!(saved.rows("transmissions.csv", "p")[1]["found_by"], "monitoring");
    assert_all(&runs(&saved.results, "p", "tests"), 0.0);
    for (settings, confirmed) in [
        ("quarantine.days=5", vec![3, 8]),
        ("quarantine.days=4", vec![3]),
        ("quarantine={ days = 6, from = 'exposure' }", vec![3]),
        ("quarantine.refusers=1", vec![3]),
        ("tracing.delay_days=8", vec![3, 11]),
        ("tracing.delay_days=9", vec![3]),
    ] {
        let saved = pair(&format!("{watch}; policies.p.{settings}"));
        assert_eq!(saved.days_with("p", "confirmed"), confirmed, "{settings}");
    }
}

#[test]
fn watching_confirms_an_infection_only_once() {
    let settings = "population.initial_infectious=2; policies.p.isolation.days=0; policies.p.tracing.action=monitor";
    assert_all(&runs(&room(5, settings).run(), "p", "confirmed"), 2.0);
}

#[test]
fn the_watched_have_their_listed_tests_even_if_exempt() {
    let settings = "disease.transmission=0; groups.all={}; policies.p.isolation.days=0; policies.p.tracing.action=quarantine, monitor; policies.p.quarantine={ exempt = 'all', test_days = [3, 5] }";
    let saved = pair(settings);
    assert_eq!(
        (saved.days_with("p", "tests"), saved.days_with("p", "confined")),
        (vec![6, 8], vec![])
    );
}

#[test]
fn a_response_that_starts_late_answers_the_cases_so_far() {
    let late =
        "policies.p={ self_report = {}, changes.c = { day = 9, set.response.action = 'test' } }";
    assert_eq!(room(5, late).save().days_with("p", "tests"), [9]);
    let at_once =
        "population.initial_infectious=0; policies.p={ response = { cases = 0, action = 'test' } }";
    assert_eq!(room(5, at_once).save().days_with("p", "tests"), [1]);
}

#[test]
fn quarantine_and_its_tests_can_count_from_exposure() {
    let from =
        "disease.transmission=0; policies.p.isolation.days=0; policies.p.quarantine.from=exposure";
    let with = |settings: &str| pair(&format!("{from}; policies.p.quarantine.{settings}"));
    assert_eq!(with("days=10").days_with("p", "confined"), days(4..=11));
    assert!(with("days=2").days_with("p", "confined").is_empty());
    let released = with("release_test_day=5");
    assert_eq!(
        (released.days_with("p", "confined"), released.days_with("p", "tests")),
        (days(4..=6), vec![6])
    );
    assert_eq!(with("release_test_day=1").days_with("p", "tests"), [3]);
    let listed = with("test_days=[0, 1, 5, 14]");
    assert_eq!(
        (listed.days_with("p", "tests"), listed.days_with("p", "confined")),
        (vec![3, 6, 15], days(4..=11))
    );
    assert_all(&runs(&listed.results, "p", "tests"), 3.0);
}

#[test]
fn a_contact_in_several_layers_gets_the_longest_of_their_lengths() {
    let layers = "disease.transmission=0; policies.p.isolation.days=0; contacts.room={ kind = 'places', count = 1 }";
    for (lengths, confined) in [
        ("recorded.days = 20", 40.0),
        ("room.days = 2", 14.0),
        ("room.days = 2, recorded.days = 1", 6.0),
    ] {
        let saved = pair(&format!("{layers}; policies.p.quarantine.by_layer={{ {lengths} }}"));
        assert_all(&runs(&saved.results, "p", "confined_days"), confined);
    }
}

#[test]
fn the_exempt_are_reached_but_not_confined() {
    let groups = "policies.p.isolation.days=0; groups={ a.size = 1, b.size = 9, c = {} }; population.first_groups=a; treatments.v.against_infection=1";
    for (settings, exempt, spared) in [
        ("", "b", 9.0),
        ("groups.b.initial_immune=4", "recovered", 4.0),
        ("population.vaccine=v; groups.c.initial_vaccinated=50%", "vaccinated, b", 14.0),
        ("policies.p.vaccination={ per_day = 2, groups = 'c' }", "vaccinated", 6.0),
    ] {
        let results = room(20, groups)
            .set(settings)
            .set(&format!("policies.p.quarantine.exempt={exempt}"))
            .run();
        assert_all(&runs(&results, "p", "traced"), 19.0);
        assert_all(&runs(&results, "p", "confined_days"), 10.0 * (19.0 - spared));
    }
}

#[test]
fn a_response_reaches_everyone_once_there_are_enough_cases() {
    let respond = "policies.p={ self_report = {}, isolation.days = 30, quarantine.days = 2, response.delay_days = 1 }; population.initial_exposed=1";
    // The two first cases are confirmed on days 3 and 7.
    for (settings, quarantined) in
        [("cases=1", 2 * 19 + 2 * 18), ("cases=2", 2 * 18), ("cases=3", 0)]
    {
        let results = room(20, respond).set(&format!("policies.p.response.{settings}")).run();
        assert_all(&runs(&results, "p", "confined_days"), f64::from(60 + quarantined));
        assert_all(&runs(&results, "p", "traced"), 0.0);
    }
    let saved = room(20, respond)
        .set("policies.p.response={ cases = 2, window_days = 4, action = 'test' }")
        .save();
    assert!(saved.days_with("p", "tests").is_empty());
    let saved = room(20, respond)
        .set("policies.p.response={ cases = 2, window_days = 5, action = 'test' }")
        .save();
    assert_eq!((saved.days_with("p", "tests"), saved.daily("p", "tests")[7]), (vec![7], 18.0));
}

#[test]
fn refusers_are_the_same_people_every_time() {
    let twice = "runs=400; days=2; disease.symptomatic=0; policies.p={ routine_tests.all.refusers = 0.3, tests.sensitivity = 0 }";
    let tests = runs(&room(50, twice).run(), "p", "tests");
    assert!(tests.iter().all(|tests| tests % 2.0 == 0.0));
    assert_mean_near(&tests, 70.0, 0.0);

    let results =
        room(50, "runs=400; policies.p.isolation.days=0; policies.p.quarantine.refusers=0.2").run();
    assert_mean_near(&runs(&results, "p", "confined_days"), 392.0, 0.0);
    let results = room(50, "policies.p.isolation.days=0; policies.p.tests.refusers=1; policies.p.quarantine.daily_tests=true").run();
    assert_all(&runs(&results, "p", "confined_days"), 490.0);
}

#[test]
fn a_mornings_result_takes_away_that_days_contacts() {
    for (settings, infected, first_confined) in [
        ("routine_tests.all = {}", 2.0, 2),
        ("routine_tests.all.before_contacts = true", 1.0, 1),
        ("screening = { per_day = 4, before_contacts = true }, tests.delay_days = 2", 2.0, 3),
        ("self_report.before_contacts = true", 2.0, 3),
    ] {
        let saved = pair(&format!("policies.p={{ {settings} }}"));
        assert_all(&runs(&saved.results, "p", "infected"), infected);
        assert_eq!(saved.days_with("p", "confined")[0], first_confined, "{settings}");
    }
}

#[test]
fn a_routine_can_go_on_while_results_are_awaited() {
    let routine = "days=6; policies.p={ routine_tests.all = {}, tests = { delay_days = 3, sensitivity = 0 } }";
    for (settings, tests) in [
        ("{}", 20.0),
        ("{ while_awaiting = true }", 60.0),
        ("{ while_awaiting = true, pool_size = 5 }", 12.0),
    ] {
        let results =
            room(10, routine).set(&format!("policies.p.routine_tests.all={settings}")).run();
        assert_all(&runs(&results, "p", "tests"), tests);
    }
}

#[test]
fn symptoms_are_noticed_with_a_chance_on_each_of_their_days() {
    let results = room(2, "runs=3000; policies.p={ self_report.daily_chance = 0.25 }").run();
    assert_mean_near(&runs(&results, "p", "confirmed"), 1.0 - 0.75f64.powi(4), 0.0);
}

#[test]
fn a_steady_rate_holds_when_others_are_away() {
    // Three quarters go home on day 4, and the case stays free. It infects all whom it meets on days 4 to 6.
    let school = "runs=300; days=6; contacts={ school = { kind = 'random', per_day = 5 } }; groups={ a.size = 1000, b = {} }; population.first_groups=a; \
        disease.transmission=0; changes.spread={ day = 4, days = 3, set.disease.transmission = 1 }; \
        policies.p={ self_report = {}, isolation = { days = 30, adherence = 0 }, response.groups = 'b' }";
    for (is_steady, contacts) in [(false, 15.0 / 4.0), (true, 15.0)] {
        let results =
            room(4000, school).set(&format!("contacts.school.steady_rate={is_steady}")).run();
        // A few are met twice.
        assert_mean_near(&runs(&results, "p", "transmissions"), contacts, 0.15);
    }
}
