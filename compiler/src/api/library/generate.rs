//! A solver as a crate to read and to embed.

use crate::api::options::Job;
use crate::api::{self, Options, Spec};
use crate::driver::{folder, workspace};
use crate::emit::solver::{self, Runtime};
use crate::model::Binding;
use crate::source::text::{Names, visible};
use crate::source::{Diagnostic, Failure, Result};
use std::path::{Component, Path, PathBuf};

/// Where a tuned crate has a copy of its tuning.
pub(super) const TUNING_COPY: &str = "specc.tuning";
/// What Cargo, the standard library or a dependency has taken.
const RESERVED: &str =
    "alloc build cc core cudd_sys deps examples incremental num_bigint specc_runtime std test";

/// Where and how [`Spec::generate`] writes a crate.
#[derive(Clone, Debug, Default)]
pub struct Crate {
    folder: Option<PathBuf>,
    name: Option<String>,
    runtime: Option<PathBuf>,
    has_c_api: bool,
}

/// A crate that has been written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The package's name.
    pub name: String,
    /// Where it is.
    pub folder: PathBuf,
    /// The root of a workspace around it, in which Cargo will not build it until it is listed.
    pub refusing_workspace: Option<PathBuf>,
}

impl Crate {
    /// One with its own runtime, in a folder that is named after the specification.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the folder, which must be new, empty or written by specc.
    pub fn folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..self }
    }

    /// Sets the package's name.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Uses the runtime in this folder instead of a copy, and writes it there if it is missing.
    pub fn runtime(self, folder: impl Into<PathBuf>) -> Self {
        Self { runtime: Some(folder.into()), ..self }
    }

    /// Adds a static and a shared library for C, with their header.
    pub fn c_api(self) -> Self {
        Self { has_c_api: true, ..self }
    }

    /// Refuses at once a name or a folder that [`Spec::generate`] would refuse.
    pub fn check(&self, spec: &Spec) -> api::Result<()> {
        Ok(self.locate(spec).map(drop)?)
    }

    /// The package's name, its folder, and the way from there to a shared runtime.
    fn locate(&self, spec: &Spec) -> Result<(String, PathBuf, Option<String>)> {
        self.name.as_deref().map(check_name).transpose()?;
        let name = self.name.clone().unwrap_or_else(|| solver::package(&spec.sources));
        let output = self.folder.clone().unwrap_or_else(|| PathBuf::from(&name));
        let shared = self.runtime.as_deref().map(|runtime| way(&output, runtime)).transpose()?;
        if is_runtime(&output) {
            let message = format!("`{}` holds the runtime, not a solver", output.display());
            return Err(Diagnostic::error(message).into());
        }
        if !folder::is_ours(&output) {
            folder::check(&output, &Vec::new())?;
        }
        Ok((name, output, shared))
    }
}

fn check_name(name: &str) -> Result<()> {
    let library = name.replace('-', "_");
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && library.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'));
    if is_plain && Names::reserving(&Vec::from_iter(RESERVED.split(' '))).fresh(&library) == library
    {
        return Ok(());
    }
    let help = "use small letters, digits, `-` and `_`, start with a letter, and avoid the names \
                that Rust reserves";
    Err(Diagnostic::error(format!("a package cannot be called `{}`", visible(name)))
        .help(help)
        .into())
}

impl Spec {
    /// Writes a solver crate: a library and a binary. Values that have been set become the defaults
    /// of their parameters. For a module from a build script, see [`compile`](api::compile).
    pub fn generate(&self, target: &Crate, options: &Options) -> api::Result<Generated> {
        options.run(&self.sources, |job| {
            let (name, output, shared) = target.locate(self)?;
            let encoding = self.encode(Binding::NewDefaults, job)?;
            let mut code = job.code(&encoding)?;
            if target.has_c_api {
                code.add_c_api(&encoding.model, &name);
            }
            let mut files =
                code.files(&name, &shared.as_deref().map_or(Runtime::Own, Runtime::Shared));
            let mut read_files = self.read_files.clone();
            if let Some(tuning) = &options.settings.saved_tuning {
                files.push((TUNING_COPY.to_owned(), tuning.text()));
                read_files.0.extend_from_slice(&tuning.read_files);
            }
            for path in folder::changes(&output, &files)? {
                read_files.check_unread(&path)?;
            }
            target.runtime.iter().try_for_each(|runtime| write_shared_runtime(runtime, job))?;
            folder::write(&output, &files)?;
            let refusing_workspace = workspace::refusing(&resolved(&output)?);
            Ok(Generated { name, folder: output, refusing_workspace })
        })
    }
}

fn write_shared_runtime(runtime: &Path, job: &Job) -> Result<()> {
    let earlier = manifest(runtime);
    match (folder::is_ours(runtime), is_runtime(runtime)) {
        // A checkout of specc's own runtime is used as it is.
        (false, true) => return Ok(()),
        (true, false) if !earlier.is_empty() => {
            let message = format!("`{}` holds a solver, not the runtime", runtime.display());
            return Err(Diagnostic::error(message).into());
        }
        _ => {}
    }
    folder::write(runtime, &solver::runtime_files("specc-runtime"))?;
    let version =
        earlier.lines().find_map(|line| line.strip_prefix("version = \"")?.strip_suffix('"'));
    if let Some(version) = version.filter(|&version| version != solver::VERSION) {
        let message = format!(
            "`{}` held runtime {version}, and now holds {}",
            runtime.display(),
            solver::VERSION
        );
        let help = "run `specc build` again for each other crate that shares it";
        job.warn(|| Ok([Diagnostic::warning(message).help(help)]))?;
    }
    Ok(())
}

/// The text of the manifest in `folder`, or none.
fn manifest(folder: &Path) -> String {
    std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default()
}

fn is_runtime(folder: &Path) -> bool {
    manifest(folder).lines().any(|line| line == "name = \"specc-runtime\"")
}

/// The relative path from the folder `from` to the folder `to`. Neither need exist yet.
fn way(from: &Path, to: &Path) -> Result<String> {
    let (from, target) = (resolved(from)?, resolved(to)?);
    if target.starts_with(&from) || from.starts_with(&target) {
        return Err(Diagnostic::error(
            "the crate and its shared runtime need folders apart from each other",
        )
        .into());
    }
    let common = from.components().zip(target.components()).take_while(|(a, b)| a == b).count();
    let steps = from
        .components()
        .skip(common)
        .map(|_| Some(".."))
        .chain(target.iter().skip(common).map(|name| name.to_str()));
    let steps = steps
        .collect::<Option<Vec<_>>>()
        .ok_or_else(|| Diagnostic::error(format!("`{}` is not valid UTF-8", to.display())))?;
    Ok(steps.join("/"))
}

/// `path` from the root, without links as far as it exists.
fn resolved(path: &Path) -> Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path).map_err(Failure::io("find", path))?.components() {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    Ok(resolved)
}
