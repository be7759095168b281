//! The formats of strategies, and where they are written.

use crate::api::{Result, Spec};
use crate::driver::files;
use crate::driver::overwrite::{Content, Overwrite};
use crate::driver::synthesis::Form;
use crate::source::text::{quote, visible};
use crate::source::{self, Diagnostic, Failure};
use std::path::{Path, PathBuf};

/// What a controller, a counter-strategy or a shield is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// A graph of states, in slugs' layout (.json)
    Json,
    /// That graph for Graphviz (.dot, .gv)
    Dot,
    /// A circuit (.aig for the binary form, .aag for text)
    Aiger,
    /// That circuit as text
    #[cfg_attr(feature = "cli", value(skip))]
    AsciiAiger,
    /// That text with the names that SYNTCOMP's checker expects, such as `r_0` for `r[0]`
    #[cfg_attr(feature = "cli", value(skip))]
    Syntcomp,
    /// A circuit (.v, .sv)
    Verilog,
    /// A no_std module without dependencies (.rs)
    Rust,
    /// Freestanding C99 (.c with its header beside it, or .h alone)
    C,
    /// A typed module without dependencies (.py)
    Python,
    /// The least Mealy machine, with guards in the specification's words (.mealy)
    Mealy,
    /// That machine for Graphviz
    MealyDot,
    /// That machine in the Hanoi Omega-Automata format (.hoa)
    Hoa,
}

impl Format {
    /// The format that `extension` stands for. Without one it is JSON.
    fn of(extension: &str) -> source::Result<Format> {
        Ok(match extension {
            "json" | "" => Format::Json,
            "dot" | "gv" => Format::Dot,
            "aig" | "aag" | "aiger" => Format::Aiger,
            "v" | "sv" => Format::Verilog,
            "rs" => Format::Rust,
            "c" | "h" => Format::C,
            "py" => Format::Python,
            "mealy" => Format::Mealy,
            "hoa" => Format::Hoa,
            other => {
                let message = format!("`.{}` names no format", quote(other));
                let help = "pass `--format`, or end the name in .json, .dot, .aig, .aag, .v, .rs, \
                            .c, .h, .py, .mealy or .hoa; `--format mealy-dot` has no extension";
                return Err(Diagnostic::error(message).help(help).into());
            }
        })
    }

    pub(super) fn form(self) -> Form {
        match self {
            Format::Json | Format::Dot => Form::Graph,
            Format::Aiger | Format::AsciiAiger | Format::Syntcomp | Format::Verilog => {
                Form::Hardware
            }
            _ => Form::Software,
        }
    }

    pub(super) fn is_program(self) -> bool {
        matches!(self, Format::Rust | Format::C | Format::Python)
    }

    /// Refuses a format that cannot hold a counter-strategy.
    pub fn check_for_counter_strategy(self) -> Result<()> {
        let error = Diagnostic::error("a counter-strategy is written only as JSON or dot");
        if self.form() == Form::Graph { Ok(()) } else { Err(Failure::from(error).into()) }
    }

    /// Refuses a format that cannot hold a shield.
    pub fn check_for_shield(self) -> Result<()> {
        let error = Diagnostic::error("a shield is written only as Rust, C or Python")
            .help("pass `--format rust`, `c` or `python`, or end the name in .rs, .c, .h or .py");
        if self.is_program() { Ok(()) } else { Err(Failure::from(error).into()) }
    }
}

/// A format, and perhaps a file to write it to. A [`Format`] alone converts into one.
#[derive(Clone, Debug)]
pub struct Destination {
    format: Format,
    path: Option<PathBuf>,
    /// The header beside a file of C, and the name by which that file includes it.
    header: Option<(PathBuf, String)>,
}

/// What has been written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The content. Of C with its header beside it, this is the source.
    pub bytes: Vec<u8>,
    /// The sizes that suit the format, such as `gates` or `states`, and last of all `bytes`.
    pub sizes: Vec<(&'static str, usize)>,
}

impl From<Format> for Destination {
    fn from(format: Format) -> Destination {
        Destination { format, path: None, header: None }
    }
}

impl Destination {
    /// The file at `path`, in `format` or else in the one that its extension names.
    ///
    /// # Errors
    /// If its folder is missing, if it is a file of `spec`, or if `overwrite` protects it.
    pub fn file(
        spec: &Spec,
        path: impl AsRef<Path>,
        format: Option<Format>,
        overwrite: Overwrite,
    ) -> Result<Destination> {
        let path = path.as_ref().to_owned();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = match format.map_or_else(|| Format::of(&extension), Ok)? {
            Format::Aiger if extension == "aag" => Format::AsciiAiger,
            format => format,
        };
        let has_header = format == Format::C && extension == "c";
        let header = has_header.then(|| header_beside(&path)).transpose()?;
        let is_code = format.is_program() || format == Format::Verilog;
        let content = if is_code { Content::SourceCode } else { Content::Data };
        for path in [&path].into_iter().chain(header.as_ref().map(|(path, _)| path)) {
            spec.read_files.check_output(path, content, overwrite)?;
        }
        Ok(Destination { format, path: Some(path), header })
    }

    /// What is written.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The text of C: one header that holds all, or else a source whose header is saved at once.
    pub(super) fn c_text(
        &self,
        alone: impl FnOnce() -> String,
        header: impl FnOnce() -> String,
        source: impl FnOnce(&str) -> String,
    ) -> source::Result<String> {
        let Some((path, name)) = &self.header else { return Ok(alone()) };
        files::write(path, header().as_bytes()).map(|()| source(name))
    }

    pub(super) fn save(
        &self,
        bytes: impl Into<Vec<u8>>,
        sizes: &[(&'static str, usize)],
    ) -> source::Result<Written> {
        let bytes = bytes.into();
        self.path.iter().try_for_each(|path| files::write(path, &bytes))?;
        Ok(Written { sizes: [sizes, &[("bytes", bytes.len())]].concat(), bytes })
    }
}

fn header_beside(source: &Path) -> source::Result<(PathBuf, String)> {
    let path = source.with_extension("h");
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    if name.contains(['"', '\\', '\u{fffd}']) || name.contains("??") || visible(&name) != name {
        let message = format!("C cannot include a header called `{}`", visible(&name));
        return Err(Diagnostic::error(message).help("choose a plainer name").into());
    }
    Ok((path, name))
}
