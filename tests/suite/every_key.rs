//! No setting is silently ignored: changing any key changes some result, and any order its words.

use crate::support::*;

/// A key of `docs/scenario.md`, which a unit test holds equal to the schema.
#[derive(Debug, Clone)]
pub struct DocumentedKey {
    pub path: String,
    kind: Option<String>,
    value: String,
    pub default: String,
}

impl DocumentedKey {
    /// The settings that add the layer or other table which this key belongs to.
    pub fn layer(&self) -> &'static str {
        match self.kind.as_deref() {
            None if self.path.starts_with("policies.p.changes") => {
                "policies.p.changes.x={ when = 'known_cases', above = 2, set.disease.transmission = 0.03 }"
            }
            None => TABLES
                .iter()
                .find(|(table, _)| self.path.trim_start_matches("policies.p.").starts_with(table))
                .map_or("", |(_, settings)| settings),
            Some("random") => "contacts.x={ kind = 'random', per_day = 2 }",
            Some("places") => "contacts.x={ kind = 'places', count = 3 }",
            Some("erdos-renyi") => "contacts.x={ kind = 'erdos-renyi', mean_degree = 2 }",
            Some("grid") => "contacts.x={ kind = 'grid' }",
            Some("small-world") => "contacts.x={ kind = 'small-world' }",
            Some("scale-free") => "contacts.x={ kind = 'scale-free', mean_degree = 2 }",
            Some("degrees") => "contacts.x={ kind = 'degrees', weights = [0, 1] }",
            Some("households") => "contacts.x={ kind = 'households', sizes = [0, 1] }",
            Some("file") => "contacts.x={ kind = 'file', path = 'contacts.dat' }",
            Some("fixed-groups") => "contacts.x={ kind = 'fixed-groups', size = 4 }",
            Some("matrix") => {
                "groups={ x.size = 72, y = {} }; contacts.x={ kind = 'matrix', rates = [1, 1, 1, 1] }"
            }
            Some("structure") => BUILT,
            Some(other) => panic!("add a layer of kind {other}"),
        }
    }

    /// These have a test of their own, in `count_files.rs`.
    pub fn is_of_fitting(&self) -> bool {
        self.path.starts_with("observed.") || self.path.starts_with("fit.")
    }

    /// These have tests of their own too, since a file alone cannot use them.
    fn is_of_code(&self) -> bool {
        self.path.starts_with("policies.p.own")
    }

    /// Whether it is an order, and not how people behave or how well a tool works.
    fn is_an_order(&self) -> bool {
        let last = self.path.rsplit('.').next().unwrap();
        let of_treatment = ["daily", "window_days", "ends_quarantine", "capacity", "stock"];
        match self.path.split('.').next().unwrap() {
            "policies" => {
                !["self_report.delay_days", "vaccination.delay_days", "campaigns.x.delay_days"]
                    .iter()
                    .any(|end| self.path.ends_with(end))
                    && !NOT_ORDERS.split_whitespace().any(|name| name == last)
            }
            "test_types" => ["capacity", "delay_days"].contains(&last),
            "treatments" => of_treatment.contains(&last),
            _ => false,
        }
    }

    /// Settings that the key needs in order to matter, and a value that differs from `EVERYTHING`'s.
    fn change(&self) -> (&'static str, &'static str) {
        let path = self.path.trim_start_matches("policies.p.");
        if let Some((_, needs, value)) = NEEDS.iter().find(|(ending, ..)| path.ends_with(ending)) {
            return (needs, value);
        }
        match (path.rsplit('.').next().unwrap(), self.kind.as_deref()) {
            ("groups", _) => return (GROUPS, "x"),
            ("pool_sensitivity", _) => return ("policies.p.screening.pool_size=5", "0.2"),
            ("extra_days", _) => return ("days=9; costs.infection=1", "3"),
            ("currency", _) => return ("costs.infection=1", "kr"),
            ("dose_minutes", _) => return (VACCINATION, "60"),
            ("weekdays", _) => return ("", "tue-wed"),
            ("test", _) if path != "costs.test" => return (TYPED, "x"),
            ("sensitivity_by_day" | "infectiousness_by_day", _) => return ("", "[0.1, 0.5]"),
            ("start_date" | "date", _) => return (DATED, "2026-01-08"),
            ("recall", Some(_)) => return ("", "0.9"),
            ("lockdown_effect", _) => return ("policies.p.lockdown={ level = 0.5 }", "0.1"),
            ("sheet", Some("matrix")) => {
                return (
                    "contacts.x={ kind = 'matrix', path = 'book.xlsx', sheet = 'even' }",
                    "apart",
                );
            }
            ("header", Some("matrix")) => return (BANDED, "true"),
            ("band_years", _) => return (BANDED, "20"),
            ("populations", _) => return (BANDED, "[9, 1, 1]"),
            ("transpose", _) => return ("groups.x.size=20; contacts.x.rates=[1, 3, 0, 1]", "true"),
            ("path", Some("matrix")) => return ("", "matrix.csv"),
            _ => {}
        }
        match (path, self.value.as_str()) {
            ("population.group_by", _) => (LISTED, "other"),
            ("population.id_column", _) => (ROLL, "badge"),
            ("population.header", _) => {
                ("population={ people = 'names.csv', initial_infectious = 5 }", "true")
            }
            ("population.sheet", _) => (
                "population={ people = 'book.xlsx', sheet = 'even', initial_infectious = 1 }; contacts={ x = { kind = 'random', per_day = 1 } }",
                "roll",
            ),
            ("contacts.x.blank_end", _) => ("contacts.x.path=open.csv", "ongoing"),
            ("contacts.x.directed", _) => ("contacts.x.path=both.csv", "true"),
            ("contacts.x.matrix_of", _) => ("contacts.x.path=ticks.csv", "places"),
            ("contacts.x.id_attribute", _) => ("contacts.x.path=ring.net", "id"),
            ("groups.x.values", _) => (LISTED, "1"),
            ("contacts.x.attribute", _) => ("population.people=people.csv", "class"),
            ("contacts.x.rates", _) => ("", "[[3, 0], [0, 1]]"),
            ("groups.x.susceptibility", _) => ("", "0.2"),
            ("costs.hospital_day", _) => (HOSPITAL, "3"),
            ("costs.vaccination", _) => (VACCINATION, "3"),
            ("costs.closed_day", _) => ("policies.p.closure={}", "3"),
            ("changes.x.set", _) => ("", "{ disease.transmission = 0.2 }"),
            ("changes.x.when", _) => ("", "deaths"),
            ("changes.x.above", _) => ("", "9"),
            ("changes.x.day", _) => ("", "15"),
            ("changes.x.days" | "changes.x.until", _) => ("policies.p.isolation.days=2", "2"),
            ("vaccination.against_severity", _) => ("disease.fatality=0.9", "0.9"),
            ("tests.priority", _) => {
                ("policies.p.tests.capacity=9; policies.p.tracing.action=test", "tracing")
            }
            ("tracing.backward_days", _) => ("policies.p.tracing.window_days=1", "9"),
            ("tracing.capacity", _) => ("", "1"),
            ("tracing.backlog_days", _) => ("policies.p.tracing.capacity=1", "0"),
            ("app.min_minutes", _) => ("contacts.x={ kind = 'file', path = 'contacts.dat' }", "3"),
            ("closure.layer", _) => ("contacts.x={ kind = 'fixed-groups', size = 4 }", "x"),
            ("closure.quarantine", _) => ("", "false"),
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
    let mut of_every_layer: Vec<DocumentedKey> = Vec::new();
    for line in page.lines().skip_while(|line| *line != "### Top level") {
        if let Some(heading) = line.strip_prefix("### `") {
            let mut parts = heading.trim_end_matches('`').split(':');
            table = format!(
                "{}.",
                parts.next().unwrap().replace("policies.NAME", "policies.p").replace("NAME", "x")
            );
            kind = parts.next().map(str::to_owned);
        } else if line.starts_with("A layer with `kind") {
            let takes = |key: &&DocumentedKey| {
                !line.contains(&format!("takes no `{}`", &key.path[table.len()..]))
            };
            let own = |key: &DocumentedKey| DocumentedKey { kind: kind.clone(), ..key.clone() };
            keys.extend(of_every_layer.iter().filter(takes).map(own));
        } else if line.starts_with("| `") {
            let is_shared = table == "contacts.x." && kind.is_none();
            let list = if is_shared { &mut of_every_layer } else { &mut keys };
            let cells: Vec<&str> =
                line.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
            list.push(DocumentedKey {
                path: format!("{table}{}", cells[1]),
                kind: kind.clone(),
                value: cells[2].to_owned(),
                default: cells[3].to_owned(),
            });
        }
    }
    keys
}

const GROUPS: &str = "groups={ x.size = 64, y = {} }";
const ROLL: &str = "population.people=roll.csv; contacts.x={ kind = 'file', path = 'contacts.dat' }; contacts.y={ kind = 'fixed-groups', attribute = 'desk' }";
const BANDED: &str = "contacts.x={ kind = 'matrix', path = 'bands.csv', band_years = 10 }; groups={ '0-19'.size = 72, '20+' = {} }";
const LISTED: &str = "population.people=people.csv; population.group_by=class; groups={ x = { values = '0', susceptibility = 0.1 }, y.values = '*' }";
const TYPED: &str = "test_types.x.sensitivity=0.1; policies.p.self_report.needs_test=true; policies.p.tracing={ window_days = 2, backward_days = 9 }; policies.p.quarantine.release_test_day=2";
const DATED: &str = "start_date=2026-01-01; policies.p.changes.dated={ date = 2026-01-12, set.lockdown = { level = 0.9 } }";
const HOSPITAL: &str = "disease.hospital={ share = 0.2, days = 5 }";
const VACCINATION: &str = "policies.p.vaccination={ per_day = 10, against_infection = 0.8 }";

const BUILT: &str = "population.structure={ ages = [3, 3, 2, 2], band_years = 25, household_sizes = [1, 2, 1, 1], in_care = 0.6 }; contacts.x={ kind = 'structure', setting = 'homes' }; contacts.s={ kind = 'structure', setting = 'classes' }; contacts.w={ kind = 'structure', setting = 'workplaces' }; contacts.c={ kind = 'structure', setting = 'care-homes' }";
const STRAIN: &str =
    "disease.immunity_days=99; strains.x={ day = 12, first_cases = 6, escape = 0.9 }";
const DOSES: &str = "policies.p.vaccination={ per_day = 50, against_infection = 0.1 }; policies.p.campaigns.x={ dose = 2, after_days = 1, per_day = 10, against_infection = 0.8 }";

const TREATED: &str = "treatments.x={ days = 9, aborts = 0.3, against_infection = 0.8 }; policies.p.response={ action = 'quarantine, treat', treatment = 'x', cases = 3 }; policies.p.quarantine.adherence=0.2";
const VACCINE: &str = "treatments={ x.against_infection = 0.9, y = {} }; population.vaccine=x; population.people=people.csv; population.initial_vaccinated=50";
const VIRAL: &str = "disease={ transmission = 0.03, symptomatic = 0.6, viral_load = { start_days = 2, rise_days = { dist = 'uniform', min = 1, max = 6 }, peak_level = 9, fall_days = 5 } }";
const TWO_TREATMENTS: &str = "treatments={ x.aborts = 1, y = {} }; policies.p.tracing={ action = 'treat', treatment = 'y' }; policies.p.closure={ action = 'treat', treatment = 'y' }; policies.p.response={ action = 'treat', treatment = 'y' }";

/// The end of a key's path, the settings that it needs in order to matter, and a value.
const NEEDS: &[(&str, &str, &str)] = &[
    ("disease.like", "", "mumps"),
    ("structure.ages", "", "[3, 5, 1, 1]"),
    ("structure.band_years", "", "20"),
    ("structure.household_sizes", "", "[0, 0, 1, 1]"),
    ("structure.school_to", "", "9"),
    ("structure.work_from", "", "40"),
    ("structure.work_to", "", "40"),
    ("structure.care_from", "", "60"),
    ("structure.class_size", "", "1"),
    ("structure.teachers", "", "0"),
    ("structure.care_staff", "", "0"),
    ("contacts.x.setting", "", "classes"),
    ("disease.reinfection_severity", "disease.immunity_days=1", "3"),
    ("disease.escape", "strains.x={ first_cases = 20 }", "1"),
    ("share_of_imports", "population.imports.per_day=1", "0.5"),
    ("vaccine_escape", VACCINATION, "1"),
    ("strains.x.date", "strains.x={ first_cases = 6 }; start_date=2026-01-01", "2026-01-08"),
    ("campaigns.x.against_severity", "disease.fatality=0.9", "0.9"),
    ("campaigns.x.after_days", "", "20"),
    ("campaigns.x.start_day", "", "20"),
    (
        "tracing.catch_up_days",
        "policies.p.changes.pause={ day = 2, days = 8, set.tracing = false }",
        "6",
    ),
    (
        "closure.catch_up_days",
        "policies.p.changes.pause={ day = 2, days = 8, set.closure = false }",
        "6",
    ),
    (
        "class_columns",
        "contacts.x.path=wards.csv; contacts.x.class_columns=ward; contacts.y={ kind = 'fixed-groups', attribute = 'class' }",
        "floor",
    ),
    ("like", "policies.none.isolation.days=2", "none"),
    ("first_groups", "groups={ x = { size = 64, infectiousness = 2 }, y = {} }", "x"),
    ("first_ids", "population.people=people.csv", "p1, p2"),
    ("immune_column", "population.people=people.csv", "class"),
    ("vaccinated_column", VACCINE, "class"),
    ("population.initial_vaccinated", VACCINE, "100"),
    ("population.vaccine", VACCINE, "y"),
    ("groups.x.initial_vaccinated", "treatments.x.against_infection=1; population.vaccine=x", "50"),
    ("batch", "population.imports.per_day=1", "3"),
    ("by_week", "population.imports.per_day=1", "[0, 3]"),
    (
        "infectiousness_from",
        "disease.presymptomatic_days=2; disease.infectiousness_by_day=[2, 0]",
        "onset",
    ),
    (
        "infectiousness_days_before",
        "disease.presymptomatic_days=2; disease.infectiousness_by_day=[2, 0]; disease.infectiousness_from=onset",
        "1",
    ),
    ("death_days", "", "50"),
    ("start_level", "", "7"),
    ("detection_limit", VIRAL, "7"),
    ("detect_from", "", "infectious"),
    (
        "detect_days_before",
        "policies.p.tests.detect_after_days=4; test_types.x.detect_after_days=4",
        "3",
    ),
    ("treatments.x.window_days", "", "0"),
    ("treatments.x.against_severity", "disease.fatality=0.9", "0.9"),
    ("against_spread", "policies.p.response.cases=0", "0.9"),
    ("costs.dose", TREATED, "3"),
    (".treatment", TWO_TREATMENTS, "x"),
    ("closure.action", "", "monitor"),
    ("response.action", "", "monitor"),
    ("closure.test", "test_types.x.sensitivity=0.1; policies.p.closure.action=test", "x"),
    ("response.test", "test_types.x.sensitivity=0.1; policies.p.response.action=test", "x"),
    ("response.window_days", "policies.p.response.cases=4", "1"),
    ("response.recursive", "policies.p.response={ action = 'test', delay_days = 1 }", "false"),
    ("response.cases", "", "9"),
    ("while_awaiting", "policies.p.tests.delay_days=7", "true"),
    ("quarantine.from", "", "exposure"),
    ("quarantine.exempt", GROUPS, "x"),
    ("quarantine.test_days", "", "[1, 3]"),
];

/// Tables that need some keys before any other can be tried.
const TABLES: &[(&str, &str)] = &[
    ("population.imports.groups", "population.imports.per_day=1"),
    ("population.structure", BUILT),
    ("strains.x", STRAIN),
    ("campaigns.x", DOSES),
    ("groups.x", "groups={ x.size = 72, y = {} }; disease.hospital={ share = 0.2, days = 5 }"),
    ("disease.hospital", HOSPITAL),
    ("changes.x", "changes.x={ when = 'known_cases', above = 2, set.disease.transmission = 0.03 }"),
    ("test_types.x", "test_types.x={}; policies.p.screening.test=x"),
    ("routine_tests.x", "policies.p.routine_tests.x.every_days=5"),
    ("app", "policies.p.app.uptake=0.7"),
    ("closure", "policies.p.closure={}"),
    ("vaccination", VACCINATION),
    ("disease.viral_load", VIRAL),
    ("treatments.x", TREATED),
    ("response", "policies.p.response={}"),
    ("quarantine.by_layer", "contacts.x={ kind = 'random', per_day = 2 }"),
];

const NOT_ORDERS: &str = "title adherence refusers cooperation recall reach subscribed uptake share \
    daily_chance sensitivity sensitivity_by_day pool_sensitivity specificity detect_after_days \
    detect_from detect_days_before detection_limit linger_days wait_days against_infection \
    against_severity half_life_days";

/// What the finding says that policy `p` does.
fn steps(results: &ringfence::Results) -> String {
    let text = results.to_string();
    let start = ["“p” means: ", "“p”: "].iter().find_map(|start| text.split_once(start));
    start.unwrap_or_else(|| panic!("{text}")).1.lines().next().unwrap().to_owned()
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
    let people: String = (0..144).map(|i| format!("p{i},{},{}\n", i % 2, i % 3)).collect();
    let book = crate::contact_files::workbook(&[
        ("one", &ring(1).replace(' ', ",")),
        ("two", &ring(5).replace(' ', ",")),
        ("even", "1,2\n2,1"),
        ("apart", "3,0\n0,1"),
        ("roll", "1\n2\n3\n4"),
    ]);
    let rows = |row: &dyn Fn(usize, usize) -> String| {
        (0..144).map(|i| row(i, (i + 1) % 144) + "\n").collect::<String>()
    };
    let ticks = |i: usize, _| {
        (0..144)
            .map(|j| if (j + 144 - i) % 144 == 1 || (i + 144 - j) % 144 == 1 { "1" } else { "0" })
            .collect::<Vec<_>>()
            .join(",")
    };
    let odd_files = [
        (
            "roll.csv",
            "id,badge,desk\n".to_owned()
                + &rows(&|i, _| format!("p{i},p{},{}", i * 5 % 144, i / 3)),
        ),
        (
            "wards.csv",
            "a,b,ward,floor\n".to_owned()
                + &rows(&|i, j| format!("{i},{j},W{},F{}", i / 4, i / 36)),
        ),
        ("names.csv", rows(&|i, _| format!("{i}"))),
        (
            "open.csv",
            "a,b,start,end\n".to_owned()
                + &rows(&|i, j| format!("{i},{j},2024-05-0{},", 1 + i % 9)),
        ),
        (
            "both.csv",
            "a,b,weight\n".to_owned()
                + &rows(&|i, j| format!("{i},{j},5\n{j},{i},{}", 1 + i % 2 * 3)),
        ),
        ("ticks.csv", rows(&ticks)),
        (
            "ring.net",
            format!(
                "*Vertices 144\n{}*Edges\n{}",
                rows(&|i, j| format!("{} p{j}", i + 1)),
                rows(&|i, j| format!("{} {}", i + 1, j + 1))
            ),
        ),
        ("bands.csv", "0,1,2\n0,9,1\n1,1,2\n".to_owned()),
    ];
    let keys = documented_keys();
    assert!(keys.len() > 80);
    let (mut idle, mut unsaid) = (Vec::new(), Vec::new());
    // These show only in the report, where `library.rs` and `guided.rs` look for them.
    let is_in_report =
        |key: &DocumentedKey| ["report.sources", "report.answers"].contains(&&key.path[..]);
    for key in
        keys.iter().filter(|key| !key.is_of_fitting() && !key.is_of_code() && !is_in_report(key))
    {
        let (needs, value) = key.change();
        let study = odd_files
            .iter()
            .fold(Study::new(EVERYTHING), |study, (name, text)| study.with_file(name, text))
            .with_file("contacts.dat", ring(1))
            .with_file("other.dat", ring(5))
            .with_file("rich.csv", format!("time,a,b,weight,distance,signal\n{rich}"))
            .with_file("people.csv", format!("id,class,other\n{people}"))
            .with_file("matrix.csv", "3,0\n0,1\n")
            .with_file("book.xlsx", &book)
            .set(key.layer())
            .set(needs);
        let before = study.run();
        let after = study.set(&format!("{}={value}", key.path)).run();
        let figures = |results: &ringfence::Results| {
            serde_json::from_str::<serde_json::Value>(&results.to_json()).unwrap()["results"]
                .clone()
        };
        let differs = if key.path.ends_with("title") || key.path.starts_with("report.") {
            before.to_string() != after.to_string()
        } else {
            figures(&before) != figures(&after)
        };
        idle.extend((!differs).then_some((key, value)));
        unsaid.extend((key.is_an_order() && steps(&before) == steps(&after)).then_some(&key.path));
    }
    assert!(idle.is_empty(), "these change nothing: {idle:?}");
    assert!(unsaid.is_empty(), "the finding does not say these: {unsaid:?}");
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
        ("policies.none.app.uptake=0.5", "app cannot act"),
        ("policies.none.changes.c={ day = 4, set.tracing = {} }", "tracing cannot act"),
        ("policies.p.start_day=61", "starts after the last day"),
        ("changes.c={ day = 61, set.disease.r0 = 1 }", "comes after the last day"),
        ("changes.c={ when = 'in_hospital', above = 1, set.disease.r0 = 1 }", "always 0"),
        (
            "policies.p.start_day=20; policies.p.changes.c={ day = 5, days = 9, set.lockdown.level = 1 }",
            "ends before the policy starts",
        ),
        (
            "changes={ late = { day = 9, set.disease.r0 = 1 }, early = { day = 3, set.disease.r0 = 2 } }",
            "`late` has no effect",
        ),
        ("policies.none.changes.c={ day = 4, set.tests.sensitivity = 0.5 }", "nobody is tested"),
        ("population.id_column=badge", "no people file"),
        ("test_types.pcr={}", "no measure has test"),
        ("policies.p.tracing.backward_days=5", "no longer than window_days"),
        ("policies.p.tracing.capacity=0", "tracing.capacity is 0"),
        ("policies.p.quarantine.release_test_day=14", "quarantine is over by then"),
        ("policies.p.vaccination.per_day=1", "protects nobody"),
        ("groups.all.hospitalised=0.1", "without disease.hospital"),
        ("treatments.x.aborts=1", "no measure has action = \"treat\""),
        (
            "treatments.x={}; policies.p.response={ action = 'treat', treatment = 'x' }",
            "protects nobody",
        ),
        ("treatments.x.aborts=1; policies.p.tracing.treatment=x", "without action = \"treat\""),
        ("policies.none.response={}", "response cannot act"),
        ("policies.p.quarantine.exempt=vaccinated", "but nobody is"),
        ("disease.fatality=0; disease.death_days=9", "death_days has no effect"),
        ("stop_at_infected=50; costs.infection=1", "can look cheap"),
        ("stop_at_infected=50; large_outbreak=60", "understated"),
        ("treatments.x.against_symptoms=1", "set against_severity too"),
        ("treatments.x.against_severity=1; disease.fatality=0", "nobody is admitted or dies"),
        ("large_outbreak=145", "never happens"),
        (
            "policies.none={ self_report = {}, response = {}, quarantine.by_layer.a.days = 3 }",
            "knows of no layer",
        ),
        (
            "policies.none={ self_report = {}, tracing.action = 'monitor', quarantine.daily_tests = true }",
            "only watched",
        ),
        ("strains.x={ first_cases = 1, day = 61 }", "comes after the last day"),
        ("strains.x.first_cases=0", "never comes"),
        ("strains.x={ first_cases = 1, share_of_imports = 0.5 }", "without population.imports"),
        ("strains.x={ first_cases = 1, vaccine_escape = 0.5 }", "nobody is vaccinated"),
        (
            "strains.x={ first_cases = 1, severity = 2 }; disease.fatality=0",
            "severity has no effect",
        ),
        ("disease.escape=0.5", "no other strain"),
        ("disease.reinfection_severity=0.5", "nobody catches it twice"),
        (
            "policies.p.campaigns.x={ per_day = 1, dose = 2, after_days = 9, against_infection = 1 }",
            "nothing gives dose 1",
        ),
        (
            "population.structure={ ages = [1, 1, 1], band_years = 25, household_sizes = [1, 1] }",
            "nobody meets",
        ),
        (
            "population.structure={ ages = [1, 1, 1, 1], band_years = 25, household_sizes = [1, 1], in_care = 0.5 }; contacts.a={ kind = 'structure', setting = 'homes' }",
            "those in care have no home",
        ),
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
