//! Classes that a contact file names beside its people.

use crate::support::*;

/// Twelve people in a ring, in three classes of four.
fn ring(row: impl Fn(usize, usize) -> String) -> String {
    String::from_iter((0..3).flat_map(|_| 0..12).map(|one| row(one, (one + 1) % 12) + "\n"))
}

fn offered(text: &str) -> serde_json::Value {
    Study::new("").with_file("c.txt", text).command("inspect c.txt --json").json()["classes"]["columns"].take()
}

#[test]
fn columns_that_follow_their_people_are_offered_and_no_others() {
    let badges = |last: &dyn Fn(usize) -> String| {
        String::from_iter((0..48).map(|row| {
            format!("{} {} {} {}\n", 20 * row + 2000, row % 12, (row + 1) % 12, last(row))
        }))
    };
    assert_eq!(
        offered(&badges(&|row| format!("C{} C{}", row % 12 / 4, (row + 1) % 12 / 4))),
        "4, 5"
    );
    assert!(offered(&badges(&|row| format!("C{} C{}", row % 5, row % 7))).is_null());
    assert!(offered(&badges(&|row| if row % 2 == 0 { "F M" } else { "M F" }.to_owned())).is_null());
    assert_eq!(
        offered(&format!("a,b,Ward\n{}", ring(|a, b| format!("p{a},p{b},W{}", a / 4)))),
        "Ward"
    );
    assert!(
        offered(&format!(
            "a,b,role_a,role_b\n{}",
            ring(|a, b| format!("p{a},p{b},R{},R{}", a / 4, b / 4))
        ))
        .is_null()
    );
    let rooms = ring(|a, b| format!("p{a},p{b},{}", ["hall", "yard", "canteen"][a % 3]));
    assert!(offered(&format!("a,b,room\n{rooms}")).is_null(), "where they met is no class");
    let swapped = ring(|a, b| format!("p{a},p{b},C{},C{}", b / 4, a / 4));
    assert_eq!(offered(&format!("a,b,class_b,class_a\n{swapped}")), "class_a, class_b");
    let role = |person: usize| ["NUR", "PAT", "MED"][person % 12 / 4];
    assert!(offered(&badges(&|row| format!("{} {}", role(row), role(row + 1)))).is_null());
}

#[test]
fn they_become_classes_that_can_be_shut() {
    let study = Study::new(
        "days = 4
runs = 5
population.initial_infectious = 1
disease = { transmission = 0, latent_days = 0, infectious_days = 2, symptomatic = 1, presymptomatic_days = 0 }
contacts.met = { kind = 'file', path = 'c.csv', class_columns = 'class_a, class_b' }
contacts.class = { kind = 'fixed-groups', attribute = 'class' }
policies.p = { self_report = {}, closure.layer = 'class' }",
    )
    .with_file("c.csv", format!("a,b,class_a,class_b\n{}", ring(|a, b| format!("p{a},p{b},C{},C{}", a / 4, b / 4))));
    assert_all(&runs(&study.run(), "p", "traced"), 3.0);
    assert_mentions(&study.ask("run").stderr, &["3 classes", "Columns not used: none"]);
    let study = study.set("contacts.met.class_columns=class_b, class_a");
    assert_mentions(&study.ask("run").stderr, &["more than one class"]);
    study
        .set("contacts.met.class_columns=clas_a")
        .ask("run")
        .assert_refused(&["did you mean `class_a`?"]);
}
