//! TLSF files: what they mean, where their lines go, and how faulty ones are refused.

use crate::{gallery, on, printed, refusal};
use insta::assert_snapshot;

pub const ARBITER: &str = include_str!("../../../examples/arbiter.tlsf");

pub const DEFINITIONS: &str = "
    n = 3 ;
    enum mode = IDLE: 00 BUSY: 1* ;
    log ( k ) = k <= 1 : 0 otherwise : 1 + log ( k / 2 ) ;
    odd = { 1 , 3 .. 2 * n } ;
    goal ( f ) = ( f ~ X g ) : goal ( g ) f ~ _ U g : g otherwise : f ;
    none ( bus , except ) = &&[ i <- { 0 , 1 .. SIZEOF bus - 1 } (-) except ] ! bus[ i ] ;
";

/// A file with the inputs `a` and `b`, the outputs `x` and `y`, and these further `sections`.
pub fn file(semantics: &str, definitions: &str, sections: &str) -> String {
    format!(
        "INFO {{ SEMANTICS: {semantics} }}\nGLOBAL {{ DEFINITIONS {{ {definitions} }} }}\n\
         MAIN {{ INPUTS {{ a; b }} OUTPUTS {{ x; y }}\n{sections}\n}}\n"
    )
}

#[track_caller]
fn is_realizable(semantics: &str, sections: &str) -> bool {
    let text = file(semantics, "", sections);
    let outcome = on("check", &text);
    assert!(matches!(outcome.status, Some(0 | 1)), "{outcome:#?}");
    assert_eq!(on("check", printed(&text)).status, outcome.status, "printed: {text}");
    outcome.status == Some(0)
}

/// A printed specification up to its first section of formulas, and from there on.
fn halves(text: &str) -> (&str, &str) {
    text.split_at(["[ENV_", "[SYS_"].iter().filter_map(|it| text.find(it)).min().unwrap())
}

pub fn count_requirements(text: &str) -> usize {
    halves(text).1.lines().filter(|line| !line.is_empty() && !line.starts_with('[')).count()
}

/// Checks the formulas of a printed specification against `expected`, which is in our language but
/// on one line.
#[track_caller]
pub fn assert_sections(text: &str, expected: &str) {
    let mut lines = expected.replace("; ", "\n");
    for ending in ["_INIT]", "_TRANS]", "_SPEC]"] {
        lines = lines.replace(ending, &format!("{ending}\n"));
    }
    let (declarations, formulas) = halves(text);
    let formulas = formulas.lines().map(|line| line.split("  #").next().unwrap());
    let expected = printed(declarations.to_owned() + &lines);
    assert_eq!(formulas.collect::<Vec<_>>(), halves(&expected).1.lines().collect::<Vec<_>>());
}

/// Checks each formula against what it is in our language. `X` keeps it in one piece.
#[track_caller]
fn assert_reads_as(signals: &str, cases: &[(&str, &str)]) {
    let lines: String = cases.iter().map(|(formula, _)| format!("X ({formula});\n")).collect();
    let expected: String = cases.iter().map(|(_, ours)| format!("X ({ours}); ")).collect();
    let text = printed(file("Mealy", DEFINITIONS, &format!("{signals} GUARANTEE {{ {lines} }}")));
    assert_sections(&text, &format!("[SYS_SPEC] {expected}"));
}

#[test]
fn operators_bind_as_in_syfco() {
    assert_reads_as(
        "",
        &[
            ("a && x W y", "(a & x) W y"),
            ("a -> x U y", "(a -> x) U y"),
            ("a -> b -> x", "a -> (b -> x)"),
            ("a -> b <-> x", "a -> (b <-> x)"),
            ("a U b U x", "a U (b U x)"),
            ("a R b R x", "(a R b) R x"),
            ("a W b U x W y", "(a W b) U (x W y)"),
            ("a R b U x", "a R (b U x)"),
            ("G a || ! b && x", "G a | !b & x"),
            ("NOT a AND b OR x IMPLIES y EQUIV a", "!a & b | x -> (y <-> a)"),
            ("||[0 <= i < 2] X[i] a && b", "(a | X a) & b"),
            ("F[1:n] a && G[0:2] b && X[n] x && X[!] y", "F[1:3] a & G[0:2] b & X[3] x & X y"),
            ("Y a S O b", "Y a S O b"),
            ("Y[2] a || (a T b)", "O[2:2] a | !(!a S !b)"),
            ("H[1:2] a", "H[1:2] a & O[2:2] TRUE"),
        ],
    );
}

#[test]
fn numbers_and_sets_have_their_values() {
    let facts = [
        "12 / 2 * 3 == 2 && 16 / 4 / 2 == 8 && 7 - 2 - 1 == 4 && 1 + 7 % 4 == 4",
        "(0 - 7) / 2 == 0 - 4 && (0 - 7) % 2 == 1 && 7 / (0 - 2) == 0 - 4 && 7 % (0 - 2) == 0 - 1",
        "log(8) == 3 && log(7) EQ 2 && 1 LE 2 && 2 GEQ 2 && 1 /= 2 && !(2 GE 2)",
        "odd == {5, 3, 1, 3} && |odd| == 3 && MIN odd == 1 && MAX odd == 5 && SIZE {} == 0",
        "{5, 3 .. 0} == odd && {4, 5 .. n} == {} && {2, 5 .. 2} == {2}",
        "{1, 2} (+) {2, 3} (*) {3} == {1, 2, 3} && {1, 2} (\\) {2} (-) {2} == {1, 2}",
        "+[i <- odd] i == 9 && *[1 < i <= 4] i == 24 && SUM[0 <= i < 3, i < j <= 3] 1 == 6",
        "(+)[i <- odd] {i / 2} == {0, 1, 2} && (*)[i IN odd] {i, 0} == {0}",
        "&&[3 <= i < n] false && !(||[3 <= i < n] true) && 3 <- odd && !(2 IN odd)",
        "|{a, a, a && x, a && x, x && a}| == 3 && (X a) <- {X a}",
    ];
    assert_reads_as("", &facts.map(|fact| (fact, "TRUE")));
}

#[test]
fn buses_enumerations_and_patterns_expand() {
    assert_reads_as(
        "INPUTS { r[n]; m[2] } OUTPUTS { g[2]; H[1] }",
        &[
            ("none(r, {1})", "!r[0] & !r[2]"),
            ("m == IDLE || BUSY != g", "!m[0] & !m[1] | !g[0]"),
            ("m == g", "(m[0] <-> g[0]) & (m[1] <-> g[1])"),
            ("m != g", "!((m[0] <-> g[0]) & (m[1] <-> g[1]))"),
            ("H[0] && H == a", "H[0] & (H[0] <-> a)"),
            ("goal(X[2] (a U F x)) && goal(G y)", "F x & G y"),
            ("||[f <- {a, X b}] G f", "G a | G X b"),
        ],
    );
}

/// Whether `guard` holds in a definition whose argument `v` is `argument`.
#[track_caller]
fn holds(guard: &str, argument: &str) -> bool {
    let definitions = format!("{DEFINITIONS} pick(v) = {guard} : X x otherwise : X y;");
    let sections = format!("INPUTS {{ m[2] }} GUARANTEE {{ pick({argument}) }}");
    let text = printed(file("Mealy", &definitions, &sections));
    halves(&text).1.contains('x')
}

#[test]
fn a_pattern_sees_a_formula_as_it_is_written() {
    let cases = [
        ("true && true", "p && q", true),
        ("true && true", "true", false),
        ("!(n < 2)", "!false", true),
        ("n > 2", "true", true),
        ("X (false -> n > 2)", "X (false -> true)", true),
        ("||[0 <= i < 2] i == 1", "false || true", true),
        ("&&[f <- {true, a}] f", "true && _", true),
        ("&&[0 <= i < 1] X a", "X _", false),
        ("&&[n <= i < n] a", "true", false),
        ("&&[0 <= i < 3] X[i] a", "(_ && X _) && X X _", true),
        ("a T b", "_ T _", true),
        ("a T b", "!_", false),
        ("Y[2] a", "Y Y _", true),
        ("O[0:1] a", "_ || Y _", true),
        ("H[1:2] a", "Y (_ && Y _)", true),
        ("H[1:2] a", "_ && _", false),
        ("m == IDLE", "_ && _", false),
        ("m != IDLE", "!_", false),
    ];
    for (argument, pattern, expected) in cases {
        assert_eq!(holds(&format!("v ~ {pattern}"), argument), expected, "{argument} ~ {pattern}");
    }
}

#[test]
fn what_a_pattern_binds_keeps_its_meaning() {
    let definitions =
        "left(f) = f ~ p && _ : p; earlier(f) = f ~ Y p : p; cause(f) = f ~ _ T p : p;";
    let lines = "X left(false && true); X left(&&[f <- {a, b, x}] f); X earlier(H[1:2] a); \
                 X cause(a T b)";
    assert_sections(
        &printed(file("Mealy", definitions, &format!("GUARANTEE {{ {lines} }}"))),
        "[SYS_SPEC] X FALSE; X (a & b); X (H[0:1] a & O[1:1] TRUE); X b",
    );
}

#[test]
fn equality_and_sets_see_a_formula_as_it_is_written() {
    let cases = [
        ("true && true", "true", false),
        ("1 < 2", "true", true),
        ("!(1 < 2)", "!true", true),
        ("X[2] a", "X X a", true),
        ("G[0:1] a", "a && X a", true),
        ("Y[1] a", "Y a", true),
        ("a T b", "!(!a S !b)", false),
        ("&&[0 <= i < 2] X a", "X a && X a", true),
        ("&&[0 <= i < 1] X a", "X a", false),
    ];
    for (left, right, expected) in cases {
        for guard in [format!("v == ({right})"), format!("v <- {{{right}}}")] {
            assert_eq!(holds(&guard, left), expected, "{guard} for {left}");
        }
    }
}

#[test]
fn what_is_not_needed_is_not_evaluated() {
    let cases = [
        ("v > 0 -> 6 / v == 2", "0", true),
        ("v > 0 -> 6 / v == 2", "2", false),
        ("v > 0 -> MIN ({v} (-) {0}) > 1", "0", true),
        ("v > 0 && 6 % v == 0", "0", false),
        ("!(v == 0 || 6 / v == 2) <-> false", "0", true),
        ("(v > 0 && 6 / v == 2) || v == 0", "0", true),
        ("||[0 <= i <= v] 6 / (v - i) == 3", "2", true),
        ("&&[0 <= i <= v] (i > 0 -> 6 / i > 2)", "2", true),
        ("n == 3", "1 / 0 + 1", true),
    ];
    for (guard, argument, expected) in cases {
        assert_eq!(holds(guard, argument), expected, "{guard} for {argument}");
    }
    let beyond = "&&[0 <= i < 2] G[1:1 - i] r[i + 1]";
    assert_reads_as("INPUTS { r[2] }", &[(beyond, "X r[1] & TRUE")]);
}

#[test]
fn an_empty_range_is_legal_at_the_edge_of_a_family() {
    let facts = [
        "+[0 <= i < n, i + 2 <= j < n] 1 == 1",
        "+[4 <= i <= n] 1 == 0 && +[n < i <= n] 1 == 0 && +[3 < i < n] 1 == 0",
        "{4, 5 .. n} == {} && {5, 7 .. n} == {} && {n, n - 1 .. 4} == {}",
        "&&[0 <= i < 1] {7, 8 .. i} == {}",
    ];
    assert_reads_as("", &facts.map(|fact| (fact, "TRUE")));
    assert!(holds("{7, 8 .. v} == {}", "0"));
}

#[test]
fn a_descending_range_is_refused() {
    let refused = |sections| (sections, refusal(file("Mealy", "n = 3;", &format!("\n{sections}"))));
    let cases = [
        "INPUTS { r[7..0] }",
        "INPUTS { r[n-1..0] }",
        "INPUTS { r[0..n-5] }",
        "INPUTS { r[1..n] }",
        "ASSERT { &&[7 <= i <= 0] x }",
        "ASSERT { &&[n < i <= 0] x }",
        "ASSERT { &&[1 <= i < 1] x }",
        "ASSERT { &&[5 <= i <= n] x }",
        "ASSERT { &&[0 <= j < 2, 1 <= i <= 0] x }",
        "ASSERT { &&[i <- {7, 8 .. 0}] x }",
        "ASSERT { &&[i <- {0, 0 - 1 .. n}] x }",
        "ASSERT { F[2:1] x }",
        "ASSERT { G[n:2] x }",
    ];
    assert_snapshot!(gallery(cases.map(refused)));
}

#[test]
fn a_bus_may_be_declared_by_its_indices() {
    let declared = |bus: &str| printed(file("Mealy", "n = 3;", &format!("INPUTS {{ {bus} }}")));
    assert_eq!(declared("r[0..n-1]"), declared("r[3]"));
    assert_eq!(declared("r[0 .. 0]"), declared("r[1]"));
    assert_eq!(declared("r[0..n-4]"), declared(""));
}

#[test]
fn the_entries_of_info_may_end_in_semicolons() {
    let entries = "Moore,Strict; TITLE: \"t\"; TAGS: one, two; TARGET: Moore;";
    let expected = printed(file("Moore,Strict", "", "ASSERT { x }"));
    assert_eq!(printed(file(entries, "", "ASSERT { x }")), expected);
}

#[test]
fn groupings_that_other_languages_lack_draw_warnings() {
    let warns = |line: &str| {
        let text = file("Mealy", "", &format!("GUARANTEE {{ {line} }}"));
        on("show spec", text).stderr.contains("add brackets")
    };
    for line in ["a -> b U x", "a && !b W x", "a R b || x", "X[8 / 2 * 2] a", "X[8 % 4 / 2] a"] {
        assert!(warns(line), "{line}");
    }
    for line in ["a -> (b U x)", "(a && b) W x", "!a U X b", "X[8 * 2 / 2] a", "X[8 / 2 + 2 * 2] a"]
    {
        assert!(!warns(line), "{line}");
    }
}

#[test]
fn the_patterns_of_one_value_may_overlap() {
    // Their sizes add up to four, yet `00` is no value.
    let definitions = "GLOBAL { DEFINITIONS { enum e = ANY: 1*, *1; } }";
    let text = printed(format!(
        "INFO {{ TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }} {definitions} \
         MAIN {{ OUTPUTS {{ e o; }} }}"
    ));
    assert!(text.contains("o[0] | o[1]"), "{text}");
}

#[test]
fn lines_go_into_small_requirements() {
    let sections = "INITIALLY { !a && !b } PRESET { x } REQUIRE { x -> X a } ASSERT { a -> X y } \
                    ASSUME { G F b } GUARANTEE { G (F x && &&[0 <= i < 2] X[i] F y) }";
    let placed = |semantics, sections| printed(file(semantics, DEFINITIONS, sections));
    assert_sections(
        &placed("Mealy", sections),
        "[ENV_INIT] !a; !b; [SYS_INIT] x; [ENV_SPEC] G (x -> X a); G F b; \
         [SYS_SPEC] G (a -> X y); G F x; G F y; G X F y",
    );
    assert_sections(
        &placed("Strict, Mealy", sections),
        "[ENV_INIT] !a; !b; [SYS_INIT] x; [ENV_TRANS] x -> X a; [SYS_TRANS] a -> X y; \
         [ENV_SPEC] G F b; [SYS_SPEC] G F x; G F y; G X F y",
    );
    assert_sections(
        &placed("Mealy", "REQUIREMENTS { a } ASSUMPTIONS { b } INVARIANTS { x } GUARANTEES { y }"),
        "[ENV_SPEC] G a; b; [SYS_SPEC] G x; y",
    );
    assert_sections(
        &placed("Mealy", "INPUTS { mode m } OUTPUTS { mode o }"),
        "[ENV_SPEC] G (!m[0] & !m[1] | m[0]); [SYS_SPEC] G (!o[0] & !o[1] | o[0])",
    );
}

#[test]
fn each_semantics_has_its_verdict() {
    // For standard and then for strict semantics.
    let cases = [
        // Breaking an invariant first is a way to break an assumption, unless strictly so.
        ("ASSERT { !x } ASSUME { G !x } GUARANTEE { false }", [true, false]),
        // An invariant does not bind in a state from which the environment has no move.
        ("REQUIRE { a } ASSERT { a }", [true, true]),
        ("REQUIRE { X a } ASSERT { a }", [false, false]),
        // The system may break what the environment is to keep.
        ("INITIALLY { x } PRESET { false }", [true, true]),
        ("INITIALLY { G a } PRESET { a } ASSERT { X X a && X a }", [true, true]),
        ("REQUIRE { X x } ASSERT { false }", [true, true]),
        ("REQUIRE { F a } ASSERT { F a }", [true, true]),
        // Nothing excuses what is preset.
        ("PRESET { G F a } ASSUME { G F a }", [false, false]),
        ("PRESET { X a } REQUIRE { a }", [false, false]),
        ("REQUIRE { a } ASSERT { X X a }", [true, false]),
        ("ASSUME { G a } GUARANTEE { a; G F b -> G F x }", [true, true]),
    ];
    for (sections, expected) in cases {
        let verdicts = ["Mealy", "Mealy,Strict"].map(|it| is_realizable(it, sections));
        assert_eq!(verdicts, expected, "{sections}");
    }
}

#[test]
fn the_semantics_decides_and_the_target_shapes_the_controller() {
    let (copy, delay) = ("PRESET { x <-> a } ASSERT { y <-> b }", "ASSERT { X y <-> b }");
    for target in ["Mealy", "Moore"] {
        let verdicts = |timing: &str| {
            [copy, delay].map(|it| is_realizable(&format!("{timing} TARGET: {target}"), it))
        };
        assert_eq!([verdicts("Mealy"), verdicts("Moore")], [[true, true], [false, true]]);
    }
    let late = file("Mealy TARGET: Moore", "", copy);
    assert_sections(&printed(&late), "[SYS_SPEC] X x <-> a; G (X y <-> b)");
    assert!(on("check", &late).stderr.contains("each output a step late"));
    assert_eq!(on("check --moore", &late).status, Some(1));
}

#[test]
fn parameters_are_set_and_cores_name_their_values() {
    assert_eq!(on("synth --verify --set n=3", ARBITER).status, Some(0));
    let hasty = ARBITER.replace("F grant[i]", "X grant[i]");
    assert_eq!(on("check --set n=1", &hasty).status, Some(0));
    let explained = on("explain", &hasty);
    assert_eq!(explained.status, Some(1));
    let told = explained.stdout + &explained.stderr;
    assert!(told.contains("i = 1") && told.contains("X grant["), "{told}");
}

#[test]
fn syntcomp_gets_the_verdict_and_then_a_circuit_with_its_names() {
    let outcome = on("syntcomp", ARBITER);
    let lines: Vec<&str> = outcome.stdout.lines().collect();
    assert_eq!((outcome.status, lines[0], &lines[1][..4]), (Some(0), "REALIZABLE", "aag "));
    let ports: Vec<&str> = lines.into_iter().filter(|line| line.starts_with(['i', 'o'])).collect();
    assert_eq!(ports, ["i0 request_0", "i1 request_1", "o0 grant_0", "o1 grant_1"]);
    assert_eq!(on("syntcomp --realizability", ARBITER).stdout, "REALIZABLE\n");
    for command in ["syntcomp", "syntcomp --realizability"] {
        let outcome = on(command, file("Mealy", "", "GUARANTEE { F a }"));
        assert_eq!((outcome.status, &outcome.stdout[..]), (Some(1), "UNREALIZABLE\n"));
    }
}

#[test]
fn any_encoding_and_line_end_reads_alike() {
    let expected = printed(ARBITER);
    let marked = format!("\u{feff}{}", ARBITER.replace('\n', "\r\n"));
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [marked.into_bytes(), wide, ARBITER.replace('\n', "\r").into_bytes()] {
        assert_eq!(printed(bytes), expected);
    }
}

#[test]
fn long_and_deep_formulas_are_read() {
    let count = 5000;
    let lines = [
        format!("{}F x{}", "(".repeat(count), " && F y)".repeat(count)),
        format!("X ({}F x{})", "(F y && ".repeat(count), ")".repeat(count)),
        format!("X ||[0 <= i < {count}] F x"),
        "X[900] x; X all(4000); twice(60, F x)".to_owned(),
    ];
    let definitions = "all(k) = k == 0 : F x otherwise : all(k - 1) && F y;
        twice(k, f) = k == 0 : f otherwise : twice(k - 1, f && f);";
    let text = file("Mealy", definitions, &format!("GUARANTEE {{ {} }}", lines.join(";")));
    assert_eq!(count_requirements(&printed(text)), count + 6);
}

#[test]
fn departures_from_syfco_draw_warnings() {
    let text = file(
        "Mealy",
        "f(k) = k > 0 : 2 k > 1 : 1;\ng(p) = p ~ q W _ : q; k = 1;",
        "INPUTS { r[2]; s[2] } GUARANTEE {\nX[f(2)] x;\nr != s;\nF[2:k] a;\na == b;\n\
         |CUP[i <- {1, 2}] {i}| == 2;\ng(x W y) }",
    );
    assert_snapshot!(on("show spec", text).stderr);
}

#[test]
fn warnings_name_the_sections_of_tlsf() {
    let text = file("Mealy,Strict", "", "INITIALLY { a && !a } REQUIRE { b }");
    let warnings = on("check", text).stderr;
    assert!(warnings.contains("no input satisfies INITIALLY"), "{warnings}");
    assert!(warnings.contains("a line of REQUIRE has no `X`"), "{warnings}");
}

#[test]
fn faulty_files_are_refused_at_each_fault() {
    let formulas = |lines: &str| refusal(file("Mealy", "", &format!("GUARANTEE {{\n{lines} }}")));
    let using = |definitions: &str, line: &str| {
        refusal(file("Mealy", definitions, &format!("GUARANTEE {{ {line} }}")))
    };
    let set = |value: &str| on(&format!("check --set {value}"), ARBITER).stderr;
    assert_snapshot!(gallery([
        ("several", formulas("a & b;\n(a || x;\nG F z;\nGF a;\na + 1 == 2;\nX[0 - 1] a;\nx y")),
        ("numbers", formulas("1 / 0 == 1;\nMIN {} == 1;\n|{1, 1 .. 2}| == 1;\n{1 .. 2} == {}")),
        ("finite", refusal(file("Mealy,Finite", "", ""))),
        ("no semantics", refusal("INFO { TITLE: \"\" }\nMAIN { }")),
        ("a misspelt section", refusal(file("Mealy", "", "GARANTEE { x }"))),
        ("an open section", refusal(file("Mealy", "", "ASSUME { a;\nGUARANTEE { x }"))),
        ("an open comment", refusal(file("Mealy", "", "/* a /* b */"))),
        ("cut short", refusal("INFO { SEMANTICS: Mealy }\nMAIN { INPUTS { a;\n")),
        ("declarations", refusal(file("Mealy", "", "INPUTS { x; p q; r[0 - 1] }"))),
        ("a missing index", refusal(ARBITER.replace("i < n] (request", "i <= n] (request"))),
        ("enumerations", using("enum e = A: 0* B: 01;", "x") + &using("enum e = A: 0 B: 11", "x")),
        ("a missing semicolon", using("k = 1\nm = 2;", "x")),
        ("no guard holds", using("f(k) = k > 0 : x;", "f(1); f(0); f(1, 2)")),
        ("a guard on a signal", using("f(p) = p : x;", "f(a)")),
        ("endless recursion", using("f(k) = ||[0 <= i < 1] f(k + 1);\nc = d; d = c;", "f(0); c")),
        ("a division in an argument", using("f(k) = X[k] x;", "f(1 / 0)")),
        ("a signal in a pattern", using("f(p) = p ~ X a : x;", "f(X b)")),
        ("a name twice in a pattern", using("f(p) = p ~ q U q : x;", "f(a U b)")),
        ("a fraction", formulas("X[2.5] a")),
        ("a hash comment", refusal(format!("# a 5\" screen\n{}", file("Mealy", "", "")))),
        ("a huge parameter", set("n=1000000000")),
        ("a huge range", formulas("&&[0 <= i < 1000000000] x")),
        ("an unknown parameter", set("m=2")),
        ("another language", on("check --language tlsf", "[INPUT]\na\n").stderr),
    ]));
}

#[test]
fn limits_end_what_would_never_end() {
    let deep = format!("GUARANTEE {{ {}1{} == 1 }}", "|{".repeat(2000), "}|".repeat(2000));
    assert!(refusal(file("Mealy", "", &deep)).contains("nest more than 1000 deep"));
    let definitions = "large = {1, 2 .. 100000}; f(k) = large <- {} : x otherwise : f(k);";
    let endless = file("Mealy", definitions, "GUARANTEE { f(0) }");
    assert!(refusal(endless).contains("more than 50000000 steps"));
}
