//! Decides, before any work is done, whether a file may be written over.

use crate::emit::solver::SIGNATURE;
use crate::source::text::visible;
use crate::source::{Diagnostic, Failure, Result};
use same_file::Handle;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The extensions of what people write by hand: programs, hardware and specifications.
const SOURCE_EXTENSIONS: &str = "c h cc cpp cxx hh hpp ino rs py pyi ipynb java js ts go m sh \
    v sv vh svh vhd vhdl slugs slugsin structuredslugs tlsf spectra ltl part toml yaml yml mk cmake";
/// Those of the formats that specc writes without its signature at the top.
const DATA_EXTENSIONS: &str = "json dot gv aig aag aiger hoa csv vcd";
/// How those formats, traces and slugs' strategies start.
const DATA_STARTS: [&str; 8] = [
    "{",
    "digraph ",
    "aig ",
    "aag ",
    "HOA: ",
    "step",
    "State 0 ",
    "# A strategy, written by specc",
];
/// The signature stands within the first two lines, and so within this many bytes.
const HEAD_BYTES: u64 = 256;

/// What is about to be written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// Rust, C, Python or Verilog.
    SourceCode,
    Data,
}

/// Which existing files may be replaced. Those of the specification never are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Overwrite {
    /// Data, and source code that specc wrote.
    #[default]
    Generated,
    /// Also source code that somebody else wrote.
    All,
}

/// The files that a command reads, beside its standard input.
#[derive(Clone, Default)]
pub struct ReadFiles(pub Vec<PathBuf>);

impl ReadFiles {
    /// Refuses an `output` that has no folder, that is one of these files, or that is somebody's
    /// source code.
    pub fn check_output(
        &self,
        output: &Path,
        content: Content,
        overwrite: Overwrite,
    ) -> Result<()> {
        fs::metadata(output.parent().unwrap_or(output).join("."))
            .map_err(Failure::io("write", output))?;
        self.check_unread(output)?;
        if overwrite == Overwrite::Generated && is_foreign_source(output, content) {
            let message =
                format!("the output would replace `{}`, which specc did not write", shown(output));
            return Err(Diagnostic::error(message)
                .help("name another file, or pass `--force`")
                .into());
        }
        Ok(())
    }

    /// Refuses an `output` that is one of these files, under whatever name.
    pub fn check_unread(&self, output: &Path) -> Result<()> {
        // Opening a named pipe would wait for its other end.
        let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        let Some(target) = open(output) else { return Ok(()) };
        let mut read = self.0.iter().filter_map(|path| open(path)).chain(Handle::stdin());
        if read.any(|file| file == target) {
            let message =
                format!("the output would replace `{}`, which this command reads", shown(output));
            return Err(Diagnostic::error(message).help("name another file").into());
        }
        Ok(())
    }
}

fn shown(path: &Path) -> String {
    visible(&path.to_string_lossy())
}

/// Whether `path`, which is to get this `content`, holds source code that specc did not write.
pub fn is_foreign_source(path: &Path, content: Content) -> bool {
    // Writing follows a link, so the file at its end counts.
    let Ok(path) = fs::canonicalize(path) else { return false };
    let extension = path.extension().unwrap_or_default();
    let is_among = |list: &str| list.split(' ').any(|known| extension.eq_ignore_ascii_case(known));
    let is_source = is_among(SOURCE_EXTENSIONS)
        || (content == Content::SourceCode && !is_among(DATA_EXTENSIONS));
    // Scripts and makefiles have no extension.
    if !(is_source || extension.is_empty()) || !path.is_file() {
        return false;
    }
    let mut head = Vec::new();
    if File::open(&path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_err() {
        return true;
    }
    let is_signed = |line: &str| {
        line.trim_start_matches(['\u{feff}', '/', '*', '#', ' ']).starts_with(SIGNATURE)
    };
    let head = String::from_utf8_lossy(&head);
    let is_data = !is_source && DATA_STARTS.iter().any(|start| head.starts_with(start));
    !(head.is_empty() || is_data || head.lines().take(2).any(is_signed))
}
