//! `specc build`: writes a solver crate.

use super::arguments::{Input, Solving};
use super::support::folder;
use super::support::session::{Answer, Session};
use super::support::tuning;
use super::support::workspace;
use crate::emit::solver::{self, Runtime};
use crate::model::Binding;
use crate::source::text::{Names, visible};
use crate::source::{Diagnostic, Failure, Result};
use clap::{Args, ValueHint};
use specc_runtime::internal::report;
use std::path::{Component, Path, PathBuf};

#[derive(Args)]
pub struct Arguments {
    /// The crate's folder [default: the package's name]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// The package's name [default: the file's name and `-solver`]
    #[arg(long, value_parser = parse_package)]
    name: Option<String>,
    /// Use the runtime in this folder, writing it there if it is missing, instead of a copy in the
    /// crate
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    runtime: Option<PathBuf>,
    /// Add a static and a shared library for C, with their header
    #[arg(long)]
    c_api: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    tuning: tuning::Arguments,
}

fn parse_package(name: &str) -> std::result::Result<String, String> {
    const RESERVED: [&str; 12] = [
        "alloc",
        "build",
        "cc",
        "core",
        "cudd_sys",
        "deps",
        "examples",
        "incremental",
        "num_bigint",
        "specc_runtime",
        "std",
        "test",
    ];
    let library = name.replace('-', "_");
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && library.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'));
    if !is_plain || Names::reserving(&RESERVED).fresh(&library) != library {
        let wanted = "small letters, digits, `-` and `_`, starting with a letter, and no name that Rust reserves";
        return Err(format!("expected {wanted}"));
    }
    Ok(name.to_owned())
}

pub fn main(arguments: &Arguments) -> u8 {
    Session::run(&arguments.input, &Solving::default(), Answer::Other, |session| {
        build(session, arguments)
    })
}

fn build(session: &Session, arguments: &Arguments) -> Result<u8> {
    let package = arguments.name.clone().unwrap_or_else(|| solver::package(session.sources));
    let output = arguments.output.clone().unwrap_or_else(|| PathBuf::from(&package));
    let shared = arguments.runtime.as_deref().map(|runtime| way(&output, runtime)).transpose()?;
    if is_runtime(&output) {
        return Err(Diagnostic::error(format!(
            "`{}` holds the runtime, not a solver",
            output.display()
        ))
        .into());
    }
    let encoding = session.read_with(Binding::NewDefaults)?;
    // Tuning takes long, so a folder that is not specc's is refused first.
    if !folder::is_ours(&output) {
        folder::check(&output, &Vec::new())?;
    }
    let saved_tuning = arguments.tuning.find(session, &encoding)?;
    let record =
        saved_tuning.as_ref().map(|saved_tuning| (tuning::COPY.to_owned(), saved_tuning.text()));
    let mut code = session.code(&encoding, saved_tuning)?;
    if arguments.c_api {
        code.add_c_api(&encoding.model, &package);
    }
    session.watchdog.stop();
    let mut files = code.files(&package, &shared.as_deref().map_or(Runtime::Own, Runtime::Shared));
    files.extend(record);
    let read_files = arguments.tuning.read_files(session);
    for path in folder::changes(&output, &files)? {
        read_files.check_unread(&path)?;
    }
    if let Some(runtime) = &arguments.runtime {
        match (folder::is_ours(runtime), is_runtime(runtime)) {
            // A checkout of specc's own runtime is used as it is.
            (false, true) => {}
            (true, false) if !manifest(runtime).is_empty() => {
                return Err(Diagnostic::error(format!(
                    "`{}` holds a solver, not the runtime",
                    runtime.display()
                ))
                .into());
            }
            _ => write_shared_runtime(session, runtime)?,
        }
    }
    folder::write(&output, &files)?;
    if !session.quiet {
        report::note(visible(&format!(
            "Wrote `{package}` to {}. Its loops are in src/fixpoint.rs.",
            output.display()
        )));
        if let Some(workspace) = workspace::refusing(&resolved(&output)?) {
            report::note(visible(&format!(
                "To build it there, list it under `members` or `exclude` in {}, or depend on it from a member.",
                workspace.join("Cargo.toml").display()
            )));
        }
    }
    Ok(0)
}

fn write_shared_runtime(session: &Session, runtime: &Path) -> Result<()> {
    let earlier = manifest(runtime);
    folder::write(runtime, &solver::runtime_files("specc-runtime"))?;
    let version =
        earlier.lines().find_map(|line| line.strip_prefix("version = \"")?.strip_suffix('"'));
    if let Some(version) = version.filter(|&version| version != solver::VERSION) {
        let message = format!(
            "`{}` held runtime {version}, and now holds {}",
            runtime.display(),
            solver::VERSION
        );
        session.warn(&[Diagnostic::warning(message)
            .help("run `specc build` again for each other crate that shares it")]);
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
