//! Published recordings, read where they lie.

use crate::support::*;

#[test]
#[ignore = "reads ../shared"]
fn isolation_and_tracing_each_help_in_a_primary_school() {
    let scenario = format!(
        "days = 120\nruns = 300\npopulation.initial_infectious = 2
        disease = {{ r0 = 2.5, latent_days = 3, infectious_days = 6, symptomatic = 0.6, presymptomatic_days = 2 }}
        contacts.school = {{ kind = 'file', path = '{ROOT}/../shared/contacts/primaryschool.csv.gz' }}
        policies = {{ none = {{}}, isolation.self_report = {{}}, tracing = {{ self_report = {{}}, tracing.recall = 0.7 }} }}"
    );
    let results = Study::new(&scenario).run();
    let [none, isolation, tracing] =
        ["none", "isolation", "tracing"].map(|policy| summary(&results, policy, "infected"));
    assert!((none.mean / mean(&results, "none", "infected_share") - 242.0).abs() < 1e-6);
    assert!(
        isolation.mean + 4.0 * isolation.se < none.mean
            && tracing.mean + 4.0 * tracing.se < isolation.mean
    );
}

fn inspect(arguments: &str) -> Finished {
    Finished::from(
        Study::new("")
            .prepare_command(&format!("inspect --json {arguments}"))
            .current_dir(format!("{ROOT}/../shared/contacts"))
            .output()
            .unwrap(),
    )
}

#[test]
#[ignore = "reads ../shared"]
fn every_published_file_gives_its_known_counts() {
    let haslemere =
        "Kissler_DataS1.csv --columns time,a,b,distance --time-unit 5min --steps-per-day 192";
    let files = [
        ("primaryschool.csv.gz --people primaryschool_metadata.txt", "[242,8317,2]"),
        ("workplace_InVS15_tij.dat.gz", "[217,4274,12]"),
        ("workplace_InVS15_tij.dat.gz --people workplace_InVS15_metadata.txt", "[232,4274,12]"),
        ("hospital_lyon_contacts.dat.gz", "[75,1139,5]"),
        ("hospital_lyon_contacts.dat.gz --day-start 11", "[75,1139,5]"),
        ("tnet_malawi_pilot.csv.gz", "[86,347,14]"),
        (haslemere, "[469,8277,3]"),
        (&format!("{haslemere} --max-distance 4"), "[412,1262,3]"),
        ("CA-GrQc.txt", "[5242,14484,null]"),
        ("Network_385.graphml", "[23,63,null]"),
    ];
    for (arguments, expected) in files {
        let json = inspect(arguments).json();
        assert_eq!(
            serde_json::json!([json["people"], json["pairs"], json["days"]]).to_string(),
            expected,
            "{arguments}"
        );
    }
    assert_eq!(
        inspect("CA-GrQc.txt").json()["dropped"],
        serde_json::json!({ "duplicates": 14484, "self-contacts": 12 })
    );
    inspect("Kissler_DataS1.csv").assert_refused(&["--columns"]);
    inspect("prem2017_UK_contacts_matrix_all.csv").assert_refused(&["between groups"]);
}

#[test]
#[ignore = "reads ../shared"]
fn the_haslemere_recipe_has_the_order_of_firth_et_al() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/contacts.md")).unwrap();
    let recipe = page.split("```toml\n").last().unwrap().split("```").next().unwrap();
    let results = Study::new(recipe)
        .set(&format!("contacts.town.path={ROOT}/../shared/contacts/Kissler_DataS1.csv"))
        .run();
    println!("{results}");
    let shares = ["none", "isolation", "one-ring", "two-rings"]
        .map(|policy| summary(&results, policy, "infected_share"));
    assert!(
        shares
            .windows(2)
            .all(|pair| pair[1].mean + 4.0 * pair[0].se.hypot(pair[1].se) < pair[0].mean)
    );
}
