//! `ringfence init`, from plain answers.

use serde_json::{Value, json};

use crate::library::diseases;
use crate::support::*;

const SETTINGS: [&str; 5] = ["school", "care-home", "workplace", "campus", "town"];
const MEASLES: &str = "--setting school --disease measles --people 450";

/// The scenario, and what was said of the answers.
fn write(study: &Study, answers: &str) -> (Value, String) {
    let finished = study.command(&format!("init --force --today 2026-03-13 {answers}"));
    assert_eq!(finished.code, 0, "{answers}: {}", finished.stderr);
    let text = study
        .read("scenario.toml")
        .replace("start_date = 20", "start_date = '20")
        .replace("  # the date of", "' #");
    (toml::from_str(&text).unwrap(), finished.stderr)
}

/// Those from the first case on, and today's date.
fn counts(study: &Study) -> (Vec<f64>, String) {
    let read = study.command("inspect scenario.toml --json");
    assert_eq!(read.stderr, "");
    let all = read.json()["observed"]["cases"]["counts"].as_array().unwrap().clone();
    let counts = all.iter().map(|count| figure(count, "/count")).skip_while(|&count| count == 0.0);
    (counts.collect(), all[all.len() - 1]["last_date"].as_str().unwrap().to_owned())
}

#[test]
fn every_setting_runs_with_every_disease_and_needs_nothing_mended() {
    let study = Study::new("");
    let answers = ["--people 12 --vaccinated 100%", "--people 90", "--people 400 --vaccinated 0%"];
    let mut turns = answers.iter().cycle();
    for (disease, _) in diseases() {
        for (setting, others) in SETTINGS.iter().zip(&mut turns) {
            let answers = format!("--setting {setting} --disease {disease} {others}");
            write(&study, &answers);
            let finished = study.command("run --runs 6 --json");
            assert_eq!(finished.stderr, "", "{answers}");
            let found = finished.json();
            assert!(found["results"].as_array().unwrap().len() > 1, "{answers}");
            for caveat in found["finding"]["caveats"].as_array().unwrap() {
                assert!(
                    !["unpriced", "idealised"].contains(&caveat["kind"].as_str().unwrap()),
                    "{answers}: {caveat}"
                );
            }
        }
    }
}

#[test]
fn a_measles_school_is_fitted_and_told_whom_to_tell() {
    let study = Study::new("");
    let (scenario, said) = write(&study, &format!("{MEASLES} --vaccinated 88% --cases 1,0,0,2"));
    assert_mentions(&said, &["3 cases in the 4 days to 2026-03-13", "public health authority"]);
    assert_eq!(scenario["population"]["initial_vaccinated"], "88%");
    assert_eq!(counts(&study), (vec![1.0, 0.0, 0.0, 2.0], "2026-03-13".to_owned()));
    let finished = study.command("run --runs 200 --json --out out");
    assert!(!finished.stderr.contains("warning"), "{}", finished.stderr);
    assert!(!study.read("out/report.html").contains("not growing"), "a week is too short to tell");
    assert_mentions(
        &study.read("out/report.html"),
        &["Today is 13 March 2026.", "How your answers were read", "3 cases in the 4 days"],
    );
    let found = finished.json();
    assert_eq!(found["fit"]["reliable"], true);
    assert!(figure(&found, "/fit/today/infected/q05") >= 3.0, "the cases are real");
    assert_mentions(found["finding"]["notice"].as_str().unwrap(), &["its guidance comes first"]);
    let results = found["results"].as_array().unwrap();
    let of = |policy: &str, pointer| {
        figure(results.iter().find(|one| one["policy"] == policy).unwrap(), pointer)
    };
    assert!(of("send-home-unvaccinated", "/versus_baseline/infected/mean") < 0.0);
    assert!(of("dose-after-exposure", "/outcomes/aborted/mean") > 0.0);
    // Only the 54 who are unvaccinated can have one.
    assert!(of("dose-after-exposure", "/outcomes/doses/q95") <= 54.0);
    assert!(results.iter().all(|one| figure(one, "/outcomes/tests/mean") == 0.0));
}

#[test]
fn cases_may_be_typed_pasted_or_in_a_file() {
    let expected = (vec![1.0, 0.0, 2.0], "2026-03-13".to_owned());
    let tables = [
        "date,cases\n2026-03-11,1\n2026-03-12,0\n2026-03-13,2\n",
        "Date\tNew cases\n13/03/2026\t2\n11/03/2026\t1\n",
        "name,onset date\nA,2026-03-11\nB,2026-03-13\nC,2026-03-13\n",
        "cases\n1\n0\n2\n",
        "1\n0\n2\n",
        "1 1\n2 0\n3 2\n",
    ];
    for text in tables.into_iter().chain([
        "1, 0, 2",
        "1 0 2",
        "0;0;1;0;2;",
        "[1,0,2]",
        "1, 0 and 2",
        "1, 0,\n2",
        "1\t0\t2",
    ]) {
        let study = Study::new("").with_file("cases.csv", text);
        let mut typed =
            study.prepare_command(&format!("init --force --today 2026-03-13 {MEASLES} --cases"));
        assert!(typed.arg(text).output().unwrap().status.success(), "{text}");
        assert_eq!(counts(&study), expected, "{text}");
        if text.contains("20") || text.starts_with("cases") {
            write(&study, &format!("{MEASLES} --cases cases.csv"));
            assert_eq!(counts(&study), expected, "{text}");
        }
    }
    let study = Study::new("")
        .with_file("list.csv", "name,onset date\nA,2026-03-10\nB,2026-03-11\n")
        .with_file("weeks.csv", "week ending,cases\n2026-02-20,1\n2026-02-27,0\n2026-03-06,4\n");
    write(&study, &format!("{MEASLES} --cases list.csv"));
    assert_eq!(counts(&study).0, [1.0, 1.0, 0.0, 0.0], "a recent list is up to date");
    write(&study, &format!("{MEASLES} --cases weeks.csv"));
    assert_eq!(counts(&study), (vec![1.0, 0.0, 4.0], "2026-03-06".to_owned()));
    let (scenario, _) = write(&study, &format!("{MEASLES} --cases 1,,2"));
    assert!(scenario["observed"]["cases"]["counts"].as_array().unwrap().ends_with(&[
        json!(1),
        json!(""),
        json!(2)
    ]));
    assert_eq!(write(&study, &format!("{MEASLES} --cases 0,0")).0.get("observed"), None);
}

#[test]
fn a_doubtful_answer_is_refused_with_its_remedy() {
    let study = Study::new("")
        .with_file("total.csv", "date,cumulative cases\n2026-03-11,1\n2026-03-12,3\n");
    let refusals = [
        ("--vaccinated 88", "write 88%"),
        ("--vaccinated 0.88%", "if you mean 88%"),
        ("--vaccinated 120%", "0% to 100%"),
        ("--vaccinated 1", "1% or 100%"),
        ("--today 0026-01-01", "year in full"),
        ("--cases ?,?", "write 0"),
        ("--cases three", "write 3"),
        ("--cases 1,-2", "`-2`"),
        ("--cases 1.5", "`1.5`"),
        ("--cases 1,000", "thousands"),
        ("--cases 300,300", "only 450 people"),
        ("--cases total.csv", "running totals"),
        ("--cases absent.csv", "absent.csv"),
        ("--contacts absent.csv", "absent.csv"),
    ];
    for (answer, remedy) in refusals {
        study.command(&format!("init --force {MEASLES} {answer}")).assert_refused(&[remedy]);
    }
    study
        .command("init --setting school --disease flu")
        .assert_refused(&["`flu-seasonal` or `flu-2009`"]);
    study.command("init --disease measles").assert_refused(&["--setting", "care-home"]);
    study
        .command("init --setting town --disease mumps --people 4.5")
        .assert_refused(&["whole number"]);
    study.command(&format!("init {MEASLES}")).assert_refused(&["--force"]);
    assert_eq!(study.read("scenario.toml"), "");
}

#[test]
fn a_contact_file_brings_its_people_and_its_classes() {
    let pairs = (0..60).flat_map(|one| [1, 2, 7].map(|step| (one, (one + step) % 60)));
    let rows =
        String::from_iter(pairs.map(|(a, b)| format!("p{a},p{b},W{},W{}\n", a / 15, b / 15)));
    let study = Study::new("").with_file("met.csv", format!("a,b,ward_a,ward_b\n{rows}"));
    let answers = "--setting care-home --disease norovirus --contacts met.csv";
    let (scenario, said) = write(&study, answers);
    assert_mentions(&said, &["60 people", "W0, W1, W2, W3"]);
    assert_eq!(scenario["policies"]["quarantine"]["closure"]["layer"], "unit");
    assert_eq!(
        study
            .command(
                "init --out far/away.toml --setting school --disease measles --contacts met.csv"
            )
            .code,
        0
    );
    assert_eq!(study.command("run far/away.toml --runs 5").code, 0);
    let (scenario, _) = write(&study, &format!("{answers} --no-classes --run"));
    assert!(scenario["policies"]["quarantine"].get("tracing").is_some());
}

#[test]
fn cases_in_clumps_are_still_fitted() {
    let study = Study::new("");
    let (slow, _) = write(&study, "--setting campus --disease mpox-2022 --cases 1,0,2,3,5");
    assert_eq!(slow["observed"]["cases"]["noise"], "poisson");
    write(&study, "--setting school --disease flu-seasonal --people 200 --cases 6,1,0,0,9");
    let found = study.command("run --runs 20 --json").json();
    assert_eq!(
        (&found["fit"]["reliable"], &found["fit"]["poor_fit"]),
        (&json!(true), &json!(false))
    );
}

#[test]
fn tables_that_departments_keep_are_read_rightly_or_refused() {
    let read = |text: &str| {
        let study = Study::new("").with_file("c.csv", text);
        let (scenario, said) = write(&study, &format!("{MEASLES} --cases c.csv"));
        let all = scenario["observed"]["cases"]["counts"].as_array().unwrap().iter();
        (Value::from_iter(all.skip_while(|count| **count == 0).cloned()), scenario, said)
    };
    let (cases, scenario, _) =
        read("date,cases\n2026-03-09,1\n2026-03-10,0\n2026-03-11,2\n2026-03-14,\n");
    assert_eq!(cases, json!([1, 0, 2, "", ""]));
    assert_eq!(
        scenario["fit"]["until"],
        scenario["observed"]["cases"]["counts"].as_array().unwrap().len()
    );
    assert_eq!(read("date,cases\n2026-03-09,1\n2026-03-11,2\n").0, json!([1, 0, 2, 0, 0]));
    assert_eq!(read("12 Mar\t1\n13 Mar\t2\n").0, json!([1, 2]));
    let (cases, scenario, said) =
        read("id,onset_date,report_date\nA,2026-03-09,2026-03-12\nB,2026-03-10,2026-03-13\n");
    assert_eq!(
        (cases, &scenario["observed"]["cases"]["series"]),
        (json!([1, 1]), &json!("confirmed"))
    );
    assert_mentions(&said, &["`report_date`"]);
    let onsets = read("id,onset date\nA,2026-03-09\nB,2026-03-13\n").1["observed"]["cases"].take();
    assert_eq!((&onsets["series"], &onsets["incomplete_days"]), (&json!("new_onsets"), &json!(1)));
    assert_eq!(
        read("week starting,cases\n2026-03-02,1\n2026-03-09,2\n").1["observed"]["cases"]["incomplete_days"],
        1
    );
    for text in [
        "Name,Date,MMR doses\nA,2026-03-12,0\nB,2026-03-13,0\n",
        "Case,Date\n2,2026-03-12\n1,2026-03-13\n",
        "Name,Onset,Reported\nA,2026-03-10,2026-03-12\nB,2026-03-10,2026-03-13\n",
        "Name,Onset date,Test date\nA,2026-03-12,\nB,2026-03-13,2026-03-13\n",
        "Name,DOB,Date,Notes\nA,2019-01-05,2026-03-12,covid negative\nB,2018-04-02,2026-03-13,\n",
        "Date,Case\n2026-03-11,0\n2026-03-12,1\n2026-03-13,1\n",
        "Date,Student cases\n2026-03-11,0\n2026-03-12,1\n2026-03-13,1\n",
        "date,cases,deaths\n2026-03-12,1,0\n2026-03-13,1,0\n",
        "Date,Total cases,New cases\n2026-03-12,1,1\n2026-03-13,2,1\n",
        "Name,Date\nA,12 Mar\nB,13 Mar\n",
        "Date,Positive tests\n12/03,1\n13/03,1\n",
    ] {
        assert_eq!(read(text).0, json!([1, 1]), "{text}");
    }
    let titled = read("Our school\nOnset date,Cases,Notes\n2026-03-12,1,x\n2026-03-13,1,y\n").1;
    assert_eq!(titled["observed"]["cases"]["series"], "new_onsets");
    for (text, remedy) in [
        ("date,cases\n2026-03-13,1\n2026-03-14,2\n", "today is 2026-03-13"),
        ("date,total cases\n2026-03-11,1\n2026-03-12,4\n2026-03-13,6\n", "running totals"),
        ("date,deaths\n2026-03-12,1\n2026-03-13,0\n", "does not count cases"),
        ("Date,Cases to date\n2026-03-12,1\n2026-03-13,3\n", "running totals"),
        ("Date,Residents,Confirmed\n2026-03-12,2,9\n2026-03-13,3,7\n", "one column of dates"),
        ("Date,Staff,Staff ill\n12 Mar,2,9\n13 Mar,3,7\n", "one column of dates"),
        (
            "Onset date,Report date,New cases\n2026-03-11,2026-03-12,5\n2026-03-12,2026-03-13,7\n",
            "one column of dates",
        ),
        (
            "name,date,result\nA,2026-03-12,positive\nB,2026-03-13,negative\n",
            "only the rows of cases",
        ),
    ] {
        let study = Study::new("").with_file("c.csv", text);
        study
            .command(&format!("init --force --today 2026-03-13 {MEASLES} --cases c.csv"))
            .assert_refused(&[remedy]);
    }
}

/// From the first case on; or the refusal. Rows end with `|`.
fn read_on(today: &str, table: &str) -> Result<String, String> {
    let study = Study::new("").with_file("c.csv", table.replace('|', "\n"));
    let finished = study.command(&format!("init --today {today} {MEASLES} --cases c.csv --out -"));
    let counts = finished.stdout.lines().find_map(|line| line.strip_prefix("counts = ["));
    let counts = counts.ok_or(finished.stderr)?.replace("\"\"", "?").replace([' ', ']'], "");
    Ok(counts.trim_start_matches("0,").to_owned())
}

#[test]
fn dates_are_read_as_people_jot_them() {
    for form in [
        "Thu 24 Dec|Fri 25 Dec",
        "24th December|25th December",
        "24.12.|25.12.",
        "12/24|12/25",
        "24/12/2026|25/12",
    ] {
        let table = format!("Flu in 2026|Date,Cases|{},2", form.replace('|', ",1|"));
        assert_eq!(read_on("2026-12-25", &table).as_deref(), Ok("1,2"), "{form}");
    }
    for (today, table, counts) in [
        ("2026-12-25", "24 Dec 1|25 Dec: 2", "1,2"),
        ("2027-01-01", "Date,Cases|30 Dec,1|31 Dec,nil|1 Jan,2", "1,0,2"),
        ("2026-12-31", "Date,Cases|30 Dec,1|31 Dec,2|1 Jan,", "1,2"),
        ("2026-12-04", "Name,Onset|A,03/12/2026|B,03/12/2026", "2,0"),
        ("2026-12-04", "Name,Onset|A,12/03/2026|B,12/03/2026", "2,0"),
        ("2026-12-23", "Date,Cases|17 Dec,1|18 Dec,5|21 Dec,9", "1,5,0,0,9,?,?"),
        ("2026-12-25", "Date,Cases|21 Dec,1|22 Dec,0|24 Dec,9", "1,0,?,9,?"),
        ("2026-12-25", "Date,Pupils,Staff|23 Dec,1,|24 Dec,n/a,1|25 Dec,2,1", "1,?,3"),
    ] {
        assert_eq!(read_on(today, table).as_deref(), Ok(counts), "{table}");
    }
}

#[test]
fn a_tally_is_never_taken_for_a_list_nor_a_list_for_a_tally() {
    let on_the_day = |table| read_on("2026-12-25", table);
    for table in [
        "Date,Cases in class|23 Dec,1|24 Dec,0|25 Dec,2",
        "Date,Student absences,Initials|23 Dec,1,JS|24 Dec,0,JS|25 Dec,2,JS",
        "Date,Cases,New today|23 Dec,1,1|24 Dec,1,0|25 Dec,3,2",
        "Date,Oak,Elm,Total|23 Dec,1,0,1|24 Dec,0,0,0|25 Dec,1,1,2",
        "Date,Residents,Staff|23 Dec,1,|24 Dec,0,0|25 Dec,1,1",
        "Date,Residents,Staff|23 Dec,1,|24 Dec,0,|25 Dec,1,1",
        "Date,New resident cases,New staff cases|23 Dec,1,0|24 Dec,0,0|25 Dec,1,1",
        "Date,Ward,Cases|23 Dec,A,1|25 Dec,A,1|25 Dec,B,1",
        "Class,23/12,24/12,25/12|Oak,1,0,1|Elm,0,0,1",
        "Name,Grade,Onset date,Onset time|A,3,23 Dec,am|B,5,25 Dec,pm|C,4,25 Dec,am",
        "Child,Date,Days off|A,23 Dec,3|B,25 Dec,5|C,25 Dec,2|Last updated,25 Dec,",
        "Name,DOB,Vaccine date,Became unwell|A,2017-03-14,14 Oct,23/12|B,2016-01-19,15 Oct,25/12|C,2017-05-20,15 Oct,25/12",
        "Name,Onset,Date reported to HPT|A,23 Dec,25 Dec|B,25 Dec,25 Dec|C,25 Dec,25 Dec",
        "Name,Onset,COVID test,Flu test|A,23 Dec,Negative,Positive|B,25 Dec,,|C,25 Dec,,",
        "#,Date|1,2026-12-23|2,2026-12-25|3,2026-12-25",
    ] {
        assert_eq!(on_the_day(table).as_deref(), Ok("1,0,2"), "{table}");
    }
    for (table, problem) in [
        ("Date,Ward A,Ward B|24 Dec,4,2|25 Dec,5,3", "add them up"),
        ("Date,Pupils,Boys,Girls|24 Dec,3,1,2|25 Dec,7,3,4", "could each be"),
        ("Date,Staff cases,Residents|24 Dec,4,20|25 Dec,2,20", "could each be"),
        ("Date,New residents,Staff|24 Dec,4,3|25 Dec,2,5", "could each be"),
        ("Date,Tally|24 Dec,II|25 Dec,III", "not clear"),
        ("Date,Currently ill|24 Dec,3|25 Dec,2", "not only the new cases"),
        ("Date,Total cases|24 Dec,5|25 Dec,8", "running totals"),
        ("Name,Return date|A,24 Dec|B,25 Dec", "not the day on which a case began"),
        ("Date,Name|24 Dec,A|,B|25 Dec,C", "line 3"),
        ("Date,Name|24 Dec,Ann|25 Dec,Ann", "listed again"),
        ("Name,Date,Result|A,24 Dec,+ve|B,25 Dec,-ve", "not a case"),
        ("Name,Onset|A,2026-02-23|B,2026-12-24", "nothing between"),
        ("Resident,Onset,Staff,Onset date|A,23 Dec,J,24 Dec|B,24 Dec,M,25 Dec", "could each give"),
        ("Day,Cases|30,1|31,2|1,4", "out of order"),
    ] {
        assert_mentions(&on_the_day(table).unwrap_err(), &[problem]);
    }
}

#[test]
fn unknown_days_stay_unknown_and_too_many_cases_cast_doubt_on_the_records() {
    let study = Study::new("");
    let (scenario, _) = write(&study, "--setting town --disease measles --cases ?,?,50,60");
    assert_eq!(scenario["observed"]["cases"]["counts"], json!(["", "", 50, 60]));
    let (scenario, said) = write(
        &study,
        "--setting school --disease measles --people 200 --vaccinated 99% --cases 2,3,4,3",
    );
    assert_eq!(scenario["population"]["initial_vaccinated"]["max"], "99%");
    for text in [&said, scenario["report"]["advice"].as_str().unwrap()] {
        assert_mentions(text, &["many cases for 99% vaccinated"]);
    }
}
