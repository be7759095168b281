//! What release 0.1.0 offers, and every later version must keep offering.
//!
//! If one fails, the product has broken a promise, so they change only with a break that
//! `CHANGELOG.md` lists. They hold the contract alone. A later version may add fields, flags and warnings, reword its messages, pick
//! other winning moves, and accept what was an error.
//!
//! With `SPECC_BINARY` set to an absolute path, they run that command instead of this tree's.

mod build_api;
mod circuits;
mod commands;
mod explanations;
mod generated;
mod graphs;
mod language;
mod slugs;
mod solving;
mod stored;
mod traces;

use serde_json::Value;
use specc_tests::command::{Outcome, root, run};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Compiling CUDD takes a fraction of the time unoptimised.
const QUICK_C: (&str, &str) = ("CFLAGS", "-O0");

fn binary() -> PathBuf {
    env::var_os("SPECC_BINARY").unwrap_or(env!("CARGO_BIN_EXE_specc-under-test").into()).into()
}

/// A folder of these tests' own files.
fn fixtures(folder: &str) -> PathBuf {
    root().join("tests/tests/release").join(folder)
}

/// A folder that outlives the run, for what takes long to compile.
fn lasting(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("release").join(name)
}

/// A temporary working folder, with a copy of the files in `specs`.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for entry in fs::read_dir(fixtures("specs")).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    /// A folder that also has `game.slugs`, whose `lines` are separated by `;`.
    fn with_game(lines: &str) -> Folder {
        let folder = Folder::new();
        let text: String = lines.split(';').map(|line| format!("{}\n", line.trim())).collect();
        folder.write("game.slugs", &text);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        write(&self.path(name), text);
    }

    #[track_caller]
    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).expect(name)).into_owned()
    }

    /// specc in this folder, with `arguments` separated by blanks.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(binary());
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env("SPECC_CACHE_DIR", lasting("cache")).envs([QUICK_C]);
        command
    }

    /// Runs specc in this folder. It must end with `status`.
    #[track_caller]
    fn specc(&self, status: i32, arguments: &str) -> Outcome {
        expect(status, &mut self.command(arguments), "")
    }
}

/// Runs `command` with `input` on its standard input. It must end with `status`.
#[track_caller]
fn expect(status: i32, command: &mut Command, input: &str) -> Outcome {
    let outcome = run(command, input);
    let Outcome { stdout, stderr, .. } = &outcome;
    assert_eq!(outcome.status, Some(status), "{command:?}\n{stdout}\n{stderr}");
    outcome
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}

#[track_caller]
fn assert_has_line(text: &str, line: &str) {
    assert!(text.lines().any(|own| own == line), "no line {line:?} in\n{text}");
}

/// `object` has each field of `expected`, null ones too, with its value. It may have others.
#[track_caller]
fn assert_fields(object: &Value, expected: Value) {
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(object.get(name), Some(value), "`{name}` in {object}");
    }
}

#[track_caller]
fn array(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no array"))
}

#[track_caller]
fn integers(value: &Value) -> Vec<i64> {
    array(value).iter().map(|item| item.as_i64().expect("an integer")).collect()
}

/// `answer` has the `stats` of `--stats`, with a time for each of `stages`.
#[track_caller]
fn assert_stats(answer: &Value, stages: &[&str]) {
    let stats = &answer["stats"];
    for stage in stages {
        let seconds = stats["seconds"][stage].as_f64();
        assert!(seconds.is_some_and(|seconds| seconds >= 0.0), "`{stage}` in {answer}");
    }
    assert!(stats["seconds"].as_object().unwrap().values().all(Value::is_number), "{answer}");
    for count in ["iterations", "peak_nodes", "reorderings"] {
        assert!(stats[count].is_u64(), "`{count}` in {answer}");
    }
}

/// `answer` says that `limit`, which is `time` or `memory`, left the verdict open.
#[track_caller]
fn assert_unknown(answer: &Value, limit: &str) {
    assert_eq!(answer["verdict"], "unknown", "{answer}");
    assert!(answer["reason"].as_str().is_some_and(|reason| reason.contains(limit)), "{answer}");
}
