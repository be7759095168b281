//! Every route from an objective to a solver gives the same answers, and large objectives need few
//! latches.

use crate::verdicts::assert_agrees;
use crate::{ask, seeds, spec, status};
use specc_tests::games::{Game, Init, Kind};

const ALL_LATCHES: &str = "--thresholds=combined-states=0";
/// One part with states may be explicit, so a second one leads to latches for those that are
/// deterministic.
const FEW_AUTOMATA: &str = "--thresholds=parts-with-states=1";

fn stat(arguments: &[&str], text: impl std::fmt::Display, key: &str) -> u64 {
    ask(&[&["show", "stats"], arguments].concat(), text).json()[key]
        .as_u64()
        .expect("it is a count")
}

#[test]
fn latches_against_the_explicit_solver() {
    let games = seeds(30).map(|seed| {
        Game::random([Kind::Ltl, Kind::ManyPatterns][seed as usize % 2], 3_000_000 + seed)
    });
    let mut monitored = 0;
    for (game, init) in
        games.zip([Init::Standard, Init::Standard, Init::Robotics].into_iter().cycle())
    {
        monitored += usize::from(stat(&[ALL_LATCHES], &game, "monitor_bits") > 0);
        assert_agrees(&game.solve(), &game, init, &["check", ALL_LATCHES]);
    }
    assert!(monitored >= 20, "only {monitored} games have monitors");
}

/// The explicit solver knows only deterministic patterns, so here one automaton for all is the
/// reference.
#[test]
fn latches_beside_automata_against_one_automaton() {
    let lines = ["G (p W q | G r)", "F (p & G (q | F r))", "G (F p | q U r)", "(G p) U (G q | r)"];
    let (mut mixed, mut counts) = (0, Vec::new());
    for seed in seeds(24) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut instance = |pattern: &str| {
            let mut operand = |_| {
                random.choice(["x", "!x", "y", "(x ^ y)", "(y & !z)", "z'", "(x | z)"]).unwrap()
            };
            let [p, q, r] = [0; 3].map(&mut operand);
            pattern.replace('p', p).replace('q', q).replace('r', r)
        };
        let (other, response) =
            (instance(lines[seed as usize % 4]), instance("G (p -> X X (q U r))"));
        let [first, second] = [["SYS", "SYS"], ["ENV", "SYS"], ["SYS", "ENV"]][seed as usize % 3];
        let game = spec(&format!(
            "[INPUT]; x; [OUTPUT]; y; z; [SYS_TRANS]; z' -> z | y; [{first}_SPEC]; {other}; [{second}_SPEC]; {response}"
        ));
        let count = |route| {
            ask(&["check", "--count", "--json", route], &game).json()["winning_states"].clone()
        };
        let expected = count("--monitors=never");
        for route in [FEW_AUTOMATA, ALL_LATCHES] {
            assert_eq!(count(route), expected, "{route}\n{game}");
        }
        let bits = |route| stat(&[route], &game, "monitor_bits");
        mixed += usize::from((1..bits(ALL_LATCHES)).contains(&bits(FEW_AUTOMATA)));
        counts.push(expected);
    }
    counts.dedup();
    assert!(
        mixed >= 8 && counts.len() > 6,
        "{mixed} games have both, and their counts are {counts:?}"
    );
}

#[test]
fn a_long_delay_takes_one_latch_for_each_step() {
    let late = format!("G (a -> {}b)", "X ".repeat(40));
    let cases = [
        (format!("[INPUT]; a; [OUTPUT]; b; [SYS_SPEC]; {late}"), true),
        (format!("[INPUT]; a; b; [SYS_SPEC]; {late}"), false),
        (format!("[INPUT]; a; b; [ENV_SPEC]; {late}; G F a; [SYS_SPEC]; G F b"), true),
        (format!("[INPUT]; a; b; [ENV_SPEC]; {late}; G F b; [SYS_SPEC]; G F a"), false),
    ];
    for (lines, is_realizable) in cases {
        assert_eq!(stat(&[], spec(&lines), "monitor_bits"), 40, "{lines}");
        assert_eq!(
            ask(&["check", "--threads=1"], spec(&lines)).status,
            status(is_realizable),
            "{lines}"
        );
    }
}

/// In a bad order, the BDDs of these games would outgrow any memory.
#[test]
fn many_lines_need_little_memory() {
    let each = |line: &str| {
        (0..60).map(|i| line.replace('#', &i.to_string())).collect::<Vec<_>>().join("; ")
    };
    let declarations = format!("[INPUT]; u; {}; [OUTPUT]; {}", each("i#"), each("o#"));
    let register = each("G (u -> (o# <-> i#)) & G (X !u -> (X o# <-> o#))");
    let cases = [
        (format!("[SYS_SPEC]; {register}"), true),
        (format!("[SYS_SPEC]; {register}; G F o7"), false),
        (format!("[ENV_SPEC]; G F (u & i7); [SYS_SPEC]; {register}; G F o7"), true),
        (format!("[SYS_SPEC]; {}", each("G (i# <-> X X X o#)")), true),
        (format!("[SYS_SPEC]; {}", each("G (o# <-> X X X i#)")), false),
        (format!("[SYS_SPEC]; {}", each("G (o# -> X (!o# W i#)) & G (i# & u -> X o#)")), false),
    ];
    for (lines, is_realizable) in cases {
        // Invariants alone have a small automaton, whose guards must not defeat the order either.
        let other = if lines.contains(&register) { "--monitors=never" } else { ALL_LATCHES };
        for route in ["--monitors=auto", other] {
            let outcome = ask(
                &["check", "--threads=1", "--memory=128", route],
                spec(&format!("{declarations}; {lines}")),
            );
            assert_eq!(
                outcome.status,
                status(is_realizable),
                "{route} {lines}\n{}",
                outcome.stderr
            );
        }
    }
}

/// `p -> q & X (…)`, several levels deep, as a guarantee or as an assumption.
#[test]
fn a_cascade_of_conditions_stays_whole() {
    let latches = "--thresholds=parts-with-states=0,combined-states=1";
    let mut verdicts = [0, 0];
    for seed in seeds(60) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut atom = || random.choice(["i", "!i", "j", "o", "!o", "(i <-> o)", "X o"]).unwrap();
        let mut cascade = || {
            (0..4)
                .fold(atom().to_owned(), |rest, _| format!("({} -> {} & X {rest})", atom(), atom()))
        };
        let [assumed, owed] = [cascade(), cascade()];
        let assumed = if seed % 2 == 0 { "TRUE" } else { &assumed };
        let game =
            spec(&format!("[INPUT]; i; j; [OUTPUT]; o; [ENV_SPEC]; {assumed}; [SYS_SPEC]; {owed}"));
        let [whole, automaton] = [latches, "--monitors=never"]
            .map(|route| ask(&["check", "--count", "--json", route], &game).json());
        assert_eq!(whole, automaton, "{game}");
        verdicts[usize::from(whole["verdict"] == "realizable")] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 5), "{verdicts:?}");

    let deep = (0..12).fold("o".to_owned(), |rest, _| format!("(i -> (o <-> j) & X {rest})"));
    let game = spec(&format!("[INPUT]; i; j; [OUTPUT]; o; [SYS_SPEC]; {deep}"));
    let bits = ask(&["show", "stats", latches], game).json()["monitor_bits"].as_u64().unwrap();
    assert!(bits <= 16, "{bits} latches");
}
