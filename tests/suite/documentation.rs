//! The commands that the docs show do work.

use crate::support::*;

/// Splits at spaces, keeping what is in single quotes together.
fn words(line: &str) -> Vec<String> {
    let split = |(index, part): (usize, &str)| {
        if index % 2 == 1 {
            vec![part.to_owned()]
        } else {
            part.split_whitespace().map(str::to_owned).collect()
        }
    };
    line.split('\'').enumerate().flat_map(split).collect()
}

#[test]
fn every_command_in_the_docs_succeeds() {
    let mut pages: Vec<_> = std::fs::read_dir(format!("{ROOT}/docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    pages.push(format!("{ROOT}/README.md").into());
    let mut commands = 0;
    for page in
        pages.iter().filter(|path| path.extension().is_some_and(|extension| extension == "md"))
    {
        let study = Study::new("");
        std::fs::remove_file(study.path("scenario.toml")).unwrap();
        let text = std::fs::read_to_string(page).unwrap().replace("\r\n", "\n");
        let mut printed = String::new();
        for block in text.split("```").skip(1).step_by(2) {
            // A block that opens with "LANGUAGE file=NAME" is a file for the commands after it.
            let (opening, body) = block.split_once('\n').unwrap();
            if let Some((_, name)) = opening.split_once(" file=") {
                std::fs::write(study.path(name), body).unwrap();
            }
            // One that opens with "text output" quotes the last command before it.
            for line in body.lines().filter(|line| opening == "text output" && *line != "...") {
                assert!(printed.contains(line), "{}: {line}\n{printed}", page.display());
            }
            let lines = body
                .replace("\\\n", " ")
                .replace("cargo run --", "ringfence")
                .replace(" examples/", &format!(" {ROOT}/examples/"));
            for line in lines
                .lines()
                .filter(|_| opening == "sh")
                .filter_map(|line| line.strip_prefix("ringfence "))
            {
                let arguments = words(line.split(" #").next().unwrap());
                let finished =
                    Finished::from(study.prepare_command("").args(arguments).output().unwrap());
                assert_eq!(finished.code, 0, "{}: {line}\n{}", page.display(), finished.stderr);
                (commands, printed) = (commands + 1, finished.stdout);
            }
        }
    }
    assert!(commands >= 5);
}
