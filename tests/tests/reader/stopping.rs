//! Limits on time and memory, and output that cannot be written.

use crate::forms::CLEAN;
use crate::on;
use specc_tests::specc;
use std::io::Write;
use std::process::Stdio;

/// The BDD of a 40-bit product is beyond any machine, in any order.
const HOPELESS: &str = "\
[INPUT]
x:0...1099511627775
y:0...1099511627775
[OUTPUT]
z:0...1099511627775
[SYS_LIVENESS]
x * y = z * z + x
";

#[test]
fn limits_end_the_building_of_the_game() {
    for (limit, reason) in [
        ("--timeout 0.2", "the time limit was reached"),
        ("--memory 8", "the memory limit was reached"),
    ] {
        for (command, stdout, end) in
            [("check", "UNKNOWN\n", ""), ("explain", "UNKNOWN\n", ""), ("synth", "", "UNKNOWN\n")]
        {
            let outcome = on(&format!("{command} {limit}"), HOPELESS);
            assert_eq!(
                (outcome.status, &outcome.stdout[..]),
                (Some(3), stdout),
                "{command} {limit}"
            );
            let (message, rest) = outcome.stderr.split_once('\n').unwrap();
            assert!(message.starts_with(&format!("error: {reason} in the stage `")), "{message}");
            assert_eq!(rest, end, "{command} {limit}");
        }
        let outcome = on(&format!("check --json {limit}"), HOPELESS);
        assert_eq!(outcome.status, Some(3));
        assert_eq!([&outcome.json()["verdict"], &outcome.json()["reason"]], ["unknown", reason]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_from_outside_leaves_the_verdict_unknown() {
    let mut command = crate::after_shell("ulimit -d 350000");
    let outcome = specc_tests::command::run(command.args(["check", "-"]), HOPELESS);
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(3), "UNKNOWN\n"), "{outcome:#?}");
    assert!(outcome.stderr.contains("the memory limit was reached"), "{outcome:#?}");
}

#[test]
fn the_stand_in_for_slugs_heeds_its_limits_while_it_reads() {
    let folder = tempfile::tempdir().unwrap();
    let spec = folder.path().join("wide.tlsf");
    let text = "INFO { SEMANTICS: Mealy } MAIN { INPUTS { a; } \
                GUARANTEE { &&[0 <= i < 900000, 0 <= j < 900000] X a; } }";
    std::fs::write(&spec, text).unwrap();
    for limit in [["--timeout", "0.1"], ["--memory", "40"]] {
        let outcome = specc_tests::command::run(specc!("slugs", &spec).args(limit), "");
        assert_eq!(outcome.status, Some(1));
        assert!(outcome.stderr.contains("reached in the stage `reading`"), "{outcome:#?}");
    }
}

#[test]
fn limits_end_the_solver() {
    // Counting down takes 2^40 iterations of the fixpoint.
    let spec = "[OUTPUT]\nn:0...1099511627775\n[SYS_TRANS]\nn' + 1 >= n\n[SYS_LIVENESS]\nn = 0\n";
    let outcome = on("check --count --timeout 0.3", spec);
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(3), "UNKNOWN\n"));
}

/// Starts `command` on an input that never ends, of which `bytes` arrive, and expects `limit` to
/// stop it.
fn assert_reading_ends(command: &str, limit: [&str; 2], bytes: usize) {
    let mut specc = specc!();
    specc
        .args(command.split(' '))
        .arg("-")
        .args(limit)
        .stdin(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = specc.spawn().unwrap();
    let mut held_open = child.stdin.take().unwrap();
    // The command may end before it has read everything.
    held_open.write_all(&vec![b'#'; bytes]).ok();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3), "{command}");
    assert!(output.stderr.ends_with(b" reached in the stage `reading`\nUNKNOWN\n"), "{output:?}");
}

#[test]
fn limits_end_the_reading() {
    for command in ["show spec", "show code", "build"] {
        assert_reading_ends(command, ["--timeout", "0.1"], 0);
        if cfg!(target_os = "linux") {
            assert_reading_ends(command, ["--memory", "4"], 8 << 20);
        }
    }
}

/// The exit status and standard error of `command` on the clean file, with this standard output.
fn writing_to(stdout: impl Into<Stdio>, command: &str) -> (Option<i32>, String) {
    let mut specc = specc!();
    specc
        .args(command.split(' '))
        .arg("-")
        .stdin(Stdio::piped())
        .stdout(stdout)
        .stderr(Stdio::piped());
    let mut child = specc.spawn().unwrap();
    child.stdin.take().unwrap().write_all(CLEAN.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

const WRITERS: [&str; 6] = ["check", "check --json", "show spec", "show code", "synth", "explain"];

#[test]
fn a_closed_pipe_is_no_failure() {
    for command in WRITERS {
        let (_, writer) = std::io::pipe().unwrap();
        let (status, stderr) = writing_to(writer, command);
        assert_eq!((status, stderr.trim_start_matches("REALIZABLE\n")), (Some(0), ""), "{command}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure_and_no_verdict() {
    let full = "No space left on device (os error 28)\n";
    for command in WRITERS {
        let device = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let message = format!("error: cannot write to standard output: {full}");
        assert_eq!(writing_to(device, command), (Some(4), message), "{command}");
    }
    let message = format!("error: cannot write `/dev/full`: {full}");
    assert_eq!(writing_to(Stdio::null(), "synth -o /dev/full"), (Some(4), message));
}

#[cfg(target_os = "linux")]
#[test]
fn output_is_replaced_whole_or_not_at_all() {
    use specc_tests::command::run;
    let folder = tempfile::tempdir().unwrap();
    let contents = || {
        let mut files = crate::files_under(folder.path());
        files.sort();
        files
            .into_iter()
            .map(|path| (std::fs::read_to_string(&path).unwrap(), path))
            .collect::<Vec<_>>()
    };
    for arguments in [["synth", "-", "-o", "controller.rs"], ["build", "-", "-o", "solver"]] {
        let write = |setup: &str, spec: &str| {
            run(crate::after_shell(setup).args(arguments).current_dir(&folder), spec)
        };
        // The first round finds nothing to replace.
        for spec in [CLEAN, &CLEAN.replace("grant", "permit")] {
            let before = contents();
            let outcome = write("trap '' XFSZ && ulimit -f 1", spec);
            assert_eq!(outcome.status, Some(4), "{outcome:#?}");
            assert!(contents() == before, "{arguments:?} left changes behind");
            assert_eq!(write("true", spec).status, Some(0));
            assert!(contents() != before);
        }
    }
}
