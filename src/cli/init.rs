//! `ringfence init`.

use std::path::{Path, PathBuf};

use jiff::civil::Date;

use super::console;
use super::shared::DEFAULT_SCENARIO;
use crate::error::{Error, Result, printable, suggest};
use crate::guide::{self, Answers, Cases, ContactFile, PLACES};
use crate::scenario::{DISEASE_NAMES, EXAMPLES};
use crate::store::draft::{Draft, already_exists};

#[derive(clap::Args)]
pub struct Arguments {
    /// The example to start from
    #[arg(default_value = EXAMPLES[0].name, conflicts_with = "Questions")]
    example: String,
    /// List the examples
    #[arg(long)]
    list: bool,
    /// The .toml file to write, or a folder for scenario.toml; - prints the scenario
    #[arg(long, value_name = "PATH", default_value = DEFAULT_SCENARIO)]
    out: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    /// Run it too, and show the finding
    #[arg(long)]
    run: bool,
    #[command(flatten)]
    questions: Questions,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Your own outbreak, in place of an example")]
struct Questions {
    #[arg(long, help = settings())]
    setting: Option<String>,
    #[arg(long, help = diseases())]
    disease: Option<String>,
    /// How many there are; in a care home, the residents
    #[arg(long, value_name = "NUMBER")]
    people: Option<String>,
    /// A care home's staff; three for every four residents if left out
    #[arg(long, value_name = "NUMBER")]
    staff: Option<String>,
    /// Such as 88%. For measles, mumps and chickenpox, count those who have had it too. Leave it out if you do not know
    #[arg(long, value_name = "SHARE")]
    vaccinated: Option<String>,
    /// The new cases on each of the last days, oldest first, such as 1,0,2; or a file. Leave it out if there are none
    #[arg(long, value_name = "COUNTS", allow_hyphen_values = true)]
    cases: Option<String>,
    /// The date of the last count, such as 2026-09-07; the computer's date if left out
    #[arg(long, value_name = "DATE")]
    today: Option<Date>,
    /// Your own file of who meets whom, with any classes or wards that it names
    #[arg(long, value_name = "FILE")]
    contacts: Option<PathBuf>,
    /// Leave its classes aside
    #[arg(long, requires = "contacts")]
    no_classes: bool,
}

fn settings() -> String {
    Vec::from_iter(PLACES.iter().map(|place| place.name)).join(", ")
}

fn diseases() -> String {
    DISEASE_NAMES.join(", ")
}

/// Gives the scenario's path, if it is to be run.
pub fn execute(arguments: &Arguments) -> Result<Option<PathBuf>> {
    if arguments.list {
        let lines: Vec<String> = EXAMPLES
            .iter()
            .map(|example| format!("{:<26}{}", example.name, example.title()))
            .collect();
        return console::print(&lines.join("\n")).map(|()| None);
    }
    let is_printed = arguments.out.as_os_str() == "-";
    if is_printed && arguments.run {
        return Err(Error::input("--run needs a file to run").at("--out -").remedy("name one"));
    }
    let path = path_in(if is_printed { Path::new("") } else { &arguments.out });
    let text = if arguments.questions == Questions::default() {
        example(&arguments.example)?.to_owned()
    } else {
        arguments.questions.scenario(path.parent().unwrap_or(Path::new("")))?
    };
    if is_printed {
        return console::print(text.trim_end()).map(|()| None);
    }
    if arguments.run {
        save(&path, &text, arguments.force)?;
        console::tell(&format!(
            "Wrote {0}. For a report to hand over, enter: ringfence run {0} --out results",
            path.display()
        ));
    } else {
        write_scenario(&path, &text, arguments.force)?;
    }
    Ok(arguments.run.then_some(path))
}

fn example(name: &str) -> Result<&'static str> {
    let wanted = name.trim_end_matches(".toml");
    let example = EXAMPLES.iter().find(|example| example.name == wanted).ok_or_else(|| {
        Error::input(format!("there is no example `{wanted}`"))
            .remedy(suggest(wanted, EXAMPLES.iter().map(|example| example.name)))
    })?;
    Ok(example.text)
}

impl Questions {
    /// `folder` is where it will be written.
    fn scenario(&self, folder: &Path) -> Result<String> {
        let needed = |answer: &Option<String>, flag: &str, choices: String| {
            let missing = || {
                Error::input(format!("{flag} is missing"))
                    .remedy(format!("add it, with one of: {choices}"))
            };
            answer.clone().ok_or_else(missing)
        };
        // A scenario's paths are relative to its own folder.
        let contacts = self.contacts.as_ref().map(|path| {
            let is_here = folder.as_os_str().is_empty();
            let whole = std::path::absolute(path).ok().filter(|_| !is_here);
            ContactFile {
                path: whole.as_ref().unwrap_or(path).display().to_string(),
                uses_classes: !self.no_classes,
            }
        });
        let typed = self.cases.clone().unwrap_or_default();
        let is_a_path = !typed.contains('\n')
            && typed.contains(['.', '/', '\\'])
            && typed.contains(char::is_alphabetic);
        let answers = Answers {
            setting: needed(&self.setting, "--setting", settings())?,
            disease: needed(&self.disease, "--disease", diseases())?,
            people: self.people.clone(),
            staff: self.staff.clone(),
            vaccinated: self.vaccinated.clone(),
            cases: match is_a_path || (typed.parse::<u32>().is_err() && Path::new(&typed).exists())
            {
                true => Cases::File(PathBuf::from(&typed), typed),
                false => Cases::Typed(typed),
            },
            contacts,
            today: self.today.unwrap_or_else(|| jiff::ZonedDateTime::now().date()),
        };
        let guided = guide::write(&answers, folder)?;
        guided.notes.iter().chain(&guided.notice).for_each(|line| console::tell(&printable(line)));
        Ok(guided.scenario)
    }
}

/// `place` is a .toml file, or a folder for the default name.
fn path_in(place: &Path) -> PathBuf {
    let is_file = place.extension().is_some_and(|extension| extension == "toml");
    if is_file { place.to_owned() } else { place.join(DEFAULT_SCENARIO) }
}

fn save(path: &Path, text: &str, force: bool) -> Result<()> {
    if path.exists() && !force {
        return Err(already_exists(path));
    }
    Draft::write(path.to_owned(), &|out| out.write_all(text.as_bytes()))?.publish().map(drop)
}

pub fn write_scenario(place: &Path, text: &str, force: bool) -> Result<()> {
    let path = path_in(place);
    save(&path, text, force)?;
    console::tell(&format!(
        "Wrote {0}. To run it, enter: ringfence run {0} --out results",
        path.display()
    ));
    Ok(())
}
