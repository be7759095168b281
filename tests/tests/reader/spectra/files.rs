//! Imports, encodings and line ends.

use crate::{on, printed, refusal};
use specc_tests::command::{Outcome, root, run};
use specc_tests::specc;

/// Checks the first of `files`, each of which is a path and a text.
fn check(files: &[(&str, &str)]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    run(specc!("check", files[0].0).current_dir(folder.path()), "")
}

const LIBRARY: [(&str, &str); 2] = [
    (
        "lib/rules.spectra",
        "import 'types.spectra' module Rules define N := 1; sys boolean own; gar false;
         weight 1 own; predicate low(Level l): l <= N;
         predicate peeks(): own;
         pattern recurs(p) { GF p; }",
    ),
    ("lib/types.spectra", "module Types type Level = Int(0..3);"),
];

fn with_library(text: &str) -> Outcome {
    let main = format!("import \"lib/rules.spectra\"\nmodule Main env Level l;\n{text}");
    check(&[("main.spectra", &main), LIBRARY[0], LIBRARY[1]])
}

#[test]
fn an_import_lends_types_predicates_and_patterns_only() {
    let status = |text: &str| with_library(text).status;
    assert_eq!(status("define N := 0; asm GF l = 1; gar recurs(low(l));"), Some(0));
    assert_eq!(status("define N := 2; asm GF l = 2; gar recurs(low(l));"), Some(1));
    for (text, location) in
        [("gar l = N;", "main.spectra:3:9"), ("gar peeks();", "rules.spectra:3:29")]
    {
        let errors = with_library(text).stderr;
        assert!(errors.contains(location) && errors.contains("lends only"), "{errors}");
    }
}

#[test]
fn a_missing_import_is_an_error_at_its_path() {
    let outcome =
        check(&[("main.spectra", "// a\nimport \"gone.spectra\" module M env boolean a;")]);
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.stderr.contains("cannot read `gone.spectra`"), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("main.spectra:2:8"), "{}", outcome.stderr);
}

#[test]
fn files_may_import_each_other() {
    let main = "import \"other.spectra\" module M type T1 = boolean; env T2 a; gar alw a;";
    let other = "import \"main.spectra\" module Other type T2 = T1;";
    let outcome = check(&[("main.spectra", main), ("other.spectra", other)]);
    assert_eq!(outcome.status, Some(1), "{}", outcome.stderr);
}

#[test]
fn the_example_of_the_manual_is_realizable_at_any_size() {
    let manual = std::fs::read_to_string(root().join("docs/reference/spectra.md")).unwrap();
    let example = manual.split("```").nth(1).unwrap().strip_prefix("spectra").unwrap();
    for command in ["check", "check --set LANES=12", "synth --verify --format aiger"] {
        let outcome = on(command, example);
        assert!(outcome.status == Some(0) && !outcome.stderr.contains("warning"), "{outcome:#?}");
    }
}

#[test]
fn a_library_alone_is_no_specification() {
    assert!(refusal(LIBRARY[1].1).contains("declares no variable"));
}

#[test]
fn any_encoding_and_line_end() {
    let clean =
        "-- für später\nmodule M\nenv boolean a; // é\nsys boolean x;\ngar G next(x) = a;\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect()
    };
    let forms: [Vec<u8>; 7] = [
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\u{a0}").into(),
        format!("\u{feff}{clean}").into(),
        clean.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    let expected = printed(clean);
    assert!(expected.contains("x' <-> a"), "{expected}");
    for form in forms {
        assert_eq!(printed(&form), expected, "{}", String::from_utf8_lossy(&form));
    }
}
