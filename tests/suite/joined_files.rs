//! People files, matrices and several layers: read alike, checked against each other, and shown.

use crate::contact_files::workbook;
use crate::support::*;

const SURE: &str = "
days = 20
runs = 40
population.initial_infectious = 1
disease = { transmission = 1, latent_days = 1, infectious_days = 5 }
contacts.c = { kind = 'file', path = 'c.csv' }
policies.p = {}";

fn infected(study: Study) -> Vec<f64> {
    runs(&study.run(), "p", "infected")
}

fn warnings(study: Study) -> String {
    study.run().warnings().join("\n")
}

fn refusal(study: Study) -> String {
    study.try_run().unwrap_err().to_string()
}

#[test]
fn a_stay_counts_on_every_day_that_it_covers() {
    let stays: String =
        (1..=6).map(|n| format!("p{n},east,2024-03-01 08:00,2024-03-20 18:00\n")).collect();
    let study = Study::new(SURE).with_file("c.csv", format!("person,place,start,end\n{stays}"));
    assert_all(
        &infected(study.set("population={ initial_exposed = 1 }; disease.latent_days=2")),
        6.0,
    );
}

fn school(people: impl AsRef<[u8]>) -> Study {
    Study::new(SURE).with_file("c.csv", "a,b\n1,2\n2,3\n1,3\n").with_file("p.csv", people).set(
        "population.people=p.csv; population.group_by=class; groups={ loner.susceptibility = 0, social = {} }",
    )
}

const PEOPLE: &str = "pupil,class\n4,loner\n5,loner\n6,loner\n1,social\n2,social\n3,social\n";

#[test]
fn a_people_file_takes_every_form_that_a_contact_file_does() {
    let badged = "pupil,class,badge_id\n4,loner,1\n5,loner,2\n6,loner,3\n1,social,4\n2,social,5\n3,social,6\n";
    let numbered: String = PEOPLE
        .lines()
        .skip(1)
        .zip(1..)
        .map(|(row, n)| format!("\"{n}\" {}\n", row.replace(',', " ")))
        .collect();
    let forms = [
        PEOPLE.to_uppercase(),
        format!("sep=;\nThe roll\n\n{}Total;6\n", PEOPLE.replace(',', ";")),
        PEOPLE.replace(",l", ".0,l"),
        format!("\"pupil\" \"class\"\n{numbered}"),
        badged.to_owned(),
        format!("School,School\n{PEOPLE}Number of pupils,6\nEnd of report,\n"),
        format!(
            "#,{}",
            PEOPLE.replace(",loner\n", ",loner\n9,").replace("class\n", "class\n9,").replacen(
                ",social\n",
                ",social\n9,",
                2
            )
        ),
    ];
    let clean = infected(school(PEOPLE));
    for form in forms {
        assert_eq!(infected(school(&form)), clean, "{form}");
    }
    assert_mentions(&warnings(school(badged)), &["population.id_column = \"badge_id\""]);
    let unsure = || school(badged.replace("pupil", "nr"));
    assert_mentions(&refusal(unsure()), &["population.id_column = \"nr\""]);
    assert_eq!(infected(unsure().set("population.id_column=nr")), clean);
    let sheets = || school(workbook(&[("old", badged), ("new", PEOPLE)]));
    assert_mentions(&refusal(sheets()), &["population.sheet = "]);
    assert_eq!(infected(sheets().set("population.sheet=New")), clean);
}

#[test]
fn a_placeholder_is_no_class_and_a_crowded_one_is_announced() {
    let town = |none: &str| {
        let class =
            |id: u32| if id.is_multiple_of(4) { (id / 20).to_string() } else { none.to_owned() };
        let people: String = (0..80).map(|id| format!("{id},{}\n", class(id))).collect();
        Study::new(SURE).with_file("p.csv", format!("id,class\n{people}")).set(
            "population.people=p.csv; contacts.c={ kind = 'fixed-groups', attribute = 'class' }",
        )
    };
    for none in ["-1", "-9.0", "None", "-", "#N/A"] {
        assert_eq!(infected(town(none)), infected(town("")), "{none}");
    }
    assert_mentions(&warnings(town("999")), &["60 of the 80 people have the class `999`"]);
    assert_eq!(warnings(town("")), "");
}

#[test]
fn a_network_names_its_people_as_the_other_files_do() {
    let node = |(n, name)| format!(r#"<node id="n{n}"><data key="v">{name}</data></node>"#);
    let nodes: String = ["cem", "ana", "ben"].into_iter().enumerate().map(node).collect();
    let network = format!(
        r#"<graphml><key id="v" for="node" attr.name="name"/><graph>{nodes}<edge source="n0" target="n1"/></graph></graphml>"#
    );
    let study = |other: &str| {
        Study::new(SURE)
            .with_file("c.csv", &network)
            .with_file("d.csv", other)
            .set("contacts.d={ kind = 'file', path = 'd.csv' }")
    };
    for other in ["from,to\nana,ben\n", "from,to\nn1,n2\n"] {
        assert_all(&infected(study(other)), 3.0);
    }
    for people in ["id\nana\nben\ncem\n", "id\nn0\nn1\nn2\n"] {
        let listed = Study::new(SURE).with_file("c.csv", &network).with_file("p.csv", people);
        assert!(listed.set("population.people=p.csv").try_run().is_ok());
    }
    assert_mentions(
        &warnings(study("from,to\n007,008\n")),
        &["d.csv shares only 0 of its 2 ids with c.csv"],
    );
}

fn ages(matrix: impl AsRef<[u8]>) -> Study {
    Study::new(SURE).with_file("m.csv", matrix).set(
        "runs=4; disease.transmission=0.03; population.initial_infectious=20; contacts.c={ kind = 'matrix', path = 'm.csv' }; groups={ '65+'.size = 1000, '20-64'.size = 3000, '0-19'.size = 1000 }",
    )
}

const RATES: &str = ",0-19,20-64,65+\n0-19,9,3,0.5\n20-64,1,7,1\n65+,0.5,3,2\n";

#[test]
fn a_matrix_is_read_as_it_is_published() {
    let cells = [("0-19", [9.0, 3.0, 0.5]), ("20-64", [1.0, 7.0, 1.0]), ("65+", [0.5, 3.0, 2.0])];
    let pairs = cells.iter().flat_map(|(from, rates)| {
        cells.iter().zip(rates).map(move |((to, _), rate)| format!("UK,{to},{from},{rate}\n"))
    });
    let forms = [
        RATES.replace("0-19", "\"[0,20)\"").replace("20-64", "\"[20,65)\""),
        format!("Daily contacts by age\n\n{RATES}Total,10.5,13,3.5\n"),
        format!("country,contact_age,participant_age,contacts\n{}", pairs.collect::<String>()),
    ];
    let clean = infected(ages(RATES));
    for form in forms {
        assert_eq!(infected(ages(&form)), clean, "{form}");
    }
    let transposed = ",0-19,20-64,65+\n0-19,9,1,0.5\n20-64,3,7,3\n65+,0.5,1,2\n";
    assert_mentions(
        &warnings(ages(transposed)),
        &["looks transposed", "contacts.c.transpose = true"],
    );
    assert_eq!(infected(ages(transposed).set("contacts.c.transpose=true")), clean);
    assert_eq!(warnings(ages(RATES)), "");
    let sheets = ages(workbook(&[("North", transposed), ("South", RATES)]));
    assert_eq!(infected(sheets.set("contacts.c.sheet=South")), clean);
}

#[test]
fn finer_age_bands_are_merged_by_their_populations() {
    // A quarter of the first row and three quarters of the second, with two columns added up, give RATES.
    let finer = ",0-9,10-19,20-64,65+\n0-9,10,2,6,2\n10-19,1,7,2,0\n20-64,0.25,0.75,7,1\n65+,0.25,0.25,3,2\n";
    let clean = infected(ages(RATES));
    let populations = "contacts.c.populations=[250, 750, 3000, 1000]";
    assert_eq!(infected(ages(finer).set(populations)), clean);
    let sizes = ["population", "1", "3", "12", "4"];
    let with_sizes: String =
        finer.lines().zip(sizes).map(|(row, size)| format!("{row},{size}\n")).collect();
    assert_eq!(infected(ages(with_sizes)), clean);
    assert_mentions(&warnings(ages(finer)), &["equally many people", "`populations`"]);

    let age =
        |id: usize| [5, 15, 15, 15].get(id % 20).unwrap_or(if id % 20 < 16 { &40 } else { &70 });
    let people: String = (0..2000).map(|id| format!("{id},{}\n", age(id))).collect();
    let listed = |matrix| {
        ages(matrix).with_file("p.csv", format!("id,age\n{people}")).set("population.people=p.csv; population.group_by=age; groups={ '65+' = {}, '20-64' = {}, '0-19' = {} }")
    };
    assert_eq!(infected(listed(finer)), infected(listed(RATES)));

    let unlabelled = || ages("1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1\n".repeat(16));
    assert_mentions(&refusal(unlabelled()), &["band_years = 5"]);
    assert_eq!(
        infected(unlabelled().set("contacts.c.band_years=5")),
        infected(ages("3,9,4\n".repeat(3)))
    );
}

#[test]
fn every_run_says_how_each_file_was_read_and_the_report_repeats_it() {
    let study = Study::new(SURE).with_file(
        "c.csv",
        "date,a,b,room\n2024-05-01,x,y,1\n2024-05-03,y,z,1\n2024-05-03,z,z,1\n",
    );
    let line = "Read c.csv (timed contacts): 3 people, 2 pairs, 3 days. Rows dropped: self-contacts: 1. Columns not used: room.";
    let done = study.command("run --json --out first");
    assert_mentions(&done.stderr, &[line]);
    assert_eq!(done.json()["readings"][0], line);
    assert_eq!(study.command("reprice first --out second --json").json()["readings"][0], line);
    assert_mentions(&study.read("second/report.html"), &[line]);
}

#[test]
fn nobody_in_a_people_file_is_taken_for_a_title_or_a_total() {
    let files = [
        "ana,teacher\nben,teacher\ncem,student\ndee,pupil\n",
        "id,class\nana,1\nben,1\ncem,2\nSum,2\n",
        "id,class\nana,1\nben,1\nStaff: 4,\nMrs Jane van der Berg,\n",
    ];
    for people in files {
        let study = Study::new(SURE)
            .with_file("p.csv", people)
            .set("population.people=p.csv; contacts.c={ kind = 'fixed-groups', size = 4 }");
        assert_all(&infected(study), 4.0);
    }
}

#[test]
fn numbers_that_label_a_matrix_are_names_or_a_count_but_never_ages() {
    let numbered = |matrix: &str| ages(matrix).set("groups={ 2.size = 2500, 1.size = 2500 }");
    assert_eq!(infected(numbered(",1,2\n1,9,1\n2,1,2\n")), infected(numbered("2,1\n1,9\n")));
    let rates = [9.0, 3.0, 0.5, 1.0, 7.0, 1.0, 0.5, 3.0, 2.0];
    let melted: String =
        (0..9).map(|cell| format!("{},{},{}\n", cell / 3 + 1, cell % 3 + 1, rates[cell])).collect();
    assert_eq!(
        infected(ages(format!("Var1,Var2,value\n{melted}"))),
        infected(ages("9,3,0.5\n1,7,1\n0.5,3,2\n"))
    );
}
