//! Ordinary inputs that have a second reading, which would give a wrong result.

use crate::{answer, on, printed, refusal};
use specc_tests::command::{Outcome, root, run};
use specc_tests::specc;
use std::fs;

/// Runs specc with these `arguments` in a folder that has these `files`.
fn with_files(files: &[(&str, &[u8])], arguments: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    run(specc!().args(arguments.split(' ')).current_dir(&folder), "")
}

fn with_constants(lines: &str) -> String {
    format!(
        "[CONSTANTS]\nn = 2\nk = 0\n[OUTPUT]\nx:0...9\n[DEFINITIONS]\nnone := k\nzero := 0\n\
         above(low, high) := forall j in low..high: x != j\n{lines}\n"
    )
}

#[test]
fn a_descending_range_is_an_error_wherever_it_stands() {
    for (range, ends) in [
        ("7..0", "from 7 to 0"),
        ("1..0", "from 1 to 0"),
        ("n-1..0", "from 1 to 0"),
        ("k+1..0", "from 1 to 0"),
        ("0..k-2", "from 0 to -2"),
        ("n..k", "from 2 to 0"),
    ] {
        for lines in [
            "[INPUT]\nbus[R]",
            "[INPUT]\nbus[0..1][R]:0...3",
            "[PARAMETERS]\nwall[R] = FALSE",
            "[SYS_TRANS]\nforall i in R: x != i",
            "[SYS_TRANS]\n(count i in R: x = i) = 0",
            "[SYS_TRANS]\nforall i in 0..1: exists j in R: x = j",
            "[SYS_TRANS]\n!(x' in R)",
            "[DEFINITIONS]\nlanes := R\n[SYS_TRANS]\nforall i in lanes: x != i",
        ] {
            let spec = with_constants(&lines.replace("[R]", &format!("[{range}]")));
            let told = refusal(spec.replace(" R", &format!(" {range}")));
            assert!(told.contains("runs downwards") && told.contains(ends), "{lines}: {told}");
        }
    }
    assert!(refusal("[INPUT]\nbus[7..0]").contains("`0..7`"));
    // An argument counts as what it was computed from, also after a use that was legal.
    for line in ["above(7, 0)", "above(1, k) & above(1, 0)", "above(1, zero)"] {
        assert!(refusal(with_constants(&format!("[SYS_TRANS]\n{line}"))).contains("downwards"));
    }
}

#[test]
fn a_range_may_be_empty_for_some_values() {
    for (lines, states) in [
        ("[INPUT]\nspare[1..k]", 10),
        ("[INPUT]\nspare[0..k-1][0..1]", 10),
        ("[SYS_TRANS]\nforall i in 1..k: FALSE", 10),
        ("[SYS_TRANS]\nabove(1, none) & !(x in 1..k)", 10),
        ("[SYS_TRANS]\nforall i in 0..3: forall j in i+2..n: x != j", 9),
        ("[SYS_TRANS]\nforall i in {0, 5}: above(i + 2, 3)", 8),
        ("[SYS_TRANS]\nk > 0 -> above(2, k)", 10),
    ] {
        assert_eq!(answer(with_constants(lines)).1, states, "{lines}");
    }
}

#[test]
fn the_help_for_a_temporal_rule_gives_a_line_that_says_the_same() {
    let spec = |section: &str, line: &str| {
        format!("[INPUT]\nhot[0..1]\n[OUTPUT]\nfan\n[{section}]\n{line}\n")
    };
    for (section, line, rewritten) in [
        ("SYS_TRANS", "hot[0] -> F fan", "G (hot[0] -> F fan)"),
        ("SYS_TRANS", "hot[0] -> fan''", "G (hot[0] -> fan'')"),
        ("SYS_TRANS", "(hot[0] -> # why\n  F fan)", "G ((hot[0] -> F fan))"),
        (
            "SYS_TRANS",
            "cools: forall i in 0..1: hot[i] -> F fan",
            "cools: forall i in 0..1: G (hot[i] -> F fan)",
        ),
        ("ENV_TRANS", "fan -> F !hot[0]", "G (fan -> F !hot[0])"),
        ("SYS_LIVENESS", "hot[0] U fan", "G F (hot[0] U fan)"),
        ("SYS_LIVENESS", "F fan", "G (F fan)"),
    ] {
        let (told, target) = (refusal(spec(section, line)), format!("{}_SPEC", &section[..3]));
        assert!(told.contains(&format!("move it to [{target}] as `{rewritten}`")), "{told}");
        assert_eq!(on("show spec", spec(&target, rewritten)).stderr, "");
    }
}

#[test]
fn an_implication_on_the_first_state_draws_a_warning() {
    let is_warned = |line: &str| {
        let spec = format!("[PARAMETERS]\np = TRUE\n[INPUT]\na\n[OUTPUT]\nb\n[SYS_SPEC]\n{line}");
        on("show spec", spec).stderr.contains("binds only the first state")
    };
    for line in ["a -> F b", "a' -> b", "G b & (a -> X b)"] {
        assert!(is_warned(line), "{line}");
    }
    for line in ["G (a -> F b)", "G F a -> G F b", "p -> G b", "!a | F b"] {
        assert!(!is_warned(line), "{line}");
    }
}

#[test]
fn a_header_with_text_beside_it_is_not_skipped() {
    for header in ["[TIMING] moore", "[CONSTANTS] n = 2", "[TIMING]:"] {
        assert!(refusal(format!("{header}\n[OUTPUT]\nx")).contains("malformed section header"));
    }
}

#[test]
fn rules_outside_the_sections_are_not_skipped() {
    let spec = |title: &str| format!("{title}\n[INPUT]\na\n[OUTPUT]\nb\n");
    for line in ["a -> !b", "SYS_TRANS\nfirst: !b'", "| a b"] {
        assert!(refusal(spec(line)).contains("above the first section"), "{line}");
    }
    assert_eq!(answer(spec("A lamp b & a switch a\n====\n2 - 1")), (true, 4));

    let main = spec("#include \"rules.slugs\"");
    let files = [("main", main.as_bytes()), ("rules.slugs", b"[SYS_INIT]\nFALSE")];
    assert_eq!(with_files(&files, "check main").status, Some(2));
    assert_eq!(with_files(&files[..1], "check main").status, Some(0));
}

#[test]
fn the_robotics_start_is_refused_where_the_language_fixes_the_start() {
    let tlsf = root().join("examples/arbiter.tlsf");
    for command in ["check", "run", "synth", "explain", "simulate", "syntcomp"] {
        let flags = [command, "--init", "robotics"];
        for outcome in [
            run(specc!(&flags[0], &tlsf).args(&flags[1..]), ""),
            run(specc!().args(flags).args(["-f", "G(r -> g)", "--ins", "r"]), ""),
        ] {
            assert_eq!(outcome.status, Some(2), "{outcome:#?}");
            assert!(outcome.stderr.contains("fix how play starts"), "{outcome:#?}");
        }
    }
    let outcome = run(&mut specc!("slugs", "--sysInitRoboticsSemantics", &tlsf), "");
    assert!(outcome.status == Some(1) && !outcome.stderr.contains("RESULT"), "{outcome:#?}");
}

#[test]
fn a_finding_names_the_values_that_it_depends_on() {
    let findings = |lines: &str| {
        let spec = format!(
            "[CONSTANTS]\nn = 2\n[PARAMETERS]\nclosed = FALSE\ntop:0...3 = 2\n\
             [INPUT]\nx:0...3\n[OUTPUT]\ng\n{lines}"
        );
        let findings = on("explain --json", spec).json()["findings"].clone();
        let findings = findings.as_array().unwrap().iter();
        let trivial = findings.filter(|finding| finding["kind"] == "trivial_guarantees");
        trivial.map(|finding| finding["message"].as_str().unwrap().to_owned()).collect::<String>()
    };
    assert_eq!(findings("[SYS_TRANS]\nclosed -> g'\nn > 3 -> g'\n[SYS_LIVENESS]\nclosed -> g"), "");
    let assumed = findings("[ENV_TRANS]\nx' <= top\n[SYS_TRANS]\nx' < 3");
    assert!(assumed.starts_with("with top = 2, this guarantee is trivially true"), "{assumed}");
    assert!(findings("[SYS_TRANS]\ng' | !g'").starts_with("this guarantee is trivially true"));
}

#[test]
fn the_competition_gets_a_circuit_for_the_formula_as_written() {
    let spec = "INFO { SEMANTICS: Mealy TARGET: Moore } \
                MAIN { INPUTS { key; } OUTPUTS { lamp; } GUARANTEE { G (key <-> lamp); } }";
    let outcome = on("syntcomp", spec);
    assert!(outcome.stdout.starts_with("REALIZABLE\naag 1 1 0 1 0\n2\n2\n"), "{outcome:#?}");
    assert_eq!(outcome.stderr, "");
}

#[test]
fn hoa_and_aiger_keep_the_names_of_signals() {
    let formula = r#"G("arm/up" <-> "tür \"zu\"")"#;
    let hoa = on("synth --ins arm/up --format hoa", formula).stdout;
    assert!(hoa.contains(r#"AP: 2 "arm/up" "tür \"zu\"""#), "{hoa}");
    let aiger = on("syntcomp --ins arm/up", formula).stdout;
    assert!(aiger.contains("i0 arm/up\no0 tür \"zu\"\n"), "{aiger}");
}

#[test]
fn values_are_read_in_the_encodings_of_specifications() {
    let (spec, json) = (b"[PARAMETERS]\non\n[SYS_INIT]\non", "\u{feff}{\"on\": true}\r\n");
    let utf16 = |unit: fn(u16) -> [u8; 2]| json.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let little = utf16(u16::to_le_bytes);
    for bytes in [json.as_bytes(), &little, &little[2..], &utf16(u16::to_be_bytes)] {
        let outcome = with_files(&[("a", spec), ("v.json", bytes)], "check a --set-file v.json");
        assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    }
}

#[test]
fn errors_speak_of_the_language_that_a_file_is_meant_to_be_in() {
    let told = |name: &str, text: &str, flags: &str| {
        let outcome = with_files(&[(name, text.as_bytes())], &format!("check {name}{flags}"));
        assert_eq!(outcome.status, Some(2), "{outcome:#?}");
        outcome.stderr
    };
    for (name, text) in [("a.tlsf", "# title\nINFO {}"), ("a.spectra", "modul A"), ("a.tlsf", "")] {
        assert!(!told(name, text, "").contains("[INPUT]"), "{name}");
    }
    for name in ["a.ltl", "a.txt"] {
        assert!(told(name, "G(request -> F grant)\n", "").contains("`--ins`"), "{name}");
    }
    assert!(told("a.txt", "Dear reader", "").contains("has no section"));
    assert!(told("a.tlsf", "INFO {}", " --ins a").contains("is in TLSF"));
}

#[test]
fn a_decimal_number_gets_help_that_names_the_cause() {
    for lines in
        ["[SYS_TRANS]\nx > 2.5", "[SYS_TRANS]\nx > .5", "y:0...2.5", "[CONSTANTS]\nn = 0.5"]
    {
        assert!(
            refusal(format!("[OUTPUT]\nx:0...9\n{lines}")).contains("numbers are whole"),
            "{lines}"
        );
    }
    assert!(printed("[OUTPUT]\nx:0...9\n[SYS_TRANS]\nx in 2..5").contains("x >= 2"));
}

#[test]
fn a_partition_file_tells_the_sides() {
    let check = |partition: &str| {
        let files = [("a.ltl", &b"G(r1 -> g) & G(r2 -> !g)"[..]), ("a.part", partition.as_bytes())];
        with_files(&files, "check a.ltl --part-file a.part")
    };
    for (partition, status) in [
        (".inputs r1 r2\n.outputs g\n", 1),
        ("\u{feff}# sides\r\n.outputs: g\r\n.inputs: r1 # first\r\n  r2\r\n", 1),
        (".inputs r1\n.outputs r2 g", 0),
        (".inputs\n", 0),
        (".outputs g", 1),
        (".inputs r1\n.outputs g", 2),
        ("", 2),
    ] {
        assert_eq!(check(partition).status, Some(status), "{partition}");
    }
    let told = check(".inputs r1\n.unobservables r2\n.outputs g").stderr;
    assert!(told.contains("a.part:2: expected `.inputs` or `.outputs`"), "{told}");
}

#[test]
fn a_shield_tells_its_sizes() {
    let files = [("a.slugs", &b"[INPUT]\na\n[OUTPUT]\nb\n[SYS_TRANS]\na' -> b'"[..])];
    let answer = with_files(&files, "synth a.slugs --shield -o a.py --json --stats").json();
    assert_eq!(answer["verdict"], "realizable");
    assert!(answer["size"]["nodes"].as_u64() > Some(0), "{answer}");
    assert!(answer["stats"]["seconds"]["shield"].is_number(), "{answer}");
}
