//! Writes a generated folder, and never destroys what specc did not write.
//!
//! A record in the folder lists each file with its digest. Other files, such as `target` and
//! `Cargo.lock`, stay as they are, and a listed file that has been edited stops the write.

use crate::driver::files;
use crate::emit::solver::{Files, digest};
use crate::source::{Diagnostic, Failure, Result};
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

const RECORD: &str = ".specc-files";
const RECORD_HEADER: &str = "# specc record 1: the files that `specc build` wrote and may replace";

/// Whether specc wrote `folder`.
pub fn is_ours(folder: &Path) -> bool {
    recorded(folder).is_some()
}

fn is_vacant(folder: &Path) -> bool {
    fs::read_dir(folder)
        .map_or_else(|_| folder.symlink_metadata().is_err(), |mut entries| entries.next().is_none())
}

/// The digest of each file that specc wrote in `folder`.
fn recorded(folder: &Path) -> Option<BTreeMap<String, String>> {
    let record = fs::read_to_string(folder.join(RECORD)).ok()?;
    let entries =
        record.strip_prefix(RECORD_HEADER)?.lines().filter_map(|line| line.split_once(' '));
    let inside = entries.filter(|(_, path)| {
        Path::new(path).components().all(|part| matches!(part, Component::Normal(_)))
    });
    Some(inside.map(|(digest, path)| (path.to_owned(), digest.to_owned())).collect())
}

/// Checks that writing `files` loses nothing, and returns the files of an earlier write that are
/// now stale.
pub fn check(folder: &Path, files: &Files) -> Result<Vec<String>> {
    let Some(mut old) = recorded(folder).or_else(|| is_vacant(folder).then(BTreeMap::new)) else {
        let error =
            Diagnostic::error(format!("`{}` exists, and specc did not write it", folder.display()));
        return Err(error.help("name a new or empty folder").into());
    };
    let new: BTreeMap<&String, String> =
        files.iter().map(|(path, text)| (path, digest([text.as_bytes()]))).collect();
    for path in old.keys().chain(new.keys().copied()) {
        let found = text_of(&folder.join(path)).map(|text| digest([text.as_bytes()]));
        if found.is_some() && found.as_ref() != old.get(path) && found.as_ref() != new.get(path) {
            let error = Diagnostic::error(format!(
                "`{}` is not as specc wrote it",
                folder.join(path).display()
            ));
            return Err(error
                .help("keep your changes elsewhere and delete the file, or name another folder")
                .into());
        }
    }
    old.retain(|path, _| !new.contains_key(path));
    Ok(old.into_keys().collect())
}

/// The text at `path`, with the line ends that specc writes. Git may have changed them.
fn text_of(path: &Path) -> Option<String> {
    Some(String::from_utf8_lossy(&fs::read(path).ok()?).replace("\r\n", "\n"))
}

/// The files in `folder` that writing `files` would change, remove or record as specc's own,
/// if [`check`] allows it.
pub fn changes(folder: &Path, files: &Files) -> Result<Vec<PathBuf>> {
    let stale = check(folder, files)?;
    let old = recorded(folder).unwrap_or_default();
    let differs = |(path, text): &&(String, String)| {
        text_of(&folder.join(path)).is_some_and(|found| {
            found != *text || old.get(path) != Some(&digest([found.as_bytes()]))
        })
    };
    let changed = files.iter().filter(differs).map(|(path, _)| path);
    Ok(changed.chain(&stale).map(|path| folder.join(path)).collect())
}

pub fn write(folder: &Path, files: &Files) -> Result<()> {
    let stale = check(folder, files)?;
    let listing: String = files
        .iter()
        .map(|(path, text)| format!("{} {path}\n", digest([text.as_bytes()])))
        .collect();
    let files =
        [&files[..], &[(RECORD.to_owned(), format!("{RECORD_HEADER}\n{listing}"))]].concat();
    let written =
        if is_ours(folder) { update(folder, &files, &stale) } else { create(folder, &files) };
    written.map_err(Failure::io("write", folder))
}

/// Writes `files` into `folder` as they come.
pub fn fill(folder: &Path, files: &Files) -> io::Result<()> {
    for (path, text) in files {
        let path = folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
    }
    Ok(())
}

/// Builds the folder under another name, so that it appears whole.
fn create(folder: &Path, files: &Files) -> io::Result<()> {
    let exists = folder.exists();
    let parent = if exists {
        folder
    } else {
        folder.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
    };
    fs::create_dir_all(parent)?;
    let scratch = tempfile::Builder::new().prefix(".specc-").tempdir_in(parent)?;
    let staged = scratch.path().join("crate");
    fill(&staged, files)?;
    if !exists {
        return fs::rename(staged, folder);
    }
    // An empty folder may be a shell's working folder, so it is filled rather than replaced.
    fs::read_dir(staged)?.try_for_each(|entry| {
        entry.and_then(|entry| fs::rename(entry.path(), folder.join(entry.file_name())))
    })
}

/// Stages every changed file before it replaces the first.
fn update(folder: &Path, files: &Files, stale: &[String]) -> io::Result<()> {
    let mut staged = Vec::new();
    for (path, text) in files.iter().map(|(path, text)| (folder.join(path), text)) {
        if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            staged.push((files::stage(&path, text.as_bytes())?, path));
        }
    }
    for (file, path) in staged {
        file.persist(path)?;
    }
    for path in stale.iter().map(|path| folder.join(path)) {
        fs::remove_file(&path).ok();
        // Folders that are now empty go too.
        for parent in path.ancestors().skip(1) {
            if parent == folder || fs::remove_dir(parent).is_err() {
                break;
            }
        }
    }
    Ok(())
}
