//! Compiles specifications from a build script.

use super::files;
use super::generate::generate;
use super::overwrite::{Content, is_foreign_source};
use super::route;
use super::settings::{Method, Monitors, Settings};
use crate::emit::solver;
use crate::model::Binding;
use crate::source::text::visible;
use crate::source::{Diagnostic, Failure, Result, Sources, Style};
use crate::syntax::{Language, Reading};
use specc_runtime::Options;
use specc_runtime::internal::{Budget, Timing, supervise};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fmt, fs};

/// Compiles the specification at `path` into a module in `OUT_DIR`, and returns the module's path.
///
/// The module is named after the file: `specs/bus-arbiter.slugs` becomes `bus_arbiter.rs`.
/// For options, use [`Config`].
///
/// # Errors
/// If the specification cannot be read, is at fault or outgrows a limit, or the module cannot be
/// written.
pub fn compile(path: impl AsRef<Path>) -> std::result::Result<PathBuf, Error> {
    Config::new().compile(path)
}

/// Options for [`compile`].
#[derive(Clone, Debug, Default)]
pub struct Config {
    reading: Reading,
    settings: Settings,
    limits: Options,
    out_dir: Option<PathBuf>,
    name: Option<String>,
    tuning: Option<PathBuf>,
}

impl Config {
    /// The defaults of the command line.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets whether parts of the objective may move into the game as hidden bits.
    pub fn monitors(mut self, monitors: Monitors) -> Self {
        self.settings.set_monitors(monitors);
        self
    }

    /// Sets how the objective becomes a fixpoint formula.
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Gives the constant `name` another value, or the parameter `name` another default, as `--set` does.
    pub fn set(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.reading.values.push((name.into(), value.to_string()));
        self
    }

    /// Sets the specification's language, which is otherwise told from its content or its extension.
    pub fn language(mut self, language: Language) -> Self {
        self.reading.language = Some(language);
        self
    }

    /// Makes the system pick its outputs before it sees the inputs of the same step, as `--moore`
    /// does.
    pub fn moore(mut self) -> Self {
        self.reading.timing = Some(Timing::Moore);
        self
    }

    /// Freezes the tuning that `specc build --tune` has saved at `path` into the solver.
    pub fn tuning(mut self, path: impl Into<PathBuf>) -> Self {
        self.tuning = Some(path.into());
        self
    }

    /// Limits the time that compiling may take.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.limits = self.limits.timeout(timeout);
        self
    }

    /// Writes to this folder instead of `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Writes `NAME.rs` instead of a file named after the specification.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Like [`compile`]. It tells Cargo to watch `path` and all that it includes, passes warnings
    /// on, and writes only on change.
    ///
    /// # Errors
    /// As for [`compile`], and if another specification of this run has taken the module's name.
    pub fn compile(&self, path: impl AsRef<Path>) -> std::result::Result<PathBuf, Error> {
        let path = path.as_ref();
        let mut sources = Sources::default();
        let read = files::read_source(&mut sources, path, &self.reading);
        let included = sources.files().iter().skip(1).map(|file| &file.name[..]);
        let included = included.chain(self.tuning.as_deref().and_then(Path::to_str));
        // A line break would let a name pass for an instruction; without any line Cargo watches the
        // whole package.
        for name in
            path.to_str().into_iter().chain(included).filter(|name| !name.contains(['\n', '\r']))
        {
            println!("cargo::rerun-if-changed={name}");
        }
        let budget = &Budget::start(&self.limits);
        let write = || self.write_module(path, &sources, budget);
        let module = read.and_then(|()| supervise(&self.limits, budget, write)?);
        module.map_err(|failure| Error::new(&failure, &sources))
    }

    fn write_module(&self, path: &Path, sources: &Sources, budget: &Budget) -> Result<PathBuf> {
        let folder =
            self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from)).ok_or_else(
                || {
                    Failure::Environment(
                        Diagnostic::error("OUT_DIR is not set")
                            .help("outside a build script, use `Config::out_dir`"),
                    )
                },
            )?;
        let module = folder
            .join(format!("{}.rs", self.name.clone().unwrap_or_else(|| solver::stem(sources))));
        claim(&module, path)?;
        if is_foreign_source(&module, Content::SourceCode) {
            let message = format!("specc did not write `{}`, and so keeps it", module.display());
            let help = "delete it, or give the module another name with `Config::name`";
            return Err(Diagnostic::error(message).help(help).into());
        }
        let encoding = route::read(sources, &self.reading, Binding::NewDefaults, budget)?;
        let warn = |warning: &Diagnostic| {
            for line in warning.render(sources, Style::Plain).lines() {
                println!("cargo::warning={}", visible(line));
            }
        };
        encoding.model.warnings.iter().for_each(warn);
        let saved_tuning = self.tuning.as_deref().map(files::read_tuning).transpose()?;
        let settings = Settings { saved_tuning, ..self.settings.clone() };
        let (code, warnings) = generate(&encoding, &settings, budget)?;
        warnings.iter().for_each(warn);
        fs::create_dir_all(&folder).map_err(Failure::io("create", &folder))?;
        files::write(&module, code.module().as_bytes())?;
        Ok(module)
    }
}

/// Keeps two specifications of one build script from silently sharing a module.
fn claim(module: &Path, spec: &Path) -> Result<()> {
    use std::sync::{Mutex, PoisonError};
    static CLAIMS: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());
    let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
    let spec = fs::canonicalize(spec).map_err(Failure::io("find", spec))?;
    if let Some((_, other)) =
        claims.iter().find(|(claimed, other)| claimed == module && *other != spec)
    {
        let message = format!(
            "`{}` and `{}` would both become `{}`",
            other.display(),
            spec.display(),
            module.display()
        );
        return Err(Diagnostic::error(message)
            .help("give one of them another name with `Config::name`")
            .into());
    }
    claims.push((module.to_owned(), spec));
    Ok(())
}

/// Why a specification was not compiled. Both `Display` and `Debug` give the rendered diagnostics.
#[derive(Clone)]
pub struct Error(String);

impl Error {
    fn new(failure: &Failure, sources: &Sources) -> Error {
        let render = |diagnostic: &Diagnostic| diagnostic.render(sources, Style::Plain);
        Error(failure.diagnostics().iter().map(render).collect::<Vec<_>>().join("\n\n"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
