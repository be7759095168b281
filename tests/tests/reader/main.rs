//! Specifications as people write them, as scripts generate them, and as nobody should.

mod diagnostics;
mod forms;
mod formula;
mod fuzz;
mod fuzz_ltl;
mod hostile_names;
mod includes;
mod language;
mod misreads;
mod modelling;
mod overwriting;
mod sizes;
mod spectra;
mod stopping;
mod tlsf;

use specc_tests::command::{Outcome, run};
use specc_tests::specc;

/// Runs specc with these `arguments` on `spec`, which it reads from standard input.
fn on(arguments: &str, spec: impl AsRef<[u8]>) -> Outcome {
    run(specc!().args(arguments.split(' ')).arg("-"), spec)
}

/// Whether `spec` is realizable, and how many of its states win.
#[track_caller]
fn answer(spec: impl AsRef<[u8]>) -> (bool, u128) {
    let outcome = on("check --json --count", spec);
    assert!(matches!(outcome.status, Some(0 | 1)), "{outcome:#?}");
    let count = outcome.json()["winning_states"].as_str().and_then(|count| count.parse().ok());
    (outcome.status == Some(0), count.expect("the count is a number in a string"))
}

/// `spec` as specc prints it.
#[track_caller]
fn printed(spec: impl AsRef<[u8]>) -> String {
    let outcome = on("show spec", spec);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

/// The diagnostics with which specc refuses `spec` as bad input.
#[track_caller]
fn refusal(spec: impl AsRef<[u8]>) -> String {
    let outcome = on("check", spec);
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(2), ""), "{}", outcome.stderr);
    outcome.stderr
}

/// Texts under their titles, for one snapshot.
fn gallery<'a>(cases: impl IntoIterator<Item = (&'a str, String)>) -> String {
    cases.into_iter().map(|(title, text)| format!("== {title}\n{}\n\n", text.trim_end())).collect()
}

/// specc under a shell that has run `setup`, such as a `ulimit`.
#[cfg(target_os = "linux")]
fn after_shell(setup: &str) -> std::process::Command {
    let mut shell = std::process::Command::new("sh");
    shell.arg("-c").arg(format!("{setup} && exec \"$0\" \"$@\"")).arg(specc!().get_program());
    shell
}

/// The files in `folder` and below, but for those that Cargo built.
fn files_under(folder: &std::path::Path) -> Vec<std::path::PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| !path.ends_with("target"));
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}
