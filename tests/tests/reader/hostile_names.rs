//! Names of files and variables stay text in everything that specc writes.
//!
//! Each name carries a `PAYLOAD()`, which must never be found outside a comment or a string.
#![cfg(unix)]

use specc_tests::command::run;
use specc_tests::specc;
use specc_tests::tools::has_tools;
use std::process::Command;
use tempfile::TempDir;

const FILE: &str =
    "a\"\\\nPAYLOAD()\r```\n[dependencies]\n\u{202e}{{header}}\u{2028}PAYLOAD().slugs";
const NAMES: [&str; 12] = [
    "\"PAYLOAD()",
    "\\\"PAYLOAD()\\",
    "*/PAYLOAD()/*",
    "```PAYLOAD()",
    "```",
    "~~~",
    "`PAYLOAD()",
    "\u{202e}PAYLOAD()\u{1b}[2J",
    "{{types}}",
    "fn",
    "self",
    "endmodule",
];

struct Fixture(TempDir);

impl Fixture {
    fn new() -> Fixture {
        let (input, outputs) = (NAMES[0], &NAMES[1..]);
        let goals: String =
            outputs.iter().map(|name| format!("| {name} {input} # */ PAYLOAD()\n")).collect();
        let rules: String =
            outputs.iter().map(|name| format!("! ^ {name}' {}'\n", outputs[0])).collect();
        let outputs = outputs.join("\n");
        let spec = format!(
            "[INPUT]\n{input}\n[OUTPUT]\n{outputs}\n[SYS_TRANS]\n{rules}[SYS_LIVENESS]\n{goals}"
        );
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(FILE), spec).unwrap();
        Fixture(folder)
    }

    fn output(&self, arguments: &str) -> String {
        let outcome = run(specc!().args(arguments.split(' ')).arg(FILE).current_dir(&self.0), "");
        assert_eq!(outcome.status, Some(0), "{outcome:#?}");
        outcome.stdout
    }

    fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    /// Runs a tool of the Rust toolchain, which must succeed, and returns its standard output.
    fn tool(&self, line: &str) -> String {
        let mut words = line.split(' ');
        let outcome = run(Command::new(words.next().unwrap()).args(words).current_dir(&self.0), "");
        assert_eq!(outcome.status, Some(0), "{outcome:#?}");
        outcome.stdout
    }
}

/// Checks `text`, in which `comment` starts a comment and strings have double quotes and
/// backslashes.
#[track_caller]
fn assert_inert(text: &str, comment: &str) {
    assert!(text.contains("PAYLOAD"), "no name is shown in\n{text}");
    assert!(
        !text.contains(['\r', '\u{1b}', '\u{202e}', '\u{2028}']),
        "a hidden character is in\n{text}"
    );
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        assert!(
            !rest.starts_with("PAYLOAD()") && !rest.starts_with("*/"),
            "a name broke out at\n{rest}"
        );
        let length = if rest.starts_with(comment) {
            rest.find('\n').unwrap_or(rest.len())
        } else if first == '"' {
            let mut is_escaped = true;
            let end = rest.find(|c| {
                let was_escaped = std::mem::replace(&mut is_escaped, false);
                is_escaped = c == '\\' && !was_escaped;
                c == '"' && !was_escaped
            });
            end.expect("the string ends") + 1
        } else {
            first.len_utf8()
        };
        rest = &rest[length..];
    }
}

/// Checks that every block of code in the doc comments of `rust` is marked as text, and holds no
/// closing fence.
#[track_caller]
fn assert_no_doctest(rust: &str) {
    let mut open: Option<&str> = None;
    for line in rust.lines().map(str::trim_start) {
        let Some(doc) = line.strip_prefix("///").or(line.strip_prefix("//!")) else {
            assert_eq!(open, None, "a fence is left open");
            continue;
        };
        let (doc, after) = (doc.trim(), doc.trim().trim_start_matches('`'));
        let ticks = &doc[..doc.len() - after.len()];
        match open {
            Some(fence) => {
                open = open.filter(|_| !(after.is_empty() && ticks.len() >= fence.len()))
            }
            None if ticks.len() >= 3 && !after.contains('`') => {
                assert_eq!(after, "text", "{rust}");
                open = Some(ticks);
            }
            None => assert!(!doc.starts_with("~~~"), "{rust}"),
        }
    }
}

#[test]
fn crates() {
    let fixture = Fixture::new();
    fixture.output("build -o solver");
    for file in ["lib", "main", "fixpoint", "interface", "arena"] {
        assert_inert(&fixture.read(&format!("solver/src/{file}.rs")), "//");
    }
    assert_no_doctest(&fixture.read("solver/src/fixpoint.rs"));
    assert_inert(&fixture.read("solver/Cargo.toml"), "#");
    let metadata =
        fixture.tool("cargo metadata --offline --no-deps --manifest-path solver/Cargo.toml");
    let metadata: serde_json::Value = serde_json::from_str(&metadata).unwrap();
    let dependencies = metadata["packages"][0]["dependencies"].as_array().unwrap();
    let names: Vec<_> = dependencies.iter().map(|dependency| &dependency["name"]).collect();
    assert_eq!(names[1..], ["cudd2-sys"], "only the runtime comes before it");
}

#[test]
fn rust_controllers() {
    let fixture = Fixture::new();
    fixture.output("synth -o controller.rs");
    assert_inert(&fixture.read("controller.rs"), "//");
    fixture.tool("rustc --edition 2024 --crate-type lib --emit metadata -D warnings controller.rs");
    let doctests = fixture.tool("rustdoc --edition 2024 --test controller.rs --test-args --list");
    assert!(!doctests.contains(": test"), "{doctests}");
}

#[test]
fn c_controllers() {
    if !has_tools(&["gcc"]) {
        return;
    }
    let fixture = Fixture::new();
    fixture.output("synth -o controller.c");
    fixture.tool("gcc -std=c99 -Wall -Wextra -Werror -fsyntax-only controller.c");
    // The preprocessor drops the comments, and marks the lines.
    assert_inert(&fixture.tool("gcc -std=c99 -E controller.c"), "# ");
}

#[test]
fn python_controllers() {
    let fixture = Fixture::new();
    fixture.output("synth -o controller.py");
    assert_inert(&fixture.read("controller.py"), "#");
    if has_tools(&["python3"]) {
        fixture.tool("python3 -W error controller.py");
    }
}

#[test]
fn json() {
    let fixture = Fixture::new();
    let controller =
        serde_json::from_str::<serde_json::Value>(&fixture.output("synth --format json")).unwrap();
    for name in NAMES {
        assert!(
            controller.to_string().contains(&serde_json::json!(name).to_string()),
            "{name} in {controller}"
        );
    }
    std::fs::write(fixture.0.path().join(FILE), "[SYS_TRANS]\n! \"\\\u{1b}\n").unwrap();
    let outcome = run(specc!("check", "--json", FILE).current_dir(&fixture.0), "");
    assert_eq!(outcome.json()["errors"][0]["file"], FILE);
    assert!(!outcome.stderr.contains(['\r', '\u{1b}', '\u{202e}']), "{outcome:#?}");
}

#[test]
fn dot_and_hoa() {
    let fixture = Fixture::new();
    assert_inert(&fixture.output("synth --format dot"), "//");
    assert_inert(&fixture.output("synth --format mealy-dot"), "//");
    assert_inert(&fixture.output("synth --format hoa"), "\0");
    for stage in ["automaton", "chain", "product"] {
        assert_inert(&fixture.output(&format!("show {stage} --format dot")), "//");
        // HOA has no line comments.
        assert_inert(&fixture.output(&format!("show {stage} --format hoa")), "\0");
    }
}

#[test]
fn verilog() {
    let verilog = Fixture::new().output("synth --format verilog");
    assert!(!verilog.contains(['\r', '\u{1b}', '\u{202e}', '\u{2028}']), "{verilog}");
    let code = verilog.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    let words: Vec<&str> = code.flat_map(str::split_whitespace).collect();
    assert!(words.iter().any(|word| word.contains("PAYLOAD()")), "no name is shown in\n{verilog}");
    // An escaped name runs from its backslash to the next blank, but preprocessors look inside.
    for word in &words {
        assert!(!word.contains("PAYLOAD()") || word.contains('\\'), "{word}");
        assert!(!word.contains(['"', '`', '/']), "{word}");
    }
    assert_eq!(words.iter().filter(|&&word| word == "endmodule").count(), 1);
}
