//! A run is a value: checks of copying, switching and fresh luck over random scenarios.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::generator::RandomScenario;
use super::support::{whole, with_engine, with_random_engine, with_unlogged_engine};
use crate::contacts::Drawn;
use crate::engines::agents::Agents;
use crate::engines::agents::simulation::Simulation;
use crate::engines::agents::world::Memory;
use crate::engines::daily::DayCounts;
use crate::engines::engine::{Engine, Finished};
use crate::engines::outcome::Outcome;
use crate::engines::run::Run;
use crate::random::Key;
use crate::scenario::{Day, Scenario};

impl<'a> Agents<'a> {
    /// Ready to follow any of the policies.
    fn start(&'a self, policy: usize, drawn: &'a Drawn, key: Key) -> Simulation<'a> {
        let memory = Memory::for_all(self.schedules.iter().map(|schedule| schedule.memory()));
        Simulation::new(&self.model, &self.schedules[policy], memory, drawn, key)
    }

    fn uninterrupted(&self, policy: usize, key: Key) -> Run {
        let (drawn, schedule) = (self.model.community.draw(key), &self.schedules[policy]);
        self.finish(Simulation::new(&self.model, schedule, schedule.memory(), &drawn, key))
    }

    /// Lives every day, where `conclude` may skip some.
    fn finish(&self, simulation: Simulation) -> Run {
        through(self.model.settings.days, simulation).finish().0
    }
}

fn through(day: Day, mut simulation: Simulation) -> Simulation {
    while simulation.today() < day && !simulation.is_stopped() {
        simulation.advance_day().unwrap();
    }
    simulation
}

fn with_luck<'a>(simulation: &Simulation<'a>, key: Key) -> Simulation<'a> {
    let mut copy = simulation.clone();
    copy.change_luck(key);
    copy
}

#[test]
fn a_run_copied_on_any_day_and_carried_on_is_the_uninterrupted_run() {
    for seed in 0..150 {
        with_random_engine(&RandomScenario::new(seed, &["p", "q"]), |engine| {
            let key = Key::for_run(seed, 0);
            let (drawn, expected) =
                (engine.model.community.draw(key), whole(&engine.uninterrupted(0, key)));
            let mut original = engine.start(0, &drawn, key);
            for day in 0..=engine.model.settings.days {
                original = through(day, original);
                // Nothing that one copy does may reach the original or another copy.
                let mut stray = with_luck(&original, key.with(day));
                stray.switch_to(&engine.schedules[1]);
                engine.finish(stray);
                assert!(
                    whole(&engine.finish(original.clone())) == expected,
                    "seed {seed}, day {day}"
                );
            }
        });
    }
}

#[test]
fn policies_that_share_their_first_days_give_what_each_gives_alone() {
    let mut forked = 0;
    for seed in 0..300 {
        let mut random = RandomScenario::new(seed, &["a", "b", "c"]);
        let policies = &mut random.scenario["policies"];
        (policies["a"]["start_day"], policies["b"]["start_day"]) =
            (4.into(), (3 + seed % 5).into());
        policies["none"] = serde_json::json!({});
        policies["same"] = policies["c"].clone();
        policies["later"] = policies["c"].clone();
        policies["later"]["changes"]["last"] =
            serde_json::json!({ "day": 8, "set": { "tracing": { "window_days": 9 } } });
        with_random_engine(&random, |engine| {
            let together = Mutex::new(Vec::new());
            engine
                .run(3, &|policy, run| together.lock().unwrap().push((policy, whole(run))))
                .unwrap();
            let mut together = together.into_inner().unwrap();
            together.sort();
            let alone =
                |policy| (policy, whole(&engine.uninterrupted(policy, Key::for_run(seed, 3))));
            assert!(together == Vec::from_iter((0..6).map(alone)), "seed {seed}");
            forked += usize::from(engine.roots.len() <= 2);
        });
    }
    assert!(forked > 200, "only {forked} scenarios shared days");
}

#[test]
fn days_on_which_nothing_can_happen_are_skipped_without_a_trace() {
    let mut rested = 0;
    for seed in 0..400 {
        let mut random = RandomScenario::new(seed, &["p"]);
        let mut remove = |table: &str, keys: &[&str]| {
            let table = random.scenario.pointer_mut(table).unwrap().as_object_mut().unwrap();
            table.retain(|key, _| !keys.contains(&key.as_str()));
        };
        // Some keep what stands in the way of rest.
        if seed % 4 > 0 {
            remove("", &["changes"]);
            remove("/population", &["imports"]);
            remove(
                "/policies/p",
                &[
                    "changes",
                    "start_day",
                    "start_date",
                    "screening",
                    "routine_tests",
                    "vaccination",
                    "campaigns",
                ],
            );
        }
        random.scenario["days"] = 90.into();
        with_random_engine(&random, |engine| {
            let key = Key::for_run(seed, 0);
            let (drawn, expected) =
                (engine.model.community.draw(key), engine.uninterrupted(0, key));
            let (skipping, _) = engine.start(0, &drawn, key).conclude().unwrap().unwrap();
            assert!(whole(&skipping) == whole(&expected), "seed {seed}");
            rested += u32::from(through(80, engine.start(0, &drawn, key)).is_at_rest());
        });
    }
    assert!(rested > 100, "only {rested} runs came to rest");
}

#[test]
fn a_run_that_is_carried_on_gives_what_both_its_lengths_give_alone() {
    let mut changed = 0;
    for seed in 0..300 {
        let mut random = RandomScenario::new(seed, &["p", "q"]);
        random.scenario.as_object_mut().unwrap().remove("stop_at_infected");
        // Some come to rest before the last day, some soon after it, and some never.
        let (days, extra_days) = ([5, 12, 30, 80][seed as usize % 4], 1 + seed as Day % 37);
        let gather = |run: &dyn Fn(Finished, Finished)| {
            let runs = Mutex::new([[String::new(), String::new()], [String::new(), String::new()]]);
            run(&|policy, run| runs.lock().unwrap()[0][policy] = whole(run), &|policy, run| {
                runs.lock().unwrap()[1][policy] = totals(run)
            });
            runs.into_inner().unwrap()
        };
        random.scenario["days"] = (days + extra_days).into();
        let [_, longer] =
            with_random_engine(&random, |engine| gather(&|_, later| engine.run(3, later).unwrap()));
        random.scenario["days"] = days.into();
        with_random_engine(&random, |engine| {
            let [alone, shorter] = gather(&|finished, as_totals| {
                engine.run(3, finished).and(engine.run(3, as_totals)).unwrap()
            });
            let together = gather(&|finished, later| {
                engine.simulate(3, finished, Some((extra_days, later))).unwrap()
            });
            changed += u32::from(shorter != longer);
            assert!(together == [alone, longer], "seed {seed}");
        });
    }
    assert!(changed > 150, "the extra days changed only {changed} runs");
}

fn totals(run: &Run) -> String {
    format!("{:?} {:?} {:?}", run.outcomes, run.details, run.by_group)
}

#[test]
fn a_large_run_is_the_same_on_any_number_of_cores() {
    let scenario = Scenario::from_text(
        r#"
        days = 22
        population = { size = 270_000, initial_infectious = 25_000 }
        groups = { young.size = "60%", old = { fatality = "30%", adherence = "70%" } }
        contacts.town = { kind = "random", per_day = 7 }
        disease = { r0 = 6, latent_days = 1, infectious_days = 3, symptomatic = "40%", immunity_days = 2 }
        [policies.restart]
        self_report = {}
        tracing = { window_days = 8, recall = "15%" }
        quarantine.days = { dist = "uniform", min = 0, max = 3 }
        [policies.once]
        like = "restart"
        quarantine.restart = false
        "#,
    );
    with_unlogged_engine(&scenario.unwrap(), |engine| {
        let [one, three] = [1, 3].map(|threads| {
            let (pool, runs) = (rayon::ThreadPoolBuilder::new(), Mutex::new(Vec::new()));
            let keep = |policy, run: &Run| {
                let busiest =
                    |of: fn(&DayCounts) -> f64| run.days.iter().map(of).fold(0.0, f64::max);
                // Less than this would not be shared.
                assert!(busiest(|day| day.traced) > 2e4 && busiest(|day| day.new_infections) > 1e4);
                runs.lock().unwrap().push((policy, whole(run)));
            };
            pool.num_threads(threads).build().unwrap().install(|| engine.run(0, &keep)).unwrap();
            BTreeMap::from_iter(runs.into_inner().unwrap())
        });
        assert!(one.len() == 2 && one == three);
    });
}

#[test]
fn copies_with_fresh_luck_keep_the_past_and_part_afterwards() {
    let (mut going, mut parted) = (0, 0);
    for seed in 0..200 {
        with_random_engine(&RandomScenario::new(seed, &["p"]), |engine| {
            let (key, day) = (Key::for_run(seed, 0), 1 + seed as Day % 8);
            let drawn = engine.model.community.draw(key);
            let past = through(day, engine.start(0, &drawn, key));
            let [one, again, other] =
                [1, 1, 2].map(|copy| engine.finish(with_luck(&past, key.with(copy))));
            let so_far = |run: &Run| {
                let infections = run.infections.iter().filter(|infection| infection.day <= day);
                let found = |found: Option<(Day, _)>| found.filter(|(on, _)| *on <= day);
                let infections =
                    infections.map(|one| (one.day, one.person, one.cause, found(one.found)));
                (run.days[..=day as usize].to_vec(), Vec::from_iter(infections))
            };
            let original = engine.finish(past);
            assert!(
                so_far(&one) == so_far(&original) && so_far(&other) == so_far(&original),
                "seed {seed}"
            );
            assert!(whole(&one) == whole(&again), "seed {seed}");
            let is_going =
                one.outcomes[Outcome::Infected] > 5.0 + one.days[day as usize].total_infected;
            going += u32::from(is_going);
            parted += u32::from(is_going && one.infections != other.infections);
        });
    }
    assert!(going > 100 && parted == going, "{parted} of {going}");
}

/// Fresh luck every few days against none, each in the same runs. Tracing that saw a past which
/// never happened would find few of the infected, and shift these means by many errors.
#[test]
fn copies_with_fresh_luck_have_the_means_of_uninterrupted_runs() {
    const RUNS: u32 = 150;
    let outcomes = [
        Outcome::Infected,
        Outcome::Confirmed,
        Outcome::Traced,
        Outcome::ConfinedUninfectedDays,
        Outcome::Tests,
    ];
    let mut zs = Vec::new();
    for seed in 0..60 {
        with_random_engine(&RandomScenario::new(seed, &["p"]), |engine| {
            let gaps = |run| {
                let key = Key::for_run(seed, run);
                let drawn = engine.model.community.draw(key);
                let mut simulation = engine.start(0, &drawn, key);
                for day in (1..engine.model.settings.days).step_by(1 + seed as usize % 3) {
                    simulation = with_luck(&through(day, simulation), key.named("fresh").with(day));
                }
                let (fresh, plain) = (engine.finish(simulation), engine.uninterrupted(0, key));
                outcomes.map(|outcome| fresh.outcomes[outcome] - plain.outcomes[outcome])
            };
            let gaps: Vec<_> = (0..RUNS).map(gaps).collect();
            for index in 0..outcomes.len() {
                let sum = |power| gaps.iter().map(|gap| gap[index].powi(power)).sum::<f64>();
                zs.extend((sum(2) > 0.0).then(|| (sum(1) / sum(2).sqrt(), seed)));
            }
        });
    }
    // Of 300 standard normal values, one exceeds 4.2 with a chance under 1%.
    assert!(zs.iter().all(|(z, _)| z.abs() < 4.2), "{zs:.1?}");
    let spread = (zs.iter().map(|(z, _)| z * z).sum::<f64>() / zs.len() as f64).sqrt();
    assert!(zs.len() > 200 && (0.75..1.25).contains(&spread), "{spread}");
}

/// Every contact of day 1 is infected, and the case is found on day 3 by a policy that was not in
/// force then. The tracers must find exactly those people, whatever the luck has become.
#[test]
fn tracing_finds_the_contacts_that_happened_under_the_old_luck_and_policy() {
    let layers = [
        "kind = 'random', per_day = 12",
        "kind = 'places', count = 30",
        "kind = 'matrix', rates = [[12]]",
        "kind = 'erdos-renyi', mean_degree = 30, daily_chance = 0.4",
        "kind = 'scale-free', mean_degree = 12, reshuffle_daily = true",
    ];
    for (layer, run) in layers.iter().flat_map(|layer| (0..20).map(move |run| (layer, run))) {
        let scenario = format!(
            "days = 4
            population = {{ size = 400, initial_infectious = 1 }}
            groups.all = {{}}
            disease = {{ transmission = 1, latent_days = 9, infectious_days = 3, symptomatic = 1, presymptomatic_days = 2 }}
            contacts.c = {{ {layer}, weekdays = 'mon' }}
            policies.before.lockdown.level = 0.3
            policies.after = {{ self_report = {{}}, isolation.adherence = 0, tracing = {{}} }}"
        );
        with_engine(&Scenario::from_text(&scenario).unwrap(), |engine| {
            let key = Key::for_run(5, run);
            let drawn = engine.model.community.draw(key);
            let mut copy = with_luck(&through(1, engine.start(0, &drawn, key)), key.with(1));
            copy.switch_to(&engine.schedules[1]);
            let outcomes = engine.finish(copy).outcomes;
            let infected = outcomes[Outcome::Transmissions];
            let found = [Outcome::Traced, Outcome::ConfinedDays, Outcome::ConfinedUninfectedDays];
            assert!(infected > 0.0);
            assert_eq!(
                found.map(|outcome| outcomes[outcome]),
                [infected, infected, 0.0],
                "{layer}"
            );
        });
    }
}
