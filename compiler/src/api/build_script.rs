//! Compiles specifications from a build script. This is the one part of the library that prints:
//! a build script talks to Cargo on its standard output.

use super::options::Job;
use super::{Error, Options, ReadOptions, Spec};
use crate::circuit::Encoding;
use crate::driver::files;
use crate::driver::generate::generate;
use crate::driver::overwrite::{Content, is_foreign_source};
use crate::driver::settings::{Method, Monitors};
use crate::emit::solver::{self, Code};
use crate::model::Binding;
use crate::source::text::visible;
use crate::source::{Diagnostic, Failure, Result};
use crate::syntax::Language;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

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
    reading: ReadOptions,
    options: Options,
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
    pub fn monitors(self, monitors: Monitors) -> Self {
        Self { options: self.options.monitors(monitors), ..self }
    }

    /// Sets how the objective becomes a fixpoint formula.
    pub fn method(self, method: Method) -> Self {
        Self { options: self.options.method(method), ..self }
    }

    /// Gives the constant `name` another value, or the parameter `name` another default, as `--set` does.
    pub fn set(self, name: impl Into<String>, value: impl ToString) -> Self {
        Self { reading: self.reading.set(name, value), ..self }
    }

    /// Sets the specification's language, which is otherwise told from its content or its extension.
    pub fn language(self, language: Language) -> Self {
        Self { reading: self.reading.language(language), ..self }
    }

    /// Makes the system pick its outputs before it sees the inputs of the same step, as `--moore`
    /// does.
    pub fn moore(self) -> Self {
        Self { reading: self.reading.moore(), ..self }
    }

    /// Freezes the tuning that `specc build --tune` has saved at `path` into the solver.
    pub fn tuning(mut self, path: impl Into<PathBuf>) -> Self {
        self.tuning = Some(path.into());
        self
    }

    /// Limits the time that compiling may take.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { options: self.options.timeout(timeout), ..self }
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
        let mut options = self.options.clone().on_warning(warn).start();
        let spec = Spec::load(path, &self.reading.clone().limits(&options));
        let files: Vec<&str> = match &spec {
            Ok(spec) => spec.sources.files().iter().map(|file| &file.name[..]).collect(),
            Err(error) => error.files.iter().map(|name| &name[..]).collect(),
        };
        let included =
            files.into_iter().skip(1).chain(self.tuning.as_deref().and_then(Path::to_str));
        // A line break would let a name pass for an instruction; without any line Cargo watches the
        // whole package.
        for name in
            path.to_str().into_iter().chain(included).filter(|name| !name.contains(['\n', '\r']))
        {
            println!("cargo::rerun-if-changed={name}");
        }
        let spec = spec?;
        spec.warnings().iter().for_each(warn);
        let tuning = self.tuning.as_deref().map(|path| files::read_tuning(path, &options.budget()));
        options.settings.saved_tuning = tuning.transpose()?;
        options.run(&spec.sources, |job| self.write_module(path, &spec, job))
    }

    fn write_module(&self, path: &Path, spec: &Spec, job: &Job) -> Result<PathBuf> {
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
            .join(format!("{}.rs", self.name.clone().unwrap_or_else(|| solver::stem(job.sources))));
        claim(&module, path)?;
        if is_foreign_source(&module, Content::SourceCode) {
            let message = format!("specc did not write `{}`, and so keeps it", module.display());
            let help = "delete it, or give the module another name with `Config::name`";
            return Err(Diagnostic::error(message).help(help).into());
        }
        let code = job.code(&spec.encode(Binding::NewDefaults, job)?)?;
        fs::create_dir_all(&folder).map_err(Failure::io("create", &folder))?;
        files::write(&module, code.module().as_bytes())?;
        Ok(module)
    }
}

impl Job<'_> {
    /// The code of a solver, once the warnings about it have been told.
    pub(super) fn code(&self, encoding: &Encoding) -> Result<Code> {
        let (code, warnings) = generate(encoding, &self.options.settings, self.budget)?;
        self.warn(|| Ok(warnings)).map(|()| code)
    }
}

fn warn(warning: &super::Diagnostic) {
    warning.to_string().lines().for_each(|line| println!("cargo::warning={}", visible(line)));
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
