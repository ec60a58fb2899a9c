//! `fungi-verify fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use fungi_driver::Report;
use fungi_frontend::FileId;
use fungi_sources::workers::on_large_stack;
use fungi_sources::{Original, files_named, read_original};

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

/// A reader sees the old file or the new one, and a failure leaves the old one.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let permissions = path.metadata()?.permissions();
    if permissions.readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    file.write_all(bytes)?;
    file.as_file().set_permissions(permissions)?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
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
        Ok((_, formatted)) => replace(path, &encoding.encode(&formatted))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?,
    }
    Ok(true)
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Trouble> {
    let mut is_formatted = true;
    for path in files_named(&arguments.paths)? {
        is_formatted &= format_one(&path, arguments.check)?;
    }
    Ok(if is_formatted { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
