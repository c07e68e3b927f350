//! `ringfence init`.

use std::path::PathBuf;

use super::console;
use super::shared::DEFAULT_SCENARIO;
use crate::error::{Error, Result, suggest};
use crate::report::folder::{Draft, already_exists};
use crate::scenario::EXAMPLES;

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
    let is_file = arguments.out.extension().is_some_and(|extension| extension == "toml");
    let path = if is_file { arguments.out.clone() } else { arguments.out.join(DEFAULT_SCENARIO) };
    if path.exists() && !arguments.force {
        return Err(already_exists(&path));
    }
    Draft::write(path.clone(), &|out| out.write_all(example.text.as_bytes()))?.publish()?;
    console::tell(&format!(
        "Wrote {0}. Edit it, then enter: ringfence run {0} --out results",
        path.display()
    ));
    Ok(())
}
