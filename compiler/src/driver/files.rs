//! Reads specifications, and writes files whole or not at all.

use super::saved_tuning::SavedTuning;
use crate::source::text::visible;
use crate::source::{Diagnostic, Failure, Meter, Result, Sources, Span, decode, limits};
use crate::syntax::{self, Language, Reading, Reference};
use rustc_hash::FxHashMap;
use specc_runtime::internal::Budget;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use tempfile::NamedTempFile;

/// How often the limits are checked while a pipe is silent.
const POLL: Duration = Duration::from_millis(10);

/// The bytes of the file at `path`. The outer error is a limit.
pub fn read(path: &Path, budget: &Budget) -> Result<io::Result<Vec<u8>>> {
    if path.is_dir() {
        return Ok(Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder")));
    } else if path.is_file() {
        return Ok(bytes(File::open(path)));
    }
    let path = path.to_owned();
    read_stream(|| File::open(path), budget)
}

/// Like [`read`], for something that may keep its reader waiting. No system call can be
/// interrupted portably, so at a limit the thread that reads is left behind.
pub fn read_stream<R: Read>(
    open: impl FnOnce() -> io::Result<R> + Send + 'static,
    budget: &Budget,
) -> Result<io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(bytes(open()))).ok();
    loop {
        match receiver.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => budget.check()?,
            received => return Ok(received.unwrap_or_else(|error| Err(io::Error::other(error)))),
        }
    }
}

fn bytes(reader: io::Result<impl Read>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Adds the specification called `name` to `sources`, with all that it includes.
pub fn add_with_inclusions(
    sources: &mut Sources,
    name: &str,
    bytes: io::Result<Vec<u8>>,
    reading: &Reading,
    budget: &Budget,
) -> Result<()> {
    let bytes = bytes.map_err(|error| {
        let message = match error.kind() {
            io::ErrorKind::IsADirectory => format!("`{name}` is a folder"),
            _ => format!("cannot read `{name}`: {error}"),
        };
        Diagnostic::error(message).help("name a specification, such as `arbiter.slugs`")
    })?;
    sources.add(name, &bytes)?;
    let indices = fs::canonicalize(name).ok().map(|path| (path, 0)).into_iter().collect();
    let meter = &Meter::new(budget);
    let language = reading.language_of(sources, meter);
    let mut loader = Loader { sources, language, meter, indices, open: Vec::new() };
    meter.finish(if reading.signals.is_none() { loader.load_references(0) } else { Ok(()) })?
}

/// The tuning in the file at `path`.
pub fn read_tuning(path: &Path, budget: &Budget) -> Result<SavedTuning> {
    let text = read_text(path, "`specc build --tune --tuning FILE` writes a tuning", budget)?;
    let tuning = SavedTuning::parse(&path.display().to_string(), &text)?;
    Ok(SavedTuning { read_files: vec![path.to_owned()], ..tuning })
}

/// The names and values in the JSON file at `path`.
#[cfg(feature = "library")]
pub fn read_values(path: &Path, budget: &Budget) -> Result<Vec<(String, String)>> {
    let values = specc_runtime::internal::parse_values(read(path, budget)?);
    values.map_err(|cause| Diagnostic::error(format!("{}: {cause}", path.display())).into())
}

/// The text of a file that goes with a specification. If it cannot be read, the error has `help`.
pub fn read_text(path: &Path, help: &str, budget: &Budget) -> Result<String> {
    let name = visible(&path.to_string_lossy());
    let bytes = read(path, budget)?
        .map_err(|error| Diagnostic::error(format!("cannot read `{name}`: {error}")).help(help))?;
    Ok(decode(&name, &bytes)?)
}

/// Follows inclusions, depth first, and reads each file once.
struct Loader<'a> {
    sources: &'a mut Sources,
    language: Language,
    meter: &'a Meter,
    /// The index of each file among the sources, by its canonical path.
    indices: FxHashMap<PathBuf, usize>,
    /// The files on the way here, each with the inclusion that is being followed.
    open: Vec<(usize, Span)>,
}

impl Loader<'_> {
    fn load_references(&mut self, index: usize) -> Result<()> {
        let file = &self.sources.files()[index];
        let folder = Path::new(&file.name).parent().unwrap_or(Path::new("")).to_owned();
        let is_native = self.language == Language::Slugs;
        let mut directives =
            syntax::slugs::directives(file, self.meter).into_iter().filter(|_| is_native);
        if let Some(meant) = directives.find(|directive| folder.join(&directive.path).is_file()) {
            let help = "list the file under [INCLUDE], or write `# include` for a comment";
            let error =
                Diagnostic::error("`#include` is only a comment, and would leave this file out");
            return Err(error.at(meant.span, "").help(help).into());
        }
        for Reference { path, span } in syntax::references(file, self.language, self.meter) {
            self.open.push((index, span));
            let target = self.load(&folder.join(path), span)?;
            self.sources.link(span, target);
            self.open.pop();
        }
        Ok(())
    }

    /// The index of the file at `path`, which the text at `span` names.
    fn load(&mut self, path: &Path, span: Span) -> Result<usize> {
        let name = path.display().to_string();
        let refusal = |message: String| Diagnostic::error(message).at(span, "included here");
        let unreadable = |error: io::Error| {
            refusal(format!("cannot read `{}`: {error}", visible(&name)))
                .help("a path is relative to the file that holds it")
        };
        let canonical = fs::canonicalize(path).map_err(unreadable)?;
        if let Some(&known) = self.indices.get(&canonical) {
            // Spectra's imports only lend names, so a cycle does no harm.
            if self.language == Language::Spectra {
                return Ok(known);
            }
            let Some(start) = self.open.iter().position(|&(index, _)| index == known) else {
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
        let (index, bytes) =
            (self.sources.files().len(), bytes(File::open(path)).map_err(unreadable)?);
        self.sources.add(&name, &bytes).map_err(|error| error.at(span, "included here"))?;
        self.indices.insert(canonical, index);
        self.load_references(index)?;
        Ok(index)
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
