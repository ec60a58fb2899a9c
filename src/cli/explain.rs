//! `fungi-verify explain`, which prints a section of the manual's page on errors.

use std::process::ExitCode;

use clap::Args;
use clap::builder::PossibleValuesParser;
use fungi_frontend::Code;

use super::{Trouble, output};

const MANUAL: &str = include_str!("../../docs/errors.md");

#[derive(Args)]
pub struct Arguments {
    /// The code of an error, such as name-clash
    #[arg(value_parser = PossibleValuesParser::new(Code::ALL.iter().map(|code| code.as_str())), hide_possible_values = true)]
    code: Option<String>,
}

fn section(code: &str) -> impl Iterator<Item = &'static str> {
    let heading = format!("## `{code}`");
    let lines = MANUAL.lines().skip_while(move |line| *line != heading).skip(1);
    lines.take_while(|line| !line.starts_with("## ")).skip_while(|line| line.is_empty())
}

/// The section with its examples indented instead of fenced.
fn explanation(code: &str) -> String {
    let mut text = format!("{code}\n\n");
    let mut is_example = false;
    for line in section(code) {
        if line.starts_with("```") {
            is_example = !is_example;
        } else {
            text.extend([if is_example && !line.is_empty() { "    " } else { "" }, line, "\n"]);
        }
    }
    format!("{}\n", text.trim_end())
}

/// A code's one-line summary, and its whole explanation.
pub fn describe(code: Code) -> (String, String) {
    (section(code.as_str()).next().unwrap_or_default().to_owned(), explanation(code.as_str()))
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Trouble> {
    let overview =
        |code: &Code| format!("{:16} {}\n", code.as_str(), section(code.as_str()).next().unwrap_or_default());
    output::result(&arguments.code.as_deref().map_or_else(|| Code::ALL.iter().map(overview).collect(), explanation))?;
    Ok(ExitCode::SUCCESS)
}
