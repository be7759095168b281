//! The file of `simulate --trace`. It is whole after every step, so no signal can lose the play.

use crate::analysis::play::trace::Format;
use crate::circuit::{Encoding, State};
use crate::driver::files;
use crate::source::text::quote;
use crate::source::{Diagnostic, Failure, Result};
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

/// The format that the extension of `path` stands for. Without one it is CSV.
pub fn format_of(path: &Path) -> Result<Format> {
    match &path.extension().unwrap_or_default().to_string_lossy().to_lowercase()[..] {
        "" | "csv" => Ok(Format::Csv),
        "vcd" => Ok(Format::Vcd),
        other => {
            let error =
                Diagnostic::error(format!("`.{}` names no format of a trace", quote(other)));
            Err(error.help("end the name in .csv or .vcd").into())
        }
    }
}

pub struct TraceFile<'a> {
    path: &'a Path,
    format: Format,
    encoding: &'a Encoding,
    file: File,
    /// Whether a step can be taken back. A pipe gets the play only at its end.
    is_plain_file: bool,
    /// The length of the file before each step that it holds, and after the last.
    lengths: Vec<u64>,
}

impl<'a> TraceFile<'a> {
    pub fn create(path: &'a Path, format: Format, encoding: &'a Encoding) -> Result<TraceFile<'a>> {
        let header = format.header(encoding);
        let is_plain_file = path.is_file() || !path.exists();
        if is_plain_file {
            files::write(path, header.as_bytes())?;
        }
        let mut file =
            File::options().append(true).open(path).map_err(Failure::io("write", path))?;
        if !is_plain_file {
            file.write_all(header.as_bytes()).map_err(Failure::io("write", path))?;
        }
        let lengths = vec![header.len() as u64];
        Ok(TraceFile { path, format, encoding, file, is_plain_file, lengths })
    }

    /// Follows a play that has gained or lost steps at its end.
    pub fn update(&mut self, states: &[State]) -> Result<()> {
        if self.is_plain_file { self.finish(states) } else { Ok(()) }
    }

    /// Makes the file hold exactly these `states`.
    pub fn finish(&mut self, states: &[State]) -> Result<()> {
        self.write(states).map_err(Failure::io("write", self.path))
    }

    fn write(&mut self, states: &[State]) -> io::Result<()> {
        if states.len() + 1 < self.lengths.len() {
            self.lengths.truncate(states.len() + 1);
            self.file.set_len(self.lengths[states.len()])?;
        }
        for count in self.lengths.len()..=states.len() {
            let text = self.format.step(self.encoding, &states[..count]);
            self.file.write_all(text.as_bytes())?;
            self.lengths.push(self.lengths[count - 1] + text.len() as u64);
        }
        Ok(())
    }
}
