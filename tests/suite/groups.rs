//! Groups with their own risks and prices, contact matrices, and fixed groups.

use crate::support::*;

const AGES: &str = "
days = 400
runs = 30
population = { size = 40_000, initial_infectious = 40 }
groups.young = { size = '25%', susceptibility = 0.5 }
groups.middle = {}
groups.old = { size = 6000, susceptibility = 1.5, symptomatic = 1 }
disease = { transmission = 0.05, latent_days = 1, infectious_days = 5, symptomatic = 0.5, asymptomatic.infectiousness = 0.6 }
contacts.town = { kind = 'matrix', rates = [[12, 6, 0.6], [2.5, 8, 1], [1, 4, 2]] }
policies.p = {}";

fn by_group(saved: &Saved, column: &str) -> Vec<f64> {
    saved.rows("groups.csv", "p").iter().map(|row| number(row, column)).collect()
}

/// Solves z_i = 1 - (1 - seeded) exp(-susceptibility_i sum_j rates_ij infectiousness_j z_j).
fn assert_multi_type_sizes(
    saved: &Saved,
    rates: &[Vec<f64>],
    susceptibility: &[f64],
    infectiousness: &[f64],
    seeded: f64,
) {
    let mut sizes = vec![0.5; rates.len()];
    for _ in 0..5000 {
        let force = |row: &Vec<f64>| {
            (0..row.len()).map(|j| row[j] * infectiousness[j] * sizes[j]).sum::<f64>()
        };
        sizes = rates
            .iter()
            .zip(susceptibility)
            .map(|(row, own)| 1.0 - (1.0 - seeded) * (-own * force(row)).exp())
            .collect();
    }
    let [people, infected, errors] =
        ["people", "infected", "infected_se"].map(|column| by_group(saved, column));
    assert_eq!(people.len(), sizes.len());
    for (group, size) in sizes.iter().enumerate() {
        assert!(
            (infected[group] - size * people[group]).abs() < 4.0 * errors[group],
            "group {group}: {} ± {} against {}",
            infected[group],
            errors[group],
            size * people[group]
        );
    }
}

#[test]
fn final_sizes_by_group_solve_the_multi_type_equation() {
    let (susceptibility, infectiousness) = ([0.5, 1.0, 1.5], [0.2, 0.2, 0.25]);
    let rates = [vec![12.0, 6.0, 0.6], vec![2.5, 8.0, 1.0], vec![1.0, 4.0, 2.0]];
    let saved = Study::new(AGES).save_without_log();
    assert!(saved.results.warnings().is_empty());
    assert_multi_type_sizes(&saved, &rates, &susceptibility, &infectiousness, 0.001);
    let evenly =
        Study::new(AGES).set("contacts.town={ kind = 'random', per_day = 10 }").save_without_log();
    assert_multi_type_sizes(
        &evenly,
        &vec![vec![2.5, 6.0, 1.5]; 3],
        &susceptibility,
        &infectiousness,
        0.001,
    );
}

#[test]
fn r0_is_the_leading_eigenvalue() {
    // Two groups that meet only each other: R0 = 5 days x transmission x sqrt(9 x 1 x 4 x 0.25).
    let study = || {
        Study::new(AGES).set("runs=3; days=30; disease={ transmission = 0.1, latent_days = 1, infectious_days = 5 }; groups={ a = { size = '10%', susceptibility = 4 }, b.susceptibility = 0.25 }; contacts.town.rates=[[0, 9], [1, 0]]")
    };
    assert_eq!(
        runs(&study().run(), "p", "infected"),
        runs(&study().set("disease.r0=1.5").run(), "p", "infected")
    );
}

#[test]
#[ignore = "reads ../shared"]
fn prems_matrix_is_made_reciprocal_and_gives_the_multi_type_sizes() {
    let text = std::fs::read_to_string(format!(
        "{ROOT}/../shared/contacts/prem2017_UK_contacts_matrix_all.csv"
    ))
    .unwrap();
    let given: Vec<Vec<f64>> = text
        .lines()
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect();
    let people: Vec<f64> = (0..16).map(|band| 4000.0 - 100.0 * f64::from(band)).collect();
    let groups: Vec<String> =
        people.iter().enumerate().map(|(band, size)| format!("band{band}.size = {size}")).collect();
    let saved = Study::new(AGES).with_file("uk.csv", &text)
        .set(&format!("groups={{ {} }}; population={{ initial_infectious = 52 }}; disease.symptomatic=0; contacts.town.path=uk.csv; disease.transmission=0.06", groups.join(", "))).save_without_log();
    assert_mentions(&saved.results.warnings().join("\n"), &["made reciprocal"]);
    let rates: Vec<Vec<f64>> = (0..16)
        .map(|i| {
            (0..16).map(|j| (given[i][j] + given[j][i] * people[j] / people[i]) / 2.0).collect()
        })
        .collect();
    assert_multi_type_sizes(&saved, &rates, &[1.0; 16], &[0.18; 16], 0.001);
}

#[test]
fn a_matrix_file_is_read_with_or_without_labels() {
    let infected = |study: Study| runs(&study.set("runs=2; days=25").run(), "p", "infected");
    let files = [
        "12,6,0.6\n2.5,8,1\n1,4,2\n",
        "young;middle;old\r\n12;6;0,6\r\n2,5;8;1\r\n1;4;2\r\n",
        ",old,young,middle\nold,2,1,4\nyoung,0.6,12,6\nmiddle,1,2.5,8\n",
        "age,0,20,65\n0,12,6,0.6\n20,2.5,8,1\n65,1,4,2\n",
        ",V1,V2,V3\nOld,2,1,4\nYoung,0.6,12,6\nMiddle,1,2.5,8\n",
        "young\t12\t6\t0.6\nmiddle\t2.5\t8\t1\nold\t1\t4\t2\n",
    ];
    let from_file =
        |file| Study::new(AGES).with_file("m.csv", file).set("contacts.town.path=m.csv");
    for file in files {
        assert_eq!(infected(from_file(file)), infected(Study::new(AGES)), "{file}");
    }
    for (file, message) in [
        ("1,2\n3,4\n", "has 3 groups"),
        ("12,6,1,19\n2,8,1,11\n1,4,2,7\n", "totals"),
        ("12,6,1\n2,8,1\n1,4,2\n15,18,4\n", "totals"),
        (",a,b,c\nC,1,1,1\nA,1,1,1\nB,1,1,1\n", "order"),
        ("1,2,3\n1,x,3\n1,2,3\n", "m.csv:2"),
        ("1,2,3\n1,2\n1,2,3\n", "m.csv:2"),
    ] {
        assert_mentions(&from_file(file).try_run().unwrap_err().to_string(), &[message]);
    }
}

const ALL_ILL: &str = "
days = 30
runs = 1
population = { people = 'people.csv', group_by = 'age', initial_infectious = '100%' }
groups.'0-17' = { symptomatic = 0, costs.infection = 1 }
groups.rest = { values = '*', adherence = 0 }
groups.'65+' = { hospitalised = 1, fatality = 1, costs = { hospital_day = 7, confined_day = 0 } }
disease = { transmission = 0, latent_days = 0, infectious_days = 6, symptomatic = 1, presymptomatic_days = 2, hospital = { delay_days = 1, days = 4 } }
contacts.ward = { kind = 'fixed-groups', attribute = 'ward' }
costs = { infection = 100, confined_day = 10, hospital_day = 1000, death = 0.5 }
policies.p = { self_report = {} }";

fn all_ill(settings: &str) -> Study {
    Study::new(ALL_ILL)
        .with_file(
            "people.csv",
            "id,age,ward\na,0,x\nb,17.5,x\nc,18,x\nd,,\ne,65,y\nf,101,y\ng,70,\n",
        )
        .set(settings)
}

#[test]
fn each_group_has_its_own_risks_adherence_and_prices() {
    let saved = all_ill("").save();
    let expected = [
        ("people", [2.0, 2.0, 3.0]),
        ("infected", [2.0, 2.0, 3.0]),
        ("symptomatic_days", [0.0, 8.0, 12.0]),
        ("asymptomatic_days", [12.0, 4.0, 6.0]),
        ("confined_days", [0.0, 0.0, 9.0]),
        ("hospitalised", [0.0, 0.0, 3.0]),
        ("hospital_days", [0.0, 0.0, 12.0]),
        ("deaths", [0.0, 0.0, 3.0]),
    ];
    for (column, counts) in expected {
        assert_eq!(by_group(&saved, column)[..3], counts, "{column}");
    }
    assert_eq!(saved.days_with("p", "in_hospital"), [2, 3, 4, 5]);
    assert_eq!(mean(&saved.results, "p", "peak_in_hospital"), 3.0);
    assert_eq!(mean(&saved.results, "p", "cost"), 2.0 + 500.0 + 12.0 * 7.0 + 1.5);
}

#[test]
fn repricing_keeps_own_prices() {
    let study = all_ill("");
    assert_eq!(study.command("run scenario.toml --out stored").code, 0);
    let repriced = study.command("reprice stored --set costs.death=10 --json").json();
    assert_eq!(repriced["results"][0]["outcomes"]["cost"]["mean"], 616.0);
    let [again, repriced] = ["run", "reprice stored"]
        .map(|command| study.command(&format!("{command} --set costs.infection=10 --json")).json());
    assert_eq!(again["results"], repriced["results"]);
}

#[test]
fn fixed_groups_come_from_a_column_and_a_blank_is_none() {
    let saved = all_ill("runs=60; population.initial_infectious=1; disease.transmission=1; groups={ all.values = '*' }").save();
    for (first, size) in [("a", 3.0), ("d", 1.0), ("f", 2.0)] {
        assert_all(&saved.starting_with("p", first, "infected"), size);
    }
}

#[test]
fn layers_and_imports_can_be_kept_to_some_groups() {
    let saved = Study::new(AGES).set("runs=2; days=40; population={ size = 40_000, imports = { every_days = 1, groups = 'old, young' } }; contacts.town={ kind = 'random', per_day = 20, groups = ['old'] }").save();
    let [young, middle, old] = by_group(&saved, "infected")[..] else { panic!() };
    assert!(
        young > 0.0 && young < 40.0 && middle == 0.0 && old > 5000.0,
        "{young}, {middle}, {old}"
    );
}

#[test]
fn groups_that_do_not_fit_are_refused() {
    let cases = [
        (all_ill("groups.rest.values=18-64"), "people whose age is `` are in no group"),
        (all_ill("groups.rest.values=['17-64', '']"), "in both"),
        (all_ill("groups.extra={}"), "nobody's age"),
        (all_ill("population.group_by=ages"), "did you mean `age`"),
        (all_ill("groups.rest.size=2"), "cannot apply"),
        (Study::new(AGES).set("groups.middle.size=50%"), "add up to 36000"),
        (Study::new(AGES).set("groups.old.size=90%"), "add up to 46000"),
        (Study::new(AGES).set("groups.old={}"), "neither"),
        (Study::new(AGES).set("groups.old.susceptibility=21"), "over 1"),
        (
            Study::new(AGES).set("policies.p.screening={ per_day = 1, groups = 'olde' }"),
            "did you mean `old`",
        ),
    ];
    for (study, message) in cases {
        assert_mentions(&study.try_run().unwrap_err().to_string(), &[message]);
    }
}

#[test]
fn odd_cells_of_a_people_file_are_placed_sensibly_and_announced() {
    let saved = all_ill(
        "runs=40; population.initial_infectious=1; disease.transmission=1; groups.rest.adherence=1",
    )
    .with_file("people.csv", "id,age,ward\na,5-9,NA\nb,90+,NA\nc,frail,x\nd,40,X\n")
    .save();
    assert_eq!(by_group(&saved, "people")[..3], [1.0, 2.0, 1.0]);
    assert_all(&runs(&saved.results, "p", "infected"), 1.0);
    assert_mentions(
        &saved.results.warnings().join("\n"),
        &["`frail`, which is not a number", "`NA` are in none", "`X` and `x` look alike"],
    );
}

#[test]
fn stored_groups_open_as_they_were() {
    let study =
        all_ill("").with_file("people.csv", "id,age,ward\na,1,=x\nb,30,=x\nc,70,y\nd,80,y\n");
    let sweep = "sweep --runs 7 --set population.initial_infectious=1 --vary disease.transmission=0.1,0.3 --json --out stored";
    let groups = |command| study.command(command).json()["results"][1]["groups"].clone();
    let written = groups(sweep);
    assert!(
        written
            .as_array()
            .unwrap()
            .iter()
            .any(|group| group["infected"]["se"].as_f64() > Some(0.0))
    );
    assert_eq!(groups("reprice stored --json --out again"), written);
    assert_eq!(study.read("again/groups.csv"), study.read("stored/groups.csv"));
}
