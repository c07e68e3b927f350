//! ptti's own scenario files and outputs, read where they lie.

use std::path::{Path, PathBuf};

use crate::ptti::{ptti, table, with_yaml};
use crate::support::*;

const STATES: [&str; 11] = ["SU", "SD", "EU", "ED", "IU", "ID", "RU", "RD", "CIS", "CIR", "M"];
const PAPER: &str = "-v kappa=0.1429 chi=0.5";

fn published(name: &str) -> PathBuf {
    Path::new(ROOT).join("../shared/ptti").join(name)
}

/// Every named column is within 0.1% of its own peak. R follows the states.
fn assert_tight(ours: &[Vec<f64>], theirs: &Path, columns: &[&str]) {
    let rows = read_csv(theirs);
    assert_eq!(ours.len(), rows.len(), "{}", theirs.display());
    for (index, column) in columns.iter().enumerate() {
        let peak = rows.iter().map(|row| number(row, column)).fold(0.0, f64::max);
        let gap = rows
            .iter()
            .zip(ours)
            .map(|(row, ours)| (number(row, column) - ours[index + 1]).abs())
            .fold(0.0, f64::max);
        assert!(gap <= 0.001 * peak, "{} {column}: {gap} of {peak}", theirs.display());
    }
}

#[test]
#[ignore = "reads ../shared"]
fn every_scenario_behaves_as_its_index_says() {
    for entry in read_csv(&published("scenarios/index.csv")) {
        let [file, base, output] = ["file", "appended_to", "output"]
            .map(|column| published("scenarios").join(&entry[column]));
        let study = Study::new("");
        let mut command = study.prepare_command("ptti -o p -y");
        if !entry["appended_to"].is_empty() {
            command.arg(base).arg("-i");
        }
        let finished = Finished::from(command.arg(file).output().unwrap());
        if entry["check"] == "refuse" {
            finished.assert_refused(&["Python objects"]);
            continue;
        }
        assert_eq!(finished.code, 0, "{}", finished.stderr);
        let ours = table(&study, "p-0.tsv");
        assert!(ours.iter().flatten().all(|value| value.is_finite()));
        match entry["check"].as_str() {
            "tight" => assert_tight(&ours, &output, &STATES),
            "loose" => {
                let (ours, theirs) =
                    (ours.last().unwrap()[11], number(read_csv(&output).last().unwrap(), "M"));
                assert!((ours / theirs - 1.0).abs() < 0.05, "{entry:?}: {ours} against {theirs}");
            }
            _ => {}
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_ode_figures_and_both_grids_match() {
    let (country, town) = (
        "-N 67000000 -IU 100000 --tmax 300 --steps 300",
        "-N 10000 -IU 100 --tmax 600 --steps 600",
    );
    let mut figures = Vec::from(
        ["0", "0.05", "0.2", "0.3"]
            .map(|theta| (format!("fig2_theta{theta}"), format!("eta=0 theta={theta} {country}"))),
    );
    figures.extend(
        ["0", "0.3", "0.4", "0.8"]
            .map(|eta| (format!("fig4_eta{eta}"), format!("eta={eta} {country}"))),
    );
    figures.extend(
        [
            ("fig6_ode", "theta=0.1429"),
            ("fig6_ode_ifr0", "theta=0.1429 ifr=0"),
            ("fig7_ode", "theta=0.02"),
        ]
        .map(|(name, values)| (name.to_owned(), format!("{values} {town}"))),
    );
    figures.push((
        "fig9_ode".to_owned(),
        "theta=0.4 -N 10000 -IU 100 --tmax 120 --steps 120".to_owned(),
    ));
    for (name, flags) in figures {
        let study = with_yaml("");
        ptti(&study, &format!("{PAPER} {flags}"));
        assert_tight(
            &table(&study, "p-0.tsv"),
            &published(&format!("figures/{name}.csv")),
            &[&STATES[..], &["R"]].concat(),
        );
    }
    for (name, other, fixed) in [("fig3_grid", "c", "eta=0"), ("fig5_grid", "eta", "")] {
        let rows = read_csv(&published(&format!("figures/{name}.csv")));
        let list = |column: &str| {
            rows.iter().map(|row| row[column].as_str()).collect::<Vec<_>>().join(", ")
        };
        let study = with_yaml(&format!(
            "parameters: {{theta: [{}], {other}: [{}]}}",
            list("theta"),
            list(other)
        ));
        ptti(&study, &format!("{PAPER} {fixed} {country} --samples 625 --parallel"));
        let ours: Vec<Vec<f64>> = (0..625)
            .map(|sample| vec![30.0, table(&study, &format!("p-{sample}.tsv"))[30][12]])
            .collect();
        assert_tight(&ours, &published(&format!("figures/{name}.csv")), &["R30"]);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_agent_models_match_figures_6_to_9() {
    const SAMPLES: f64 = 150.0;
    type FilesAndTheirRuns = &'static [(&'static str, f64)];
    let figures: [(&str, u32, FilesAndTheirRuns); 4] = [
        ("theta=0.1429 -m SEIRCTABM", 600, &[("fig6_abm", 19.0), ("fig6_abm_independent", 1000.0)]),
        ("theta=0.02 -m SEIRCTABM", 600, &[("fig7_abm", 3.0), ("fig7_abm_independent", 100.0)]),
        ("theta=0.1429 theta0=0.2858 -m SEIRCTABMDet", 600, &[("fig8_abm", 4.0)]),
        ("theta=0.4 theta0=0.4 -m SEIRCTABMDet", 120, &[("fig9_abm", 108.0)]),
    ];
    for (flags, days, references) in figures {
        let study = with_yaml("");
        ptti(
            &study,
            &format!(
                "{PAPER} {flags} -N 10000 -IU 100 --tmax {days} --steps {} --samples {SAMPLES} --parallel -st",
                days + 1
            ),
        );
        let (means, sds) = (table(&study, "p-avg.tsv"), table(&study, "p-std.tsv"));
        for &(name, runs) in references {
            let rows = read_csv(&published(&format!("figures/{name}.csv")));
            let peak = (0..rows.len())
                .max_by(|&a, &b| {
                    number(&rows[a], "IU_mean").total_cmp(&number(&rows[b], "IU_mean"))
                })
                .unwrap();
            for (state, column, day) in [
                ("SU", 1, rows.len() - 1),
                ("IU", 5, peak),
                ("IU", 5, 10),
                ("SD", 2, 10),
                ("C", 9, 10),
            ] {
                let sd = if runs > SAMPLES {
                    number(&rows[day], &format!("{state}_sd"))
                } else {
                    sds[day][column]
                };
                let (gap, error) = (
                    means[day][column] - number(&rows[day], &format!("{state}_mean")),
                    sd * (1.0 / runs + 1.0 / SAMPLES).sqrt(),
                );
                println!(
                    "{name} {state} day {day}: {:.1}, {:+.1} standard errors",
                    means[day][column],
                    gap / error
                );
                assert!(
                    gap.abs() <= 4.0 * error,
                    "{name} {state} on day {day}: off by {gap} ± {error}"
                );
            }
        }
    }
}
