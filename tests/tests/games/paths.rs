//! The paths that only large games take, taken by small ones under lowered thresholds.

use crate::controllers::check;
use crate::verdicts::assert_agrees;
use crate::{ask, seeds, spec, status, with_clock};
use serde_json::Value;
use specc_tests::games::{Game, Graph, Init, Kind, Player, corpus};

/// Solves random games under these `thresholds`, and returns the stats of each.
fn stats_of_right_verdicts(thresholds: &str) -> Vec<Value> {
    let late = corpus(seeds(15)).map(Game::with_late_assumption);
    let solve = |(game, init): (Game, Init)| {
        let arguments =
            ["check", "--json", "--stats", "--threads=2", "--thresholds", thresholds, init.flag()];
        let (outcome, expected) =
            (ask(&arguments, &game), status(game.solve().is_realizable(init)));
        assert_eq!(outcome.status, expected, "{arguments:?}\n{game}{}", outcome.stderr);
        outcome.json()["stats"].take()
    };
    corpus(seeds(30)).chain(late).zip(Init::BOTH.into_iter().cycle()).map(solve).collect()
}

/// Asserts that the verdicts under `thresholds` are right, and that many games take the path.
fn assert_path_agrees(thresholds: &str, is_taken: impl Fn(&Value) -> bool) {
    let stats = stats_of_right_verdicts(thresholds);
    let (games, taken) = (stats.len(), stats.iter().filter(|stats| is_taken(stats)).count());
    assert!(taken > games / 4, "only {taken} of {games} games take the path of {thresholds}");
}

/// The same for paths that show only in the work, which no clock affects without a race.
fn assert_paths_differ(usual: &str, changes: &[&str]) {
    let before = stats_of_right_verdicts(usual);
    for change in changes {
        let after = stats_of_right_verdicts(&format!("{usual},{change}"));
        let taken = before.iter().zip(&after).filter(|(a, b)| a["work"] != b["work"]).count();
        assert!(taken > after.len() / 10, "only {taken} games take the path of {change}");
    }
}

fn has_stage(stats: &Value, stage: &str) -> bool {
    stats["seconds"].get(stage).is_some()
}

#[test]
fn a_first_try_that_succeeds() {
    assert_path_agrees("first-try-from=0,first-try-percent=100000000", |stats| {
        !has_stage(stats, "safe_states")
    });
}

#[test]
fn restricting_after_a_first_try_that_is_given_up() {
    // Stages are listed as they were first entered, so the try comes before the safe states.
    let was_given_up = |stats: &Value| {
        let stages: Vec<&String> = stats["seconds"].as_object().unwrap().keys().collect();
        stages.windows(2).any(|pair| pair == ["fixpoint", "safe_states"])
    };
    for percent in [0, 20] {
        assert_path_agrees(&format!("first-try-from=0,first-try-percent={percent}"), was_given_up);
    }
}

#[test]
fn a_second_try_that_succeeds() {
    assert_path_agrees(
        "first-try-from=0,first-try-percent=0,second-try-percent=100000000",
        |stats| has_stage(stats, "safe_states") && !has_stage(stats, "reachable_states"),
    );
}

#[test]
fn a_search_for_the_reachable_states_that_is_given_up() {
    let changes = ["brief-work=0", "brief-work=30"];
    assert_paths_differ("only-contender=2,brief-percent=0", &changes);
}

#[test]
fn sweeps_that_give_way_to_the_goals() {
    for (game, init) in corpus(seeds(30)).zip(Init::BOTH.into_iter().cycle()) {
        let arguments = ["check", "--thresholds=only-contender=2,sweeps=1"];
        assert_agrees(&game.solve(), &game, init, &arguments);
    }

    // The inner loop adds nothing, and yet the sweeps that it has interrupted must go on.
    let game = spec(
        "[INPUT]; i; [OUTPUT]; n:0...30; [ENV_INIT]; i; [SYS_INIT]; n = 0; [ENV_TRANS]; i'; \
         [SYS_TRANS]; n' <= n + 1; [ENV_LIVENESS]; i; [SYS_LIVENESS]; n = 30",
    );
    let arguments = ["check", "--disable=split", "--thresholds=only-contender=2,sweeps=1"];
    assert_eq!(ask(&arguments, game).status, status(true));

    // Neither verdict needs the counter's 2⁴⁰ steps, towards the goal or towards a dead end.
    let counter = "[INPUT]; i; [OUTPUT]; n:0...1099511627775; [SYS_INIT]; n = 0; \
                   [SYS_TRANS]; n' = n + 1 | n' = n";
    for (lines, is_realizable) in [
        ("[ENV_TRANS]; !i'; [ENV_LIVENESS]; i; [SYS_LIVENESS]; n = 1099511627775", true),
        ("n' != n; [SYS_LIVENESS]; i; !i", false),
    ] {
        let outcome = ask(
            &["check", "--timeout=60", "--disable=split"],
            spec(&format!("{counter}; {lines}")),
        );
        assert_eq!(outcome.status, status(is_realizable), "{lines}");
    }
}

/// The start meets every goal, so only a step from there shows that the first goal is lost.
#[test]
fn a_loss_reaches_the_start_before_the_next_goal_is_solved() {
    let game = spec(
        "[INPUT]; r[0..19]; [OUTPUT]; g[0..19]; [ENV_INIT]; forall i in 0..19: !r[i]; \
         [SYS_TRANS]; !g[0]'; [SYS_LIVENESS]; forall i in 0..19: r[i] -> g[i]",
    );
    let [closed, plain] = ["split", "attractors"].map(|switch| {
        let switches = format!("--disable=split,goal-order,{switch}");
        let answer = ask(&["check", "--json", "--stats", &switches], &game).json();
        assert_eq!(answer["verdict"], "unrealizable");
        answer["stats"]["iterations"].as_u64().unwrap()
    });
    assert!(closed < 10 && plain > 20, "{closed}, {plain}");
}

#[test]
fn conditions_with_names() {
    let thresholds = "only-contender=3,packed-from=0,named-from=1";
    let mut named = 0;
    for (seed, init) in seeds(60).zip(Init::BOTH.into_iter().cycle()) {
        let game = Game::random(Kind::Gr1, 7_000_000 + seed);
        for (timing, first) in [("--quiet", Player::Environment), ("--moore", Player::System)] {
            let arguments = ["check", "--json", "--stats", "--thresholds", thresholds];
            let outcome = ask(&[&arguments[..], &[timing, init.flag()]].concat(), &game);
            let expected = status(game.solve_with(first).is_realizable(init));
            assert_eq!(outcome.status, expected, "{timing} {init:?}\n{game}");
            named += usize::from(has_stage(&outcome.json()["stats"], "naming"));
        }
    }
    assert!(named >= 20, "only {named} games have a condition");
}

#[test]
fn rules_in_many_parts() {
    assert_paths_differ("only-contender=1", &["part-nodes=0"]);
}

#[test]
fn the_last_goal_is_solved_first() {
    let game = spec(
        "[INPUT]; i; [OUTPUT]; x:0...30; [SYS_TRANS]; x' <= x + 1; \
         [SYS_LIVENESS]; forall k in 1..30: x = k; i & x = 0",
    );
    let calls = |switch: &[&str]| {
        let arguments = ["check", "--json", "--stats", "--thresholds=only-contender=1"];
        let outcome = ask(&[&arguments, switch].concat(), &game);
        assert_eq!(outcome.status, status(false), "{}", outcome.stderr);
        outcome.json()["stats"]["iterations"].as_u64().unwrap()
    };
    assert!(10 * calls(&[]) < calls(&["--disable=goal-order"]));
}

#[test]
fn sifting_between_and_within_operations() {
    let has_sifted = |stats: &Value| stats["reorderings"].as_u64().unwrap() > 0;
    assert_path_agrees("only-contender=2,sift-work=0,sift-patience=0", has_sifted);
    assert_path_agrees("only-contender=1,sift-nodes-in-need=1", has_sifted);
    assert_path_agrees("only-contender=1,sift-nodes-in-need=1,futile-sifting=1", has_sifted);
}

#[test]
fn each_contender_alone_and_all_in_a_race() {
    // The second and the third sift, and only the first two search.
    let sifts = |stats: &Value| stats["reorderings"] != 0;
    let searches = |stats: &Value| has_stage(stats, "reachable_states");
    let eager = "sift-work=0,sift-patience=0";
    assert_path_agrees(&format!("only-contender=1,{eager}"), |stats| {
        searches(stats) && !sifts(stats)
    });
    assert_path_agrees(&format!("only-contender=2,{eager}"), |stats| {
        searches(stats) && sifts(stats)
    });
    assert_path_agrees(&format!("only-contender=3,{eager}"), |stats| {
        !searches(stats) && sifts(stats)
    });
    assert_path_agrees(&format!("only-contender=4,{eager}"), |stats| {
        !searches(stats) && !sifts(stats)
    });
    let winners = stats_of_right_verdicts("head-start=0,sharing-work=0");
    assert!(winners.iter().any(|stats| stats["contender"] != 1), "no race was run");
}

/// The first contender finds the safe states and then searches for ever, so another must finish.
#[test]
fn a_later_contender_takes_its_turn_and_the_safe_states() {
    let (mut overtaken, mut shared) = (0, 0);
    for game in corpus(seeds(12)).map(Game::with_late_assumption) {
        for threads in ["--threads=1", "--threads=6"] {
            let thresholds = "--thresholds=sharing-work=0,head-start=1,first-try-from=99999999";
            let outcome =
                ask(&["check", "--json", "--stats", threads, thresholds], with_clock(&game));
            assert_eq!(
                outcome.status,
                status(game.solve().is_realizable(Init::Standard)),
                "{game}"
            );
            let stats = &outcome.json()["stats"];
            assert!(stats["contender"] == 1 || has_stage(stats, "other_contenders"), "{stats}");
            overtaken += usize::from(stats["contender"] != 1);
            shared += usize::from(has_stage(stats, "shared_states"));
        }
    }
    assert!(overtaken >= 4, "the first contender lost only {overtaken} races");
    assert!(shared >= 2, "only {shared} winners took over the safe states");
}

/// Without `[SYS_TRANS]`, assumptions become rules too.
#[test]
fn safety_formulas_as_rules() {
    let (mut monitored, latches) = (0, "--thresholds=parts-with-states=0,combined-states=1");
    for (seed, init) in seeds(90).zip(Init::BOTH.into_iter().cycle()) {
        let game = Game::random(Kind::Ltl, 4_000_000 + seed);
        let game = game.only(|line| seed % 3 == 0 || line.section() != "SYS_TRANS");
        monitored += usize::from(ask(&["show", "plan", latches], &game).stdout.contains("_broken"));
        assert_agrees(&game.solve(), &game, init, &["check", latches]);
        assert_agrees(
            &game.solve_with(Player::System),
            &game,
            init,
            &["check", latches, "--moore"],
        );
    }
    assert!(monitored > 20, "only {monitored} games have a safety monitor");
}

#[test]
fn safety_formulas_are_rules_only_as_far_as_that_is_exact() {
    let cases = [
        // The system breaks its guarantee, and so makes the environment break its assumption later.
        ("[ENV_SPEC]; G (o -> X X X X X X !o); [SYS_SPEC]; G !o; G F i", true),
        // A broken assumption does not excuse a dead end of the system.
        ("[ENV_SPEC]; G (i -> X X X X X X i); G !i; [SYS_TRANS]; !i'", false),
    ];
    for (lines, is_realizable) in cases {
        let game = spec(&format!("[INPUT]; i; [OUTPUT]; o; {lines}"));
        let outcome = ask(&["check", "--thresholds=parts-with-states=0"], game);
        assert_eq!(outcome.status, status(is_realizable), "{lines}");
    }
}

#[test]
fn a_conflict_among_a_few_guarantees() {
    let probing = "--thresholds=probed-guarantees=1";
    for (game, init) in corpus(seeds(60)).zip(Init::BOTH.into_iter().cycle()) {
        // Twice each line, so that there is something to leave out.
        let game = game.only(|line| line.section() != "SYS_TRANS");
        let text = game.to_string();
        let lines = text.find("[ENV").into_iter().chain(text.find("[SYS")).min();
        let doubled = format!("{text}{}", &text[lines.unwrap_or(text.len())..]);
        let outcome = ask(&["check", probing, init.flag()], doubled);
        assert_eq!(outcome.status, status(game.solve().is_realizable(init)), "{init:?}\n{game}");
    }

    // The 780 pairs of 40 clients are far too many latches, and one pair is enough.
    let arbiter = spec(
        "[INPUT]; r[0..39]; [OUTPUT]; g[0..39]; [SYS_SPEC]; G (count i in 0..39: g[i]) <= 1; \
         forall i in 0..39: forall j in i+1..39: G (r[i] & X r[j] -> F (g[i] & g[j]))",
    );
    assert_eq!(ask(&["check", "--memory=64"], arbiter).status, status(false));
}

#[test]
fn bounds_on_an_objective_with_pairs() {
    let bounding = "--thresholds=bounded-pairs=1,parts-with-states=0,combined-states=1";
    let fair = seeds(80).map(|seed| Game::random(Kind::Fairness, 5_000_000 + seed));
    let ltl = seeds(40).map(|seed| Game::random(Kind::Ltl, 5_000_000 + seed));
    for (game, init) in fair.chain(ltl).zip(Init::BOTH.into_iter().cycle()) {
        let outcome = ask(&["check", bounding, init.flag()], &game);
        assert_eq!(outcome.status, status(game.solve().is_realizable(init)), "{init:?}\n{game}");
    }

    // The bounds settle the last three. In the first two, one on the wrong side would mislead.
    for (lines, is_realizable) in [
        ("[SYS_SPEC]; G F (i & o) | F G !i; G F (j & !o) | F G !j", true),
        ("[ENV_LIVENESS]; i; [SYS_SPEC]; G F (j & !i & o) | F G i", false),
        ("[SYS_SPEC]; G F i | F G (!i & o)", true),
        ("[ENV_SPEC]; G F i | F G j; [SYS_SPEC]; G F (i & o | j & !o)", true),
        ("[ENV_SPEC]; G F i | F G j; [SYS_SPEC]; G F (i & o)", false),
    ] {
        let game = spec(&format!("[INPUT]; i; j; [OUTPUT]; o; {lines}"));
        assert_eq!(ask(&["check", bounding], game).status, status(is_realizable), "{lines}");
    }

    // The tree of 20 pairs is far too large.
    let many = "[INPUT]; r[0..19]; [OUTPUT]; g[0..19]; [SYS_SPEC]; \
                forall i in 0..19: G F r[i] -> G F g[i]";
    assert_eq!(ask(&["check"], spec(many)).status, status(true));
    assert_eq!(ask(&["check"], spec(&format!("{many}; F G !g[3]"))).status, status(false));
}

#[test]
fn a_tree_cut_at_each_depth() {
    let cutting = "--thresholds=uncut-cycles=0,cut-gain=0,bounded-pairs=99,parts-with-states=0,\
                   combined-states=1";
    let fair = seeds(120).map(|seed| Game::random(Kind::Fairness, 6_000_000 + seed));
    let ltl = seeds(40).map(|seed| Game::random(Kind::Ltl, 6_000_000 + seed));
    for (game, init) in fair.chain(ltl).zip(Init::BOTH.into_iter().cycle()) {
        let outcome = ask(&["check", cutting, init.flag()], &game);
        assert_eq!(outcome.status, status(game.solve().is_realizable(init)), "{init:?}\n{game}");
    }

    // The environment may withhold any number of its inputs, and each cut misjudges the next.
    let pairs = "[INPUT]; r[0..2]; [OUTPUT]; g[0..2]; [SYS_SPEC]; \
                 forall i in 0..2: G F r[i] -> G F (g[i] & r[i])";
    assert_eq!(ask(&["check", cutting], spec(pairs)).status, status(true));
    let lost = format!("{pairs}; G F r[0] | G F r[1] | G F r[2]");
    assert_eq!(ask(&["check", cutting], spec(&lost)).status, status(false));

    // The whole tree is far too large, and all that matters is near its root.
    let many = "[INPUT]; r[0..15]; [OUTPUT]; g[0..15]; [SYS_SPEC]; \
                forall i in 0..15: G F r[i] & G F !r[i] -> G F g[i] & G F !g[i]";
    assert_eq!(ask(&["check", "--disable=split"], spec(many)).status, status(true));
}

#[test]
fn conjuncts_under_a_disjunction_get_an_automaton_each() {
    let all = "G (F done -> forall i in 0..19: F part[i])";
    let game = spec(&format!("[INPUT]; part[0..19]; [OUTPUT]; done; [SYS_SPEC]; {all}"));
    assert_eq!(ask(&["check", "--memory=64"], &game).status, status(true));
    assert_eq!(ask(&["check", "--memory=64"], game + "F done\n").status, status(false));
}

#[test]
fn a_limit_names_the_stage_and_keeps_the_stats() {
    let arguments =
        ["check", "--json", "--stats", "--timeout=0.5", "--thresholds=only-contender=1"];
    let outcome = ask(&arguments, with_clock(spec("[SYS_LIVENESS]; clock = 1099511627775")));
    let (json, told) = (outcome.json(), &outcome.stderr);
    assert!(told.contains("error: the time limit was reached in the stage `"), "{told}");
    assert_eq!(json["reason"], "the time limit was reached");
    assert!(has_stage(&json["stats"], "front_end"), "{json}");

    let arguments = ["synth", "--stats", "--timeout=0.5"];
    let told = ask(&arguments, with_clock(spec("[SYS_LIVENESS]; clock = 1099511627775"))).stderr;
    assert!(told.contains("in the stage `") && told.contains("\niterations "), "{told}");
}

/// A strategy is read from the ranks of whatever plan gives the verdict.
#[test]
fn the_winners_strategy_wins_on_every_route() {
    let routes: [&[&str]; 4] = [
        &["--monitors=never"],
        &["--monitors=never", "--disable=all"],
        &["--monitors=never", "--method=parity"],
        &["--disable=attractors,guards"],
    ];
    let mut with_states = 0;
    let games =
        corpus(seeds(15)).chain(seeds(25).map(|seed| Game::random(Kind::Ltl, 2_000_000 + seed)));
    for (game, init) in games.zip(Init::BOTH.into_iter().cycle()) {
        with_states += usize::from(
            ask(&["show", "stats", "--monitors=never"], &game).json()["residuals"] != 1,
        );
        let expected = status(game.solve().is_realizable(init));
        for route in routes {
            let arguments = [&["synth", "--counter-strategy", init.flag()], route].concat();
            let outcome = ask(&arguments, &game);
            assert_eq!(outcome.status, expected, "{arguments:?}\n{game}{}", outcome.stderr);
            assert_eq!(
                check(&Graph::from_json(&outcome.json()), &game, init),
                Ok(()),
                "{arguments:?}\n{game}"
            );
        }
    }
    assert!(with_states >= 10, "only {with_states} objectives have several residuals");
}

#[test]
fn a_threshold_that_does_not_exist_is_refused() {
    let outcome = ask(&["check", "--thresholds=speed=11"], "");
    assert!(
        outcome.status == Some(2) && outcome.stderr.contains("`speed` is no setting"),
        "{}",
        outcome.stderr
    );
}
