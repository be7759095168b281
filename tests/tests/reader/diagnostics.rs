//! Whole diagnostics, as users see them.

use crate::{gallery, on, refusal};
use insta::assert_snapshot;
use specc_tests::command::run;
use specc_tests::specc;

const DECLARATIONS: &str = "[INPUT]\nbusy\nn:0...5\n[OUTPUT]\ngrant\nm:0...5\n";

/// The refusal of each case, whose text follows [`DECLARATIONS`] and `header`.
fn refusals(header: &str, cases: &[(&str, &str)]) -> String {
    gallery(
        cases
            .iter()
            .map(|&(title, text)| (title, refusal(format!("{DECLARATIONS}{header}{text}\n")))),
    )
}

#[test]
fn declarations() {
    let cases = [
        ("declared twice", "busy"),
        ("a bit declared again", "n@1"),
        ("an empty range", "k:5...1"),
        ("half a range, whose name draws no further error", "k:1...\n[SYS_TRANS]\nk = 1"),
        ("a type", "k:bool"),
        ("two on a line", "a, b"),
        ("a primed name", "a'"),
    ];
    assert_snapshot!(refusals("", &cases));
}

#[test]
fn headers() {
    let cases = [
        ("misspelt", "[SYS_TRAN]"),
        ("misspelt, with a space", "[SYS LIVENES]"),
        ("unknown", "[OBSERVABLE_INPUT]"),
        ("of a plug-in of slugs", "[MOTION STATE OUTPUT]"),
        ("not closed", "[SYS_INIT"),
        ("not alone", "[SYS_INIT] grant"),
    ];
    assert_snapshot!(refusals("", &cases));
}

#[test]
fn names() {
    let cases = [
        ("misspelt", "grnat'"),
        ("like no other, and reported once", "zebra | busy\n!zebra"),
        ("fused with an operator", "Xgrant"),
        ("named like two operators", "GF grant\n[INPUT]\nGF"),
        ("a bit that does not exist", "n@3"),
        ("an infix constant in a prefix line", "| busy TRUE"),
        ("reserved", "X & busy\n[INPUT]\nX"),
        ("only for prefix lines", "door-open & busy\n[INPUT]\ndoor-open"),
        ("a combining accent", "e\u{301}tat\n[INPUT]\nétat"),
        ("wide characters", "許可 & 要求\n[INPUT]\n許可"),
    ];
    assert_snapshot!(refusals("[SYS_TRANS]\n", &cases));
}

#[test]
fn types() {
    let cases = [
        ("an integer as a Boolean", "busy -> n"),
        ("a Boolean as an integer", "busy + 1 = 2"),
        ("Booleans compared", "busy = grant"),
        ("a number as a constant", "1 & busy"),
        ("chained comparisons", "0 < n < 3"),
        ("X before an integer", "m = X n"),
    ];
    assert_snapshot!(refusals("[SYS_TRANS]\n", &cases));
}

#[test]
fn what_sections_may_read() {
    let cases = [
        ("a next output in ENV_TRANS", "[ENV_TRANS]\nbusy' | grant'"),
        ("the same through X", "[ENV_TRANS]\nX (busy | m = 1)"),
        ("the same in a buffer", "[ENV_TRANS]\n$ 2 grant' | busy ? 0"),
        ("an output in ENV_INIT", "[ENV_INIT]\n!grant"),
        ("a next value in SYS_INIT", "[SYS_INIT]\ngrant'"),
        ("G in SYS_TRANS", "[SYS_TRANS]\nG (busy -> F grant)"),
        ("U in ENV_LIVENESS", "[ENV_LIVENESS]\nbusy U grant"),
        ("two steps in SYS_TRANS", "[SYS_TRANS]\nX grant'"),
        ("two steps in a comparison", "[SYS_SPEC]\nm'' = n"),
    ];
    assert_snapshot!(refusals("", &cases));
}

#[test]
fn infix_syntax() {
    let cases = [
        ("an open bracket", "(busy & (grant)"),
        ("an open bracket above other formulas", "(busy & grant\nbusy\ngrant"),
        ("a stray bracket", "busy)"),
        ("brackets of two kinds", "(busy]"),
        ("no right operand", "busy &"),
        ("no left operand", "busy\n&& grant"),
        ("no operator", "busy grant"),
        ("a word for an operator", "busy and grant"),
        ("another tool's arrow", "busy => grant"),
        ("another tool's comment", "busy // why"),
        ("a direction mark", "busy \u{202e}& grant"),
        ("the undocumented operator", "LEASTSIGNIFICANTBITOVERWRITES n m"),
        ("one error in a continued formula", "(busy ; grant &\n busy &\n grant)"),
    ];
    assert_snapshot!(refusals("[SYS_TRANS]\n", &cases));
}

#[test]
fn prefix_syntax() {
    let cases = [
        ("a short buffer", "$ 3 busy grant"),
        ("an empty buffer", "$ 0"),
        ("a recall of what is to come", "$ 2 busy ? 1"),
        ("a recall outside a buffer", "? 0"),
        ("too few operands", "busy\n& grant"),
        ("an infix line that starts with its operator", "grant' & busy\n| !grant' & !busy"),
        ("too many operands", "& busy grant busy"),
    ];
    assert_snapshot!(refusals("[SYS_TRANS]\n", &cases));
}

#[test]
fn constants_arrays_and_enumerations() {
    let cases = [
        ("a later constant", "[CONSTANTS]\nsize = 2 * half\nhalf = 1"),
        ("a constant without a value", "[CONSTANTS]\nsize"),
        ("a Boolean constant", "[CONSTANTS]\nsize = TRUE"),
        ("a wide constant", "[CONSTANTS]\nsize = 4294967296 * 4294967296"),
        ("a variable as a size", "a[0..n]\n[CONSTANTS]"),
        ("an index without a range", "a[1][0..3]\n[SYS_TRANS]\na[1][0]"),
        ("one variable as an array", "req[4]\n[SYS_TRANS]\nreq[0]"),
        ("a whole array", "a[0..3]\n[SYS_TRANS]\n!a"),
        ("no array", "[SYS_TRANS]\nbusy[0]"),
        (
            "a constant index out of range",
            "a[0..3]\n[SYS_TRANS]\nforall i in 0..3: a[i] -> a[i + 1]",
        ),
        ("a variable index out of range", "a[0..3]\n[SYS_TRANS]\na[m]"),
        ("a value twice", "light:{red, green, red}"),
        ("a value named like a variable", "state:{idle, busy}"),
        ("numbers as values", "gear:{1, 2}"),
        ("a foreign value", "light:{red, green}\nway:{up, down}\n[SYS_TRANS]\nlight = up"),
        ("foreign enumerations", "light:{red, green}\nway:{up, down}\n[SYS_TRANS]\nlight = way"),
        ("an enumeration as a number", "light:{red, green}\n[SYS_TRANS]\nlight = 0\nlight < green"),
        ("an unknown timing", "[TIMING]\nmoor"),
    ];
    assert_snapshot!(refusals("", &cases));
}

#[test]
fn definitions_and_quantifiers() {
    let cases = [
        ("no definition", "idle = !busy\n[SYS_TRANS]\nidle"),
        ("recursion", "p := busy & q\nq := !p\n[SYS_TRANS]\np"),
        ("too few arguments", "near(a, b) := a - b < 2\n[SYS_TRANS]\nnear(n)"),
        ("a mistake in one that is not used", "idle := !bsy"),
        ("one that runs into the next", "idle := (!busy\nfree := !grant"),
        ("a type error inside", "odd(k) := k + busy = 1\n[SYS_TRANS]\nforall i in 0..3: odd(i)"),
        ("a mistyped argument", "both(p) := p & busy\n[SYS_TRANS]\nboth(n)"),
        (
            "what the section may not read",
            "given := grant'\n[SYS_TRANS]\ngiven\n[ENV_TRANS]\nforall i in 0..3: given | n = i",
        ),
        (
            "a divisor inside",
            "part(k) := 6 / k\nhalf(k) := part(k - 1)\n[SYS_TRANS]\nforall i in {2, 1}: n = half(i)",
        ),
        ("in a prefix line", "idle := !busy\n[SYS_TRANS]\n| idle grant"),
        ("a variable range", "[SYS_TRANS]\nexists i in 0..n: m = i"),
        ("no range", "[SYS_TRANS]\nexists i in 5: m = i"),
        ("no colon", "[SYS_TRANS]\n(exists i in 0..5) m = i"),
        ("a declared word", "[SYS_TRANS]\ncount i in 0..1: busy\n[INPUT]\ncount"),
        ("no else", "[SYS_TRANS]\nif busy then grant"),
        ("bounds the wrong way round", "[SYS_SPEC]\nF[3:1] grant"),
        ("one bound", "[SYS_SPEC]\nF[3] grant"),
        ("a variable bound", "[SYS_SPEC]\nF[0:n] grant"),
        ("the past at the start", "[SYS_INIT]\nO grant"),
    ];
    assert_snapshot!(refusals("[DEFINITIONS]\n", &cases));
}

#[test]
fn files_that_are_no_specification() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("specs")).unwrap();
    let named = run(specc!("check", "specs").current_dir(&folder), "");
    assert_eq!(named.status, Some(2));
    assert_snapshot!(gallery([
        ("a folder", named.stderr),
        ("empty", refusal("")),
        ("no section", refusal("G F grant\n")),
        ("binary", refusal(b"\x7fELF\x02\x01\x01\0\0\0")),
        ("UTF-32", refusal(b"\xff\xfe\0\0[\0\0\0")),
        ("UTF-16 cut short", refusal(b"\xff\xfe[\0I")),
    ]));
}

#[test]
fn several_errors_come_in_the_order_of_the_file() {
    assert_snapshot!(refusal("[SYS_TRANS]\nbsy\nn\n[INPUT]\nbusy\nn:0...5\nk:2...1\n"));
}

#[test]
fn errors_stop_at_twenty() {
    let errors = refusal(format!("[SYS_TRANS]\n{}", ")\n".repeat(1000)));
    assert_eq!(errors.matches(" --> ").count(), 20);
    assert!(errors.ends_with("error: stopped reading after 20 errors\n"), "{errors}");
}

#[test]
fn long_lines_are_cut() {
    let chain = "busy ∧ ".repeat(150_000);
    let cases = [
        ("a fault in the middle", &format!("{chain}n ∧ {chain}busy")[..]),
        ("marks far apart", &format!("({chain}busy]")),
        ("a long mark", &format!("G ({chain}busy)")),
        ("a long word", &"y".repeat(2_000_000)),
        ("lines far apart", &format!("{}n", "\n".repeat(2_000_000))),
    ];
    assert_snapshot!(refusals("[SYS_TRANS]\n", &cases));
}

#[test]
fn warnings() {
    let warned = |spec: String| {
        let outcome = on("show spec", spec);
        assert_eq!(outcome.status, Some(0));
        outcome.stderr
    };
    let in_spec = |lines: &str| warned(format!("{DECLARATIONS}[SYS_SPEC]\n{lines}\n"));
    assert_eq!(
        in_spec(
            "G ((busy -> grant) -> busy)\nbusy U (grant W busy)\nX (m = n)\nnext(m) = 3\nX m = n"
        ),
        ""
    );
    assert_snapshot!(gallery([
        ("a title", warned(format!("Arbiter\n{DECLARATIONS}"))),
        ("chains", in_spec("G (busy -> grant -> busy)\nbusy U grant R busy")),
        ("next as a function", in_spec("next(m) = m + 1")),
        ("the first state alone", in_spec("served: busy -> F grant")),
        ("a directive", in_spec("#include \"bus.slugs\"\n#include more rules here")),
    ]));
}

#[test]
fn json_has_the_places() {
    let outcome = on("check --json", format!("{DECLARATIONS}[ENV_TRANS]\n¬busy’ ∨ grant’\nbsy\n"));
    assert_eq!(outcome.status, Some(2));
    assert_snapshot!(format!("{:#}", outcome.json()));
}
