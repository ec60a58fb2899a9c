//! `fungi-verify fmt`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use fungi_audit::dump::lemmas_in;
use fungi_driver::Report;
use fungi_frontend::FileId;
use fungi_sources::workers::on_large_stack;
use fungi_sources::{Original, files_named, read_original, rewrite};

use super::{Trouble, output};

#[derive(Args)]
pub struct Arguments {
    /// Source files, folders to search for .fgi files, or - to format standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that are not formatted, and fail if there are any
    #[arg(long)]
    check: bool,
}

/// Says whether the file is in the standard layout now.
fn format_one(path: &Path, is_check: bool) -> Result<bool, Trouble> {
    let Original { decoded, encoding } = read_original(path)?;
    let formatted = decoded.map_err(|file| Report::of_undecodable(&file)).and_then(|source| {
        let formatted = on_large_stack(|| fungi_frontend::format(FileId(0), &source.text));
        formatted.map_err(|errors| Report::of_errors(&source, errors)).map(|formatted| (source, formatted))
    });
    match formatted {
        Err(report) => {
            output::diagnostics(&report.rendered(output::diagnostic_style()));
            return Ok(false);
        }
        Ok((source, formatted)) if is_check && *source.text != formatted => {
            output::result(&format!("{}\n", source.name))?;
            return Ok(false);
        }
        Ok(_) if is_check => {}
        Ok((_, formatted)) if path.as_os_str() == "-" => output::result(&formatted)?,
        Ok((source, formatted)) if *source.text == formatted => {}
        Ok((_, formatted)) => rewrite(path, &encoding.encode(&formatted))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?,
    }
    Ok(true)
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Trouble> {
    let status = |found: Result<PathBuf, _>| {
        let outcome = found.map_err(Trouble::from).and_then(|path| format_one(&path, arguments.check));
        outcome.map_or_else(Trouble::report, |is_formatted| u8::from(!is_formatted))
    };
    Ok(files_named(&arguments.paths, lemmas_in).into_iter().map(status).max().unwrap_or(0).into())
}
