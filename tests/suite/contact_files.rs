//! Contact files as people really have them.

use std::io::Write;

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::properties::seeded;
use crate::real_files::FILES;
use crate::support::*;

pub fn inspect(content: impl AsRef<[u8]>, flags: &str) -> Finished {
    Study::new("").with_file("c.dat", content).command(&format!("inspect c.dat --json {flags}"))
}

pub fn counts(json: &Value) -> Value {
    json!([json["people"], json["pairs"], json["days"]])
}

/// Each sheet is given as CSV.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                match (cell.parse::<f64>(), rust_xlsxwriter::ExcelDateTime::parse_from_str(cell)) {
                    (Ok(number), _) if !cell.starts_with("00") => sheet.write(row, column, number),
                    (_, Ok(date)) if cell.contains('-') => sheet.write_with_format(
                        row,
                        column,
                        &date,
                        &rust_xlsxwriter::Format::new().set_num_format("dd/mm/yyyy hh:mm"),
                    ),
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

const CLEAN: &str = "time,a,b,minutes\n2021-03-04 09:00,007,7,1.5\n2021-03-04 14:30,7,Zoë,20\n2021-03-13 10:00,Zoë,007,3\n";

#[test]
fn every_way_of_saving_a_file_gives_the_clean_result() {
    let clean = inspect(CLEAN, "").json();
    assert_eq!(
        (counts(&clean), &clean["spread"]["minutes"]["median"]),
        (json!([3, 3, 10]), &json!(3.0))
    );
    let dated = |first: &str, last: &str| {
        CLEAN.replace("2021-03-04", first).replace("2021-03-13", last).into_bytes()
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(CLEAN.as_bytes()).unwrap();
    let saved: Vec<Vec<u8>> = vec![
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")).into(),
        format!("\u{feff}{}", CLEAN.replace(',', "\t"))
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect(),
        CLEAN.chars().map(|c| c as u8).collect(),
        CLEAN.replace(',', ";").replace('.', ",").into(),
        CLEAN
            .replace("time,a,b,minutes", "Time,Person A,PERSON_B,Duration (min)")
            .replace(',', " , ")
            .into(),
        format!("Contacts in March,,,\n\n{}", CLEAN.replace('\n', "\n,,,\n")).into(),
        format!("sep=,\n\"{}\"", CLEAN.trim().replace(',', "\",\"").replace('\n', "\"\n\"")).into(),
        CLEAN.replace("time,", "date,time,").replace(' ', ",").into(),
        CLEAN
            .replace(' ', "T")
            .replace(":00,", ":00:00Z,")
            .replace(":30,", ":30:00.000+01:00,")
            .into(),
        CLEAN.replace("14:30", "2:30 PM").into(),
        dated("04/03/2021", "13/03/2021"),
        dated("3/4/21", "3/13/21"),
        dated("4.3.2021", "13.3.2021"),
        dated("04-Mar-2021", "13-Mar-2021"),
        dated("Thursday March 4th 2021", "Saturday March 13th 2021"),
        gzip.finish().unwrap(),
        workbook(&[("empty", ""), ("data", &format!("Contacts\n\n{CLEAN}"))]),
    ];
    for (index, bytes) in saved.iter().enumerate() {
        let found = inspect(bytes, "").json();
        assert_eq!(
            (counts(&found), &found["spread"]),
            (counts(&clean), &clean["spread"]),
            "variant {index}"
        );
    }
}

const GRAPHML: &str = r#"<?xml version="1.0"?><graphml><key id="d1" for="edge" attr.name="weight"><default>2</default></key><graph>
<node id="a"/><node id="b"/><node id="c &amp; d"/><node id="alone"/><edge source="a" target="b"><data key="d1">8</data></edge><edge source="b" target="c &amp; d"/></graph></graphml>"#;

const LAYOUTS: &[(&str, &str, &str)] = &[
    ("1 2\n2 1\n2 3\n4 4\n", "", "[4,2,null]"),
    ("A,B\nB,C\n", "", "[3,2,null]"),
    ("# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "", "[3,2,null]"),
    ("1 2 0.5\n2 3 1.5\n", "", "[3,2,null]"),
    ("% sym\n1 2 1 1600200000\n2 3 1 1600000001\n", "", "[3,2,3]"),
    ("1600000001000,x,y\n1600100000000,y,z\n", "", "[3,2,2]"),
    (
        "# timestamp,user_a,user_b,rssi\n0,0,-1,0\n300,1,2,-70\n300,2,3,-95\n86700,1,-2,-80\n",
        "--min-signal -80",
        "[3,1,2]",
    ),
    (
        "1,5,6,3\n192,5,7,9\n193,6,7,1\n",
        "--columns time,a,b,distance --steps-per-day 192 --max-distance 4",
        "[3,2,2]",
    ),
    ("40 1 2\n20000 2 3\n", "--day-start 4", "[3,2,2]"),
    ("day,source,target\n1,a,b\n4,b,c\n", "", "[3,2,4]"),
    (",x,y,z\nx,0,1,0\ny,1,0,2\nz,0,2,0\n", "", "[3,2,null]"),
    ("0 1 0\n1 0 0\n0 0 0\n", "", "[3,1,null]"),
    ("person,place,date\nx,gym,2021-01-01\ny,gym,2021-01-01\nz,gym,2021-01-02\n", "", "[3,1,2]"),
    (
        "person,place,start,end\nx,gym,09:00,10:00\ny,gym,09:30,11:00\nz,gym,10:00,10:20\n",
        "",
        "[3,2,1]",
    ),
    (GRAPHML, "", "[4,2,null]"),
    (
        r#"<gexf><graph><nodes><node id="0"/><node id="1"/><node id="2"/></nodes><edges><edge source="0" target="1" weight="2"/></edges></graph></gexf>"#,
        "",
        "[3,1,null]",
    ),
];

#[test]
fn each_layout_is_told_and_counted() {
    for (content, flags, expected) in LAYOUTS {
        assert_eq!(counts(&inspect(content, flags).json()).to_string(), *expected, "{content}");
    }
    assert_eq!(
        inspect(LAYOUTS[0].0, "").json()["dropped"],
        json!({ "duplicates": 1, "self-contacts": 1 })
    );
    assert_eq!(
        inspect(LAYOUTS[6].0, LAYOUTS[6].1).json()["dropped"],
        json!({ "beyond the threshold": 1, "placeholders": 2 })
    );
    assert_eq!(
        inspect("a,b,weight\nx,y,0\ny,z,2\n", "").json()["dropped"],
        json!({ "zero weight or length": 1 })
    );
    assert_eq!(inspect(LAYOUTS[13].0, "").json()["spread"]["minutes"]["mean"], 25.0);
    assert_mentions(&inspect("ana ben\nAna cem\n", "").stderr, &["both `Ana` and `ana`"]);
    assert_eq!(inspect(GRAPHML, "").json()["spread"]["weight"]["mean"], 5.0);
}

#[test]
fn an_ambiguous_file_is_refused_with_the_setting_that_resolves_it() {
    let sheets = workbook(&[("one", "x,y"), ("two", "y,z")]);
    let cases: [(&[u8], &str, &str); 6] = [
        (b"A,B\nC,D\n", "--header", "--header false"),
        (b"1 2 5\n2 3 1\n1 3 2\n4 1 1\n", "--columns", "--columns a,b,weight"),
        (b"date,a,b\n03/04/2021,x,y\n05/04/2021,y,z\n", "--date-order", "--date-order day-first"),
        (b"time,a,b\n1,x,y\n7,y,z\n", "--time-unit", "--time-unit hours"),
        (b"kid,pal\n1,2\n2,3\n", "--columns", "--columns a,b"),
        (&sheets, "--sheet", "--sheet two"),
    ];
    for (content, named, resolving) in cases {
        inspect(content, "").assert_refused(&[named]);
        assert!(inspect(content, resolving).json()["pairs"].as_u64() > Some(0));
    }
}

#[test]
fn a_bad_row_or_an_oversized_file_is_refused_at_its_line() {
    let cases: [(&str, &[&str]); 9] = [
        ("source,target\nx,y\ny,z\nz\n", &["c.dat:4", "1 cell,"]),
        ("time,a,b\n20,x,y\nsoon,y,z\n", &["c.dat:3", "`soon`"]),
        ("a b weight\nx y 1\ny z -2\n", &["c.dat:3", "-2"]),
        ("a,b\nx,y\n\"y,z\nz,w\n", &["c.dat:3", "quotation"]),
        ("a,b\nx,y\ny,z\nSmith, Jo,z\n", &["c.dat:4", "more cells"]),
        ("seconds_,t,a,b\n1,20,x,y\n1,99999999980,x,y\n", &["limit of 20000"]),
        (&"x".repeat(2 << 20), &["c.dat:1", "1 MiB"]),
        (&format!("<graphml>{}", "<g>".repeat(1000)), &["nested"]),
        ("", &["no rows"]),
    ];
    for (content, expected) in cases {
        inspect(content, "").assert_refused(expected);
    }
}

const STAR: &str = "
days = 1
runs = 12000
population.initial_infectious = 1
disease = { transmission = 0.3, latent_days = 0, infectious_days = 1, symptomatic = 1 }
contacts.met = { kind = 'file', path = 'c.csv', contact_minutes = 15 }
policies.p = { self_report = {}, tracing.min_minutes = 15 }";

#[test]
fn time_together_scales_transmission_and_limits_tracing() {
    let study = || Study::new(STAR).with_file("c.csv", "a,b,minutes\nA,B,5\nA,C,15\nD,A,60\n");
    let saved = study().save();
    assert_all(&saved.starting_with("p", "A", "traced"), 2.0);
    for (person, lengths) in [("B", 1.0 / 3.0), ("C", 1.0), ("D", 4.0)] {
        assert_mean_near(
            &saved.starting_with("p", person, "transmissions"),
            1.0 - 0.7f64.powf(lengths),
            0.0,
        );
    }
    let relative = "contacts.met={ kind = 'file', path = 'c.csv' }; disease.r0=0.8";
    assert_mean_near(&runs(&study().set(relative).run(), "p", "transmissions"), 0.8, 0.0);
    assert_mean_near(
        &study()
            .set("contacts.met={ kind = 'file', path = 'c.csv', weighted = false }")
            .save()
            .starting_with("p", "D", "transmissions"),
        0.3,
        0.0,
    );
    assert_mentions(
        &study()
            .with_file("c.csv", "x y\n")
            .set(relative)
            .set("disease.r0=0")
            .try_run()
            .unwrap_err()
            .to_string(),
        &["duration_unit"],
    );
}

#[test]
fn a_visit_log_works_with_the_board() {
    let visits = "person,place,day\nA,gym,1\nB,gym,1\nC,shop,1\nD,gym,2\n";
    let saved = Study::new(STAR).with_file("c.csv", visits).set("runs=30; contacts.met={ kind = 'file', path = 'c.csv' }; policies.p={ self_report = {}, bulletin = {} }").save();
    assert_all(&saved.starting_with("p", "A", "traced"), 1.0);
    assert_all(&saved.starting_with("p", "D", "traced"), 0.0);
}

#[test]
fn a_people_file_adds_the_unconnected_and_splits_the_results() {
    let study = || {
        Study::new(STAR)
            .with_file("c.csv", "a,b,minutes\n007,7,20\n")
            .set("runs=200; population.people=people.csv")
    };
    let saved = study().with_file("people.csv", "Class;ID\n=1A;007\n=1A;7\n2B;x\n").save();
    let groups = saved.rows("groups.csv", "p");
    assert_eq!(
        groups.iter().map(|row| (row["group"].as_str(), number(row, "people"))).collect::<Vec<_>>(),
        [("2B", 1.0), ("'=1A", 2.0)]
    );
    assert!(
        (groups.iter().map(|row| number(row, "infected")).sum::<f64>()
            - mean(&saved.results, "p", "infected"))
        .abs()
            < 1e-9
    );
    assert_eq!(
        number(&groups[0], "infected"),
        saved.runs_starting_with("p", "x").len() as f64 / 200.0
    );
    assert_mentions(
        &study().with_file("people.csv", "id\n7\n8\n").try_run().unwrap_err().to_string(),
        &["`007`", "007 is not 7"],
    );
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_damaged_contact_file_never_panics(layout in 0..LAYOUTS.len() + FILES.len(), at in any::<prop::sample::Index>(), cut in 0..5usize, inserted in r#"["<>/:;,.#%\t\n 0-9eé-]{0,5}"#) {
        let content = LAYOUTS.iter().chain(FILES).nth(layout).unwrap().0;
        let at = at.index(content.len());
        let damaged = format!("{}{inserted}{}", &content[..at], &content[(at + cut).min(content.len())..]);
        let outcome = Study::new(STAR).with_file("c.csv", damaged).set("runs=1; days=3; contacts.met={ kind = 'file', path = 'c.csv' }; policies.p.tracing={}").try_run();
        prop_assert!(outcome.err().is_none_or(|error| error.is_bad_input()));
    }
}
