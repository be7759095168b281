//! `specc build`: writes a solver crate.

use super::arguments::Build;
use super::folder;
use super::session::Session;
use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Result};
use crate::generate::{self, Code, Runtime};
use crate::text::visible;
use specc_runtime::internal::report;
use std::path::{Component, Path, PathBuf};

pub fn build(session: &Session, build: &Build) -> Result<u8> {
    let code = Code::new(&session.model()?, &session.settings, &session.budget)?;
    session.watchdog.stop();
    let package = build.name.clone().unwrap_or_else(|| generate::package(session.source));
    let output = build.output.clone().unwrap_or_else(|| PathBuf::from(&package));
    let shared = build.runtime.as_deref().map(|runtime| way(&output, runtime)).transpose()?;
    let files = code.files(&package, &shared.as_deref().map_or(Runtime::Own, Runtime::Shared));
    folder::check(&output, &files)?;
    if let Some(runtime) = &build.runtime {
        let manifest = std::fs::read_to_string(runtime.join("Cargo.toml")).unwrap_or_default();
        match (folder::is_ours(runtime), manifest.contains("\nname = \"specc-runtime\"")) {
            // A checkout of specc's own runtime is used as it is.
            (false, true) => {}
            (true, false) if !manifest.is_empty() => {
                return Err(
                    Diagnostic::error(format!("`{}` holds a solver, not the runtime", runtime.display())).into()
                );
            }
            _ => folder::write(runtime, &generate::runtime_files("specc-runtime"))?,
        }
    }
    folder::write(&output, &files)?;
    if !session.quiet {
        report::note(visible(&format!("Wrote `{package}` to {}. Its loops are in src/fixpoint.rs.", output.display())));
    }
    Ok(0)
}

/// The relative path from the folder `from` to the folder `to`. Neither need exist yet.
fn way(from: &Path, to: &Path) -> Result<String> {
    let (from, target) = (resolved(from)?, resolved(to)?);
    if target.starts_with(&from) || from.starts_with(&target) {
        return Err(Diagnostic::error("the crate and its shared runtime need folders apart from each other").into());
    }
    let common = from.components().zip(target.components()).take_while(|(a, b)| a == b).count();
    let steps =
        from.components().skip(common).map(|_| Some("..")).chain(target.iter().skip(common).map(|name| name.to_str()));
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
