//! A controller in C is a source file with its header beside it, or else a header alone.

use crate::driver::files;
use crate::emit::controller::Software;
use crate::source::text::visible;
use crate::source::{Diagnostic, Result};
use std::path::{Path, PathBuf};

/// The header that a source file needs.
pub struct Header {
    pub path: PathBuf,
    /// What the source includes.
    name: String,
}

impl Header {
    /// That of `output`, if it ends in `.c`.
    pub fn beside(output: Option<&Path>) -> Result<Option<Header>> {
        let is_source =
            |path: &&Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("c"));
        let Some(path) = output.filter(is_source).map(|source| source.with_extension("h")) else {
            return Ok(None);
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if name.contains(['"', '\\', '\u{fffd}']) || name.contains("??") || visible(&name) != name {
            let message = format!("C cannot include a header called `{}`", visible(&name));
            return Err(Diagnostic::error(message).help("choose a plainer name").into());
        }
        Ok(Some(Header { path, name }))
    }

    /// Writes it, and returns the source that includes it.
    pub fn write(&self, software: &Software) -> Result<String> {
        Ok(software.c_source(self.save(&software.c_header())?))
    }

    /// Writes `text` to it, and returns the name by which a source includes it.
    pub fn save(&self, text: &str) -> Result<&str> {
        files::write(&self.path, text.as_bytes())?;
        Ok(&self.name)
    }
}
