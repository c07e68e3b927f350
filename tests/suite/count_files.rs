//! Counts as people have them.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::every_key::documented_keys;
use crate::support::*;

const FRAME: &str = "
engine = 'ode'
start_date = 2026-03-02
days = 40
runs = 2
population = { size = 1000, initial_infectious = 5 }
disease = { r0 = 1.5, latent_days = 1, infectious_days = 4, symptomatic = 1 }
contacts.all = { kind = 'random', per_day = 5 }";

fn with_counts(content: impl AsRef<[u8]>, keys: &str) -> Study {
    Study::new(&format!("{FRAME}\n[observed.x]\nseries = 'new_onsets'\npath = 'counts'\n{keys}"))
        .with_file("counts", content)
}

/// Each count as "DAY=COUNT" or "FIRST-LAST=COUNT", and the warnings.
fn read(content: impl AsRef<[u8]>, keys: &str) -> (String, String) {
    let json = with_counts(content, keys).command("inspect scenario.toml --json").json();
    let shown = |count: &serde_json::Value| {
        let [first, last, value] =
            ["/first_day", "/last_day", "/count"].map(|part| figure(count, part));
        if first == last { format!("{last}={value}") } else { format!("{first}-{last}={value}") }
    };
    let counts: Vec<String> =
        json["observed"]["x"]["counts"].as_array().unwrap().iter().map(shown).collect();
    (counts.join(" "), json["warnings"].to_string())
}

#[test]
fn every_layout_gives_the_same_counts() {
    let north = "where = { area = 'North' }";
    let files = [
        ("date,cases\n2026-03-02,1\n2026-03-03,0\n2026-03-04,2\n", ""),
        ("Cases at Oak House\n\nDate;New cases\n04.03.2026;2\n03.03.2026;0\n02.03.2026;1\n", ""),
        ("day\tcases\n1\t1.0\n2\t0.0\n3\t2.0\n", ""),
        ("1\n0\n2\n", ""),
        ("1,1\n2,0\n3,2\n", ""),
        ("cases\r\n1\r\n0\r\n2\r\n", ""),
        ("\"\",\"date\",\"n\"\n\"1\",2026-03-02,1\n\"2\",2026-03-03,0\n\"3\",2026-03-04,2\n", ""),
        ("date,cases,deaths\n20260302,1,0\n20260303,0,1\n20260304,2,0\n", "column = 'cases'"),
        (
            "date,total\n2026-03-01,40\n2026-03-02,41\n2026-03-03,41\n2026-03-04,43\n",
            "cumulative = true",
        ),
        (
            "area,lat,3/2/26,3/3/26,3/4/26\nSouth,1.5,9,9,9\nNorth,2.5,1,1,3\n",
            "where.area = 'north'\ncumulative = true\ndate_order = 'month-first'",
        ),
        (
            "date,area,cases\n2026-03-04,North,2\n2026-03-04,South,7\n2026-03-03,North,0\n2026-03-02,North,1\n",
            north,
        ),
        (
            "date,age,cases\n2026-03-02,old,1\n2026-03-02,young,0\n2026-03-03,old,0\n2026-03-03,young,0\n2026-03-04,old,1\n2026-03-04,young,1\n",
            "where.age = '*'",
        ),
        ("id,onset,age\n7,2026-03-04,81\n8,2026-03-02,90\n9,2026-03-04 09:30,77\n", ""),
        (
            "name,onset,tested,area\nA,4 Mar 2026,5 Mar 2026,North\nB,2 Mar 2026,NA,North\nC,4 Mar 2026,6 Mar 2026,North\nD,3 Mar 2026,4 Mar 2026,South\n",
            "column = 'onset'\nwhere.area = 'North'",
        ),
        ("date,cases\n2026-03-02,1\n2026-03-04,2\n", "absent = 'zero'"),
        ("ward,2026-03-02,2026-03-03,2026-03-04,Total\nA,1,0,2,3\nB,2,2,2,6\n", "where.ward = 'A'"),
        ("day,month,year,cases\n2,3,2026,1\n3,3,2026,0\n4,3,2026,2\n", ""),
        ("date,cases\n46083,1\n46084,0\n46085,2\n", ""),
        ("case_no,onset\n101,2026-03-02\n102,2026-03-04\n103,2026-03-04\n", ""),
    ];
    for (content, keys) in files {
        assert_eq!(read(content, keys), ("1=1 2=0 3=2".to_owned(), "[]".to_owned()), "{content}");
    }
    let book =
        crate::contact_files::workbook(&[("notes", "none"), ("cases", "day,cases\n1,1\n2,0\n3,2")]);
    assert_eq!(read(book, "sheet = 'cases'").0, "1=1 2=0 3=2");
}

#[test]
fn gaps_weeks_and_corrections_cover_the_right_days() {
    let cases = [
        ("day,cases\n1,1\n2,\n3,0\n5,2\n", "", "1=1 3=0 5=2", ""),
        ("cases\n1\n\n2\n", "", "1=1 3=2", ""),
        ("day,cases\n1,1\n3,2\n", "", "1=1 3=2", "absent = "),
        ("day,cases\n1,\"1,204\"\n2,980\n", "", "1=1204 2=980", ""),
        ("day;cases\n1;1.204\n2;980\n", "", "1=1204 2=980", ""),
        ("day,rate\n1,1.4\n2,2.6\n", "", "1=1 2=3", "not whole"),
        ("week ending,cases\n2026-03-08,4\n2026-03-15,9\n", "", "1-7=4 8-14=9", ""),
        ("week_start,cases\n2026-03-03,4\n2026-03-10,9\n", "", "2-8=4 9-15=9", ""),
        ("date,cases\n2026-03-02,4\n2026-03-09,9\n", "", "1-7=4 8-14=9", "first day"),
        ("week,cases\n2026-W10,4\n2026-W12,9\n", "", "1-7=4 15-21=9", ""),
        ("year,week,cases\n2026,10,4\n2026,11,9\n", "", "1-7=4 8-14=9", "ISO weeks"),
        ("year_week,cases\n2026-10,4\n2026-11,9\n", "", "1-7=4 8-14=9", "ISO weeks"),
        ("MMWR Year,MMWR Week,cases\n2026,10,4\n2026,11,9\n", "", "7-13=4 14-20=9", "MMWR weeks"),
        ("day,total\n1,9\n2,14\n3,0\n4,21\n", "cumulative = true", "1=9 2=5 3-4=7", "dips"),
        ("total\n12\n15\n", "cumulative = true\nfirst_day = 5", "1-5=12 6=3", ""),
        ("onset,ward\n2026-03-02,A\n2026-03-04,B\n", "where.ward = 'A'", "1=1 2=0 3=0", ""),
        ("date,doses\n2026-03-02,2\n", "", "1=2", "each row is one case"),
        (
            "day,area,cases\n1,A,9\n1,B,7\n1,England,16\n",
            "where.area = '*'",
            "1=32",
            "counted twice",
        ),
        ("cases\n17\n20\n29\n12\n2\n", "", "1=17 2=20 3=29 4=12 5=2", "incomplete_days = 2"),
        ("week,cases\n1,4\n2,9\n", "", "1-7=4 8-14=9", ""),
        (
            "day,total\n1,2\n2,\n3,7\n4,6\n5,8\n",
            "cumulative = true",
            "1=2 2-4=4 5=2",
            "correction on day 4",
        ),
        ("day,total\n1,900\n2,903\n3,905\n", "cumulative = true", "2=3 3=2", "total of 900"),
        ("day,cases\n1,3\n2,1\n3,-2\n4,5\n", "", "1-3=2 4=5", "downward correction"),
        ("date,cases\n2026-03-01,3\n2026-03-02,1\n", "", "1=1", "before day 1"),
        ("day,cases\n1,3\n2,1\n", "first_day = 2", "2=1", ""),
        ("id,onset\n1,2026-03-03\n2,\n", "[fit]\nuntil = 4", "1=0 2=1 3=0 4=0", "no date"),
        (
            "0\n1\n1\n3\n4\n6\n6\n9\n9\n9\n",
            "",
            "1=0 2=1 3=1 4=3 5=4 6=6 7=6 8=9 9=9 10=9",
            "cumulative = true",
        ),
    ];
    for (content, keys, expected, warning) in cases {
        let (counts, warnings) = read(content, keys);
        assert_eq!(counts, expected, "{content}");
        assert!(
            warnings.contains(warning) && warning.is_empty() == (warnings == "[]"),
            "{content}{warnings}"
        );
    }
}

#[test]
fn a_file_that_could_be_misread_is_refused_with_a_remedy() {
    let cases: [(&str, &str, &[&str]); 14] = [
        ("day,area,cases\n1,A,4\n1,B,1\n1,Total,5\n", "where.area = '*'", &["counts:4", "`Total`"]),
        ("week,cases\n51,4\n52,8\n1,12\n", "", &["no year"]),
        ("month,cases\n1,4\n2,8\n3,12\n", "", &["what \"month\" holds"]),
        ("date,cases\n2026-04-01,4\n2026-05-01,8\n2026-06-01,1\n", "", &["a month or more apart"]),
        ("day,month,cases\n30,3,4\n", "", &["no year"]),
        ("date,cases\n2026-03-02,\n2026-03-03,\n", "", &["no count"]),
        ("date,cases,deaths\n2026-03-02,1,0\n", "", &["column = \"cases\""]),
        (
            "day,area,cases\n1,North,1\n1,South,2\n",
            "",
            &["counts:3", "more than one area", "where"],
        ),
        ("day,cases\n1,1\n1,2\n", "", &["counts:3", "repeats the day of line 2"]),
        (
            "day,area,cases\n1,North,1\n1,South,2\n",
            "where.area = ['North', 'Soth']",
            &["Soth", "did you mean `South`"],
        ),
        ("day,cases\n1,7\n2,<5\n3,8\n", "", &["counts:3", "`<5`"]),
        ("date,cases\n2026-03-02,1\n2026-02-30,1\n2026-03-04,1\n", "", &["counts:3", "2026-02-30"]),
        ("date,cases\n03/04/2026,1\n04/03/2026,1\n", "", &["date_order"]),
        ("day,cases\n1,1\n", "column = 'case'", &["did you mean `cases`"]),
    ];
    for (content, keys, parts) in cases {
        with_counts(content, keys).command("fit").assert_refused(parts);
    }
}

#[test]
fn every_key_of_a_fit_changes_its_evidence() {
    let row = |day: u32| {
        format!(
            "{day},{},{},{},{}\n",
            day + 1,
            ["a", "b"][usize::from(day > 20)],
            2 + day % 7,
            day % 3
        )
    };
    let table = format!(
        "day,later,area,cases,other\n{}",
        (1..=26).filter(|&day| day != 25).map(row).collect::<String>()
    );
    let book = crate::contact_files::workbook(&[("one", "cases\n1\n2"), ("two", "cases\n3\n4")]);
    let file =
        |path: &str| format!("observed.x={{ series = 'new_onsets', dispersion = 5, {path} }}");
    let (total, list) = (file("total = 9, until = 5"), file("counts = [1, 2]"));
    for key in documented_keys().iter().filter(|key| key.is_of_fitting()) {
        let (needs, value) = match key.path.rsplit('.').next().unwrap() {
            "counts" => (list.clone(), "[2, 2]"),
            "path" => (file("path = 'dated'"), "listed"),
            "until" | "total" if key.path.starts_with("observed") => (total.clone(), "7"),
            "column" => (String::new(), "other"),
            "where" => (String::new(), "{ area = 'a' }"),
            "date_column" => (String::new(), "later"),
            "date_order" => (file("path = 'dated', date_order = 'day-first'"), "month-first"),
            "sheet" => (file("path = 'book.xlsx', sheet = 'one'"), "two"),
            "header" => (file("path = 'listed'"), "true"),
            "series" => (String::new(), "infectious"),
            "groups" => {
                (format!("{list}; engine=agents; groups={{ a.size = 500, b = {{}} }}"), "a")
            }
            "period" => (list.clone(), "week-ending"),
            "absent" => (String::new(), "zero"),
            "noise" => {
                ("observed.x={ series = 'new_onsets', counts = [1, 5, 2] }".to_owned(), "poisson")
            }
            "policy" => ("policies={ none = {}, shut.lockdown.level = 0.5 }".to_owned(), "shut"),
            "cumulative" => (list.clone(), "true"),
            "weekday_effect" => ("observed.x.weekday_effect=false".to_owned(), "true"),
            "reported" => (String::new(), "0.5"),
            _ => (String::new(), "3"),
        };
        let study = with_counts(&table, "column = 'cases'\ndispersion = 5")
            .with_file("dated", "date,cases\n03/03/2026,1\n04/03/2026,2\n")
            .with_file("listed", "4\n2\n3\n")
            .with_file("book.xlsx", &book)
            .set(&needs);
        let before = study.fit()["log_evidence"].take();
        assert_ne!(
            before,
            study.set(&format!("{}={value}", key.path)).fit()["log_evidence"],
            "{key:?}"
        );
    }
}

#[test]
fn no_jumble_of_cells_makes_the_reader_panic() {
    let cells = [
        "date",
        "day",
        "week",
        "year",
        "cases",
        "2026-03-02",
        "3/4/26",
        "0001-01-01",
        "9999-12-31",
        "2026-W10",
        "1",
        "2",
        "7",
        "-3",
        "1e11",
        "999999",
        "0.5",
        "",
        "NA",
        "x",
    ];
    let table = prop::collection::vec(
        prop::collection::vec(prop::sample::select(cells.to_vec()), 1..4),
        1..6,
    );
    let config = ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let keys = prop::sample::select(vec![
        "",
        "--cumulative",
        "--column 1",
        "--column 2",
        "--period week-ending",
    ]);
    let check = |(rows, flags): (Vec<Vec<&str>>, &str)| {
        let content: String = rows.iter().map(|row| row.join(",") + "\n").collect();
        let finished = Study::new("")
            .with_file("counts", content)
            .command(&format!("inspect counts --counts {flags}"));
        prop_assert!([0, 2].contains(&finished.code), "{}", finished.stderr);
        Ok(())
    };
    TestRunner::new(config).run(&(table, keys), check).unwrap();
}
