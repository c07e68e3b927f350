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
