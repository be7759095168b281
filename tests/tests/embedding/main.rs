//! Other projects can embed what specc generates, and `specc run` looks after its cache.

mod cache;
mod config;
mod controllers;
mod crates;
mod folders;
mod linking;
mod loops;
mod offline;
mod parameters;
mod tuning;
mod workspaces;

use specc_tests::command::{Outcome, root, run};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Each copy of the runtime compiles CUDD, which takes a fraction of the time unoptimised.
const QUICK_C: (&str, &str) = ("CFLAGS", "-O0");

const REALIZABLE: &str = "[INPUT]\na\n[OUTPUT]\nb\n[SYS_LIVENESS]\nb\n";
const UNREALIZABLE: &str = "[INPUT]\na\n[OUTPUT]\nb\n[SYS_LIVENESS]\na\n";

/// An empty folder with a blank in its path. The path is the same in every run, so Cargo's output
/// does not pile up.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("embedding tests").join(name);
    fs::remove_dir_all(&folder).ok();
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Runs `command`, which must end with `status`.
#[track_caller]
fn expect(status: i32, command: &mut Command) -> Outcome {
    let outcome = run(command, "");
    assert_eq!(outcome.status, Some(status), "{command:?}\n{}\n{}", outcome.stdout, outcome.stderr);
    outcome
}

/// Cargo in `project`, with the workspace's versions of dependencies and one target folder for all
/// tests.
fn cargo(project: &Path, arguments: &str) -> Command {
    if !project.join("Cargo.lock").exists() {
        fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    }
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments.split(' ')).current_dir(project).envs([QUICK_C]);
    command.env("CARGO_TARGET_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/embedding-target"));
    command.envs([
        ("CARGO_PROFILE_DEV_DEBUG", "false"),
        ("CARGO_INCREMENTAL", "0"),
        ("CARGO_TERM_COLOR", "never"),
    ]);
    command.env("RUSTDOCFLAGS", "-Dwarnings");
    command
}

/// The path and text of each file under `folder`, in order, without what building leaves there.
fn files(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if ["target", "solvers", "Cargo.lock"].iter().any(|built| name == Path::new(built)) {
            continue;
        } else if entry.path().is_dir() {
            found.extend(
                files(&entry.path()).into_iter().map(|(path, text)| (name.join(path), text)),
            );
        } else {
            found.push((name, fs::read_to_string(entry.path()).unwrap()));
        }
    }
    found.sort();
    found
}

fn write(path: impl AsRef<Path>, text: &str) {
    fs::create_dir_all(path.as_ref().parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}
