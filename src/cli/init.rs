//! `ringfence init`.

use std::path::{Path, PathBuf};

use super::console;
use super::shared::DEFAULT_SCENARIO;
use crate::error::{Error, Result, suggest};
use crate::scenario::EXAMPLES;
use crate::store::draft::{Draft, already_exists};

#[derive(clap::Args)]
pub struct Arguments {
    /// The example to start from
    #[arg(default_value = EXAMPLES[0].name)]
    example: String,
    /// List the examples
    #[arg(long)]
    list: bool,
    /// The .toml file to write, or a folder for scenario.toml; - prints the example
    #[arg(long, value_name = "PATH", default_value = DEFAULT_SCENARIO)]
    out: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    if arguments.list {
        let lines: Vec<String> = EXAMPLES
            .iter()
            .map(|example| format!("{:<26}{}", example.name, example.title()))
            .collect();
        return console::print(&lines.join("\n"));
    }
    let wanted = arguments.example.trim_end_matches(".toml");
    let example = EXAMPLES.iter().find(|example| example.name == wanted).ok_or_else(|| {
        Error::input(format!("there is no example `{wanted}`"))
            .remedy(suggest(wanted, EXAMPLES.iter().map(|example| example.name)))
    })?;
    if arguments.out.as_os_str() == "-" {
        return console::print(example.text.trim_end());
    }
    write_scenario(&arguments.out, example.text, arguments.force)
}

/// `place` is a .toml file, or a folder for the default name.
pub fn write_scenario(place: &Path, text: &str, force: bool) -> Result<()> {
    let is_file = place.extension().is_some_and(|extension| extension == "toml");
    let path = if is_file { place.to_owned() } else { place.join(DEFAULT_SCENARIO) };
    if path.exists() && !force {
        return Err(already_exists(&path));
    }
    Draft::write(path.clone(), &|out| out.write_all(text.as_bytes()))?.publish()?;
    console::tell(&format!(
        "Wrote {0}. To run it, enter: ringfence run {0} --out results",
        path.display()
    ));
    Ok(())
}
