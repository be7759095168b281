//! Reads specifications, and writes files whole or not at all.

use super::saved_tuning::SavedTuning;
use crate::source::text::visible;
use crate::source::{Diagnostic, Failure, Result, Sources, Span, decode, limits};
use crate::syntax::{self, Language, Reading, Reference};
use rustc_hash::FxHashMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Adds the file at `path` to `sources`, with all that it includes.
pub fn read_source(sources: &mut Sources, path: &Path, reading: &Reading) -> Result<()> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Diagnostic::error(format!("`{name}` is a folder"))
            .help("name a specification, such as `arbiter.slugs`")
            .into());
    }
    read_from(sources, &name, File::open(path), reading)
}

/// Like [`read_source`], for a text whose inclusions are relative to the folder in `name`.
pub fn read_from(
    sources: &mut Sources,
    name: &str,
    reader: io::Result<impl Read>,
    reading: &Reading,
) -> Result<()> {
    let bytes = bytes(reader).map_err(|error| {
        Diagnostic::error(format!("cannot read `{name}`: {error}"))
            .help("name a specification, such as `arbiter.slugs`")
    })?;
    sources.add(name, &bytes)?;
    let places = fs::canonicalize(name).ok().map(|path| (path, 0)).into_iter().collect();
    Loader { sources, reading, places, open: Vec::new() }.load_references(0)
}

/// The tuning in the file at `path`.
pub fn read_tuning(path: &Path) -> Result<SavedTuning> {
    let text = read_text(path, "`specc build --tune --tuning FILE` writes a tuning")?;
    SavedTuning::parse(&path.display().to_string(), &text)
}

/// The text of a file that goes with a specification. If it cannot be read, the error has `help`.
pub fn read_text(path: &Path, help: &str) -> Result<String> {
    let name = visible(&path.to_string_lossy());
    let bytes = bytes(File::open(path))
        .map_err(|error| Diagnostic::error(format!("cannot read `{name}`: {error}")).help(help))?;
    Ok(decode(&name, &bytes)?)
}

fn bytes(reader: io::Result<impl Read>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Follows inclusions, depth first, and reads each file once.
struct Loader<'a> {
    sources: &'a mut Sources,
    reading: &'a Reading,
    /// The place of each file among the sources, by its canonical path.
    places: FxHashMap<PathBuf, usize>,
    /// The files on the way here, each with the inclusion that is being followed.
    open: Vec<(usize, Span)>,
}

impl Loader<'_> {
    fn load_references(&mut self, place: usize) -> Result<()> {
        let file = &self.sources.files()[place];
        let folder = Path::new(&file.name).parent().unwrap_or(Path::new("")).to_owned();
        let is_native = self.reading.language_of(self.sources) == Language::Slugs;
        let mut directives = syntax::slugs::directives(file).into_iter().filter(|_| is_native);
        if let Some(meant) = directives.find(|directive| folder.join(&directive.path).is_file()) {
            let help = "list the file under [INCLUDE], or write `# include` for a comment";
            let error =
                Diagnostic::error("`#include` is only a comment, and would leave this file out");
            return Err(error.at(meant.span, "").help(help).into());
        }
        for Reference { path, span } in syntax::references(self.sources, file, self.reading) {
            self.open.push((place, span));
            let target = self.load(&folder.join(path), span)?;
            self.sources.link(span, target);
            self.open.pop();
        }
        Ok(())
    }

    /// The place of the file at `path`, which the text at `span` names.
    fn load(&mut self, path: &Path, span: Span) -> Result<usize> {
        let name = path.display().to_string();
        let refusal = |message: String| Diagnostic::error(message).at(span, "included here");
        let unreadable = |error: io::Error| {
            refusal(format!("cannot read `{}`: {error}", visible(&name)))
                .help("a path is relative to the file that holds it")
        };
        let canonical = fs::canonicalize(path).map_err(unreadable)?;
        if let Some(&known) = self.places.get(&canonical) {
            // Spectra's imports only lend names, so a cycle does no harm.
            if self.reading.language_of(self.sources) == Language::Spectra {
                return Ok(known);
            }
            let Some(start) = self.open.iter().position(|&(place, _)| place == known) else {
                return Ok(known);
            };
            let mut error = refusal(format!("`{}` includes itself", visible(&name)));
            for &(_, earlier) in &self.open[start..self.open.len() - 1] {
                error = error.at(earlier, "by way of this");
            }
            return Err(error.help("move what both need into a third file").into());
        }
        // A pipe or a device might never end.
        if !canonical.is_file() {
            return Err(refusal(format!("`{}` is not a plain file", visible(&name))).into());
        }
        if self.sources.files().len() == limits::FILES {
            return Err(refusal(format!(
                "the specification has more than {} files",
                limits::FILES
            ))
            .into());
        }
        let (place, bytes) =
            (self.sources.files().len(), bytes(File::open(path)).map_err(unreadable)?);
        self.sources.add(&name, &bytes).map_err(|error| error.at(span, "included here"))?;
        self.places.insert(canonical, place);
        self.load_references(place)?;
        Ok(place)
    }
}

/// A finished temporary file beside `path`, ready to take its place.
pub fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new()
        .prefix(".specc-")
        .make_in(folder, |path| File::create_new(path))?;
    if let Ok(metadata) = fs::metadata(path) {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    Ok(file)
}

/// Makes `path` hold `bytes`. A file that holds them already is left alone.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = match fs::metadata(path) {
        // A device or a pipe cannot be replaced.
        Ok(metadata) if !metadata.is_file() => fs::write(path, bytes),
        Ok(_) if fs::read(path).is_ok_and(|old| old == bytes) => Ok(()),
        _ => {
            let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
            stage(&target, bytes)
                .and_then(|file| file.persist(&target).map(drop).map_err(io::Error::from))
        }
    };
    written.map_err(Failure::io("write", path))
}
