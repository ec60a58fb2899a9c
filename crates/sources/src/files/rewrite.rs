//! Gives a file new contents, and changes nothing else about it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;

/// The contents go to a draft first, so that a full disk or a quota shows before the file is touched.
pub fn rewrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut file = File::options().read(true).write(true).open(&path)?;
    let mut draft = NamedTempFile::new_in(path.parent().unwrap_or(&path)).or_else(|_| NamedTempFile::new())?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    if make_alike(draft.as_file(), &file).unwrap_or(false) && fs::rename(draft.path(), &path).is_ok() {
        return Ok(());
    }
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    let Err(error) = overwrite(&mut file, bytes) else { return Ok(()) };
    if overwrite(&mut file, &old).is_ok() {
        return Err(error);
    }
    let (_, kept) = draft.keep()?;
    Err(io::Error::new(
        error.kind(),
        format!("{error}; it may be damaged, and its whole text is in {}", kept.display()),
    ))
}

/// It never truncates first, so putting back the old contents needs no new space.
fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Says whether `draft` can now take the place of `file` unnoticed. Hard links and extended attributes, such as an
/// access list, would not follow.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn make_alike(draft: &File, file: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let has_attributes = |file| rustix::fs::flistxattr(file, &mut [0_u8; 0]).is_ok_and(|length| length > 0);
    let metadata = file.metadata()?;
    if metadata.nlink() > 1 || has_attributes(file) || has_attributes(draft) {
        return Ok(false);
    }
    fchown(draft, Some(metadata.uid()), Some(metadata.gid()))?;
    draft.set_permissions(metadata.permissions())?;
    Ok(true)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn make_alike(_: &File, _: &File) -> io::Result<bool> {
    Ok(false)
}
