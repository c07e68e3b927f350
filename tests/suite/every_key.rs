//! No setting is silently ignored: changing any key changes some result.

use crate::support::*;

/// A key of `docs/scenario.md`, which a unit test holds equal to the schema.
#[derive(Debug, Clone)]
pub struct DocumentedKey {
    pub path: String,
    kind: Option<String>,
    value: String,
}

impl DocumentedKey {
    /// The setting that adds the layer which this key belongs to.
    pub fn layer(&self) -> &'static str {
        match self.kind.as_deref() {
            None => "",
            Some("random") => "contacts.x={ kind = 'random', per_day = 2 }",
            Some("places") => "contacts.x={ kind = 'places', count = 3 }",
            Some("erdos-renyi") => "contacts.x={ kind = 'erdos-renyi', mean_degree = 2 }",
            Some("grid") => "contacts.x={ kind = 'grid' }",
            Some("small-world") => "contacts.x={ kind = 'small-world' }",
            Some("scale-free") => "contacts.x={ kind = 'scale-free', mean_degree = 2 }",
            Some("degrees") => "contacts.x={ kind = 'degrees', weights = [0, 1] }",
            Some("households") => "contacts.x={ kind = 'households', sizes = [0, 1] }",
            Some("file") => "contacts.x={ kind = 'file', path = 'contacts.dat' }",
            Some(other) => panic!("add a layer of kind {other}"),
        }
    }

    /// Settings that the key needs in order to matter, and a value that differs from `EVERYTHING`'s.
    fn change(&self) -> (&'static str, &'static str) {
        match (self.path.trim_start_matches("policies.p."), self.value.as_str()) {
            ("engine", _) => (RATES, "ode"),
            ("population.staggered" | "contacts.x.regular", _) => (RATES, "true"),
            ("screening.wait_days", _) => (RATES, "3"),
            ("costs.capacity", _) => ("costs.over_capacity=1", "3"),
            ("population.people", _) => {
                ("contacts.x={ kind = 'file', path = 'contacts.dat' }", "people.csv")
            }
            ("tracing.min_minutes", _) => {
                ("contacts.x={ kind = 'file', path = 'contacts.dat' }", "3")
            }
            ("contacts.x.columns", _) => (RICH, "time,a,b"),
            ("contacts.x.header", _) => ("contacts.x.columns=time,a,b", "true"),
            ("contacts.x.sheet", _) => ("contacts.x.path=book.xlsx; contacts.x.sheet=one", "two"),
            ("contacts.x.time_unit", _) => ("", "hours"),
            ("contacts.x.steps_per_day", _) => ("contacts.x.time_unit=seconds", "1000"),
            ("contacts.x.day_start", _) => ("", "0.5"),
            ("contacts.x.date_order", _) => (RICH, "month-first"),
            ("contacts.x.duration_unit", _) => ("contacts.x.contact_minutes=1", "hours"),
            ("contacts.x.max_distance" | "contacts.x.min_signal", _) => (RICH, "3"),
            ("contacts.x.weighted", _) => (RICH, "false"),
            ("title", _) => ("", "other"),
            ("baseline", _) => ("", "p"),
            ("population.size", _) => ("", "100"),
            ("population.imports.every_days", _) => ("", "2"),
            ("contacts.x.weights", _) => ("", "[1, 1, 4]"),
            ("contacts.x.sizes", _) => ("", "[1, 0, 4]"),
            ("contacts.x.country", _) => ("", "india"),
            ("contacts.x.path", _) => ("", "other.dat"),
            ("contacts.x.count" | "contacts.x.radius", _) => ("", "2"),
            ("tracing.action", _) => ("", "test"),
            ("tracing.recursive", _) => ("policies.p.tracing.action=test", "false"),
            ("isolation.until_recovered", _) => ("policies.p.isolation.days=1", "true"),
            ("isolation.restart" | "quarantine.restart", _) => ("", "false"),
            (_, "true or false") => ("", "true"),
            (_, "chance") => ("", "0.35"),
            _ => ("", "3"),
        }
    }
}

pub fn documented_keys() -> Vec<DocumentedKey> {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/scenario.md")).unwrap();
    let (mut keys, mut table, mut kind) = (Vec::new(), String::new(), None);
    for line in page.lines().skip_while(|line| *line != "### Top level") {
        if let Some(heading) = line.strip_prefix("### `") {
            let mut parts = heading.trim_end_matches('`').split(':');
            table = format!(
                "{}.",
                parts.next().unwrap().replace("policies.NAME", "policies.p").replace("NAME", "x")
            );
            kind = parts.next().map(str::to_owned);
        } else if line.starts_with("| `") {
            let cells: Vec<&str> =
                line.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
            keys.push(DocumentedKey {
                path: format!("{table}{}", cells[1]),
                kind: kind.clone(),
                value: cells[2].to_owned(),
            });
        }
    }
    keys
}

const RICH: &str = "contacts.x.path=rich.csv; contacts.x.date_order=day-first";
const RATES: &str = "engine=events; contacts={ x = { kind = 'random', per_day = 5 } }; policies={ p.screening.per_day = 10 }";

const EVERYTHING: &str = "
days = 60
runs = 12
population = { size = 144, initial_infectious = 6 }
disease = { transmission = 0.06, latent_days = 2, infectious_days = 6, symptomatic = 0.6, fatality = 0.1 }
contacts.a = { kind = 'places', count = 30 }
policies.none = {}
[policies.p]
self_report = {}
screening.per_day = 10
tracing.recall = 0.2
bulletin.subscribed = 0.1
lockdown = { high = 0.2, on = 5, off = 1 }";

#[test]
fn every_key_changes_some_result() {
    let ring = |step: usize| {
        (0..144).map(|i| format!("{} p{i} p{}\n", 20 * i, (i + step) % 144)).collect::<String>()
    };
    let rich: String = (0..288)
        .map(|i| {
            format!(
                "0{}/01/2021,p{},p{},{},{},{}\n",
                1 + i % 3,
                i % 144,
                (i + 1 + i / 144) % 144,
                1 + i % 7,
                i / 144 * 5,
                5 - i / 144 * 5
            )
        })
        .collect();
    let people: String = (0..144).map(|i| format!("p{i},{}\n", i % 2)).collect();
    let book = crate::contact_files::workbook(&[
        ("one", &ring(1).replace(' ', ",")),
        ("two", &ring(5).replace(' ', ",")),
    ]);
    let keys = documented_keys();
    assert!(keys.len() > 80);
    for key in &keys {
        let (needs, value) = key.change();
        let study = Study::new(EVERYTHING)
            .with_file("contacts.dat", ring(1))
            .with_file("other.dat", ring(5))
            .with_file("rich.csv", format!("time,a,b,weight,distance,signal\n{rich}"))
            .with_file("people.csv", format!("id,class\n{people}"))
            .with_file("book.xlsx", &book)
            .set(key.layer())
            .set(needs);
        let before = study.run();
        let after = study.set(&format!("{}={value}", key.path)).run();
        let figures = |results: &ringfence::Results| {
            serde_json::from_str::<serde_json::Value>(&results.to_json()).unwrap()["results"]
                .clone()
        };
        let differs = if key.path == "title" {
            before.to_string() != after.to_string()
        } else {
            figures(&before) != figures(&after)
        };
        assert!(differs, "{key:?} = {value} changes nothing");
    }
}

#[test]
fn a_key_that_cannot_apply_warns() {
    let cases = [
        ("policies.none.tests.sensitivity=0.5", "nobody is tested"),
        ("policies.none.isolation.days=14", "nothing detects a case"),
        ("policies.none.quarantine.days=3", "nobody is sent there"),
        ("policies.none.lockdown={}", "level is 0"),
        ("policies.none.lockdown={ high = 0.5, on = 2, off = 1 }", "On-Off lockdown cannot act"),
        ("policies.p.tracing={ action = 'test', depth = 2 }", "depth above 1 has no effect"),
        ("policies.p.tracing.recursive=false", "recursive has no effect"),
        ("policies.p.screening.per_day=0.1%", "comes to 0 people"),
        ("policies.p.tests.capacity=2", "more than tests.capacity"),
        ("disease.symptomatic=0", "disease.symptomatic is 0"),
        (
            "disease.symptomatic=1; disease.asymptomatic.infectiousness=0.5",
            "disease.asymptomatic has no effect",
        ),
        ("disease.fatality=0; costs.death=5", "costs.death has no effect"),
        ("population.initial_infectious=0", "nobody is ever infected"),
        ("disease.latent_days=2.4", "2.4 is taken as 2"),
        ("disease.infectious_days=0", "0 is taken as 1"),
    ];
    assert!(Study::new(EVERYTHING).run().warnings().is_empty());
    for (settings, warning) in cases {
        assert_mentions(
            &Study::new(EVERYTHING).set(settings).run().warnings().join("\n"),
            &[warning],
        );
    }
}
