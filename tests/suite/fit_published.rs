//! Fits to the files of `../shared/outbreaks`, which cannot be shipped with the project.

use crate::support::*;

fn outbreaks() -> String {
    format!("{ROOT}/../shared/outbreaks")
}

#[test]
#[ignore = "reads ../shared; .ci/run runs it"]
fn every_exact_posterior_is_met() {
    let rows = read_csv(format!("{}/exact/expected.csv", outbreaks()).as_ref());
    assert!(rows.len() >= 24);
    for rows in rows.chunk_by(|one, other| one["scenario"] == other["scenario"]) {
        let json = Study::new("")
            .command(&format!("fit {}/exact/{}.toml --json", outbreaks(), rows[0]["scenario"]))
            .json();
        assert!(
            json["fit"]["reliable"] == true && json["fit"]["poor_fit"] == false,
            "{}",
            json["fit"]
        );
        for row in rows {
            let ours = match row["quantity"].split_once(' ') {
                Some(("today", name)) => &json["fit"]["today"][name],
                Some((_, name)) => &json["results"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .find(|result| result["policy"] == name)
                    .unwrap()["outcomes"]["infected"],
                None if row["quantity"] == "log_evidence" => {
                    assert!(
                        (figure(&json, "/fit/log_evidence") - number(row, "mean")).abs() < 0.3,
                        "{row:?}"
                    );
                    continue;
                }
                None => &json["fit"]["inputs"][&row["quantity"]],
            };
            for part in ["mean", "sd"] {
                assert!(
                    (ours[part].as_f64().unwrap() - number(row, part)).abs()
                        < 0.1 * number(row, "sd"),
                    "{ours} against {row:?}"
                );
            }
        }
    }
}

#[test]
#[ignore = "reads ../shared; .ci/run runs it"]
fn real_series_are_read_as_their_sources_describe_them() {
    let inspect = |arguments: &str| {
        Study::new("").command(&format!("inspect {}/{arguments} --json", outbreaks()))
    };
    let cases = [
        ("flu_1978_school.csv --column in_bed", 14, 1559.0),
        ("flu_1971_tristan.csv --counts", 59, 312.0),
        ("measles_hagelloch_1861.csv --column date_of_prodrome", 87, 188.0),
        ("ebola_kikwit_1995.csv --column onset --where reporting=true", 192, 292.0),
    ];
    for (arguments, days, total) in cases {
        let json = inspect(arguments).json();
        assert_eq!(
            (&json["today"], figure(&json, "/observed/file/total")),
            (&days.into(), total),
            "{arguments}"
        );
    }
    assert_mentions(
        &inspect("ebola_kikwit_1995.csv --column onset").stderr,
        &["reporting", "true and false"],
    );
    let areas = "phe_utla_as_of_2020-11-02.csv --column newCasesBySpecimenDate";
    inspect(areas).assert_refused(&["more than one areaName"]);
    assert_mentions(
        &inspect(&format!("{areas} --where areaName=Liverpool")).stderr,
        &["weekday pattern", "incomplete_days"],
    );
}
