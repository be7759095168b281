//! Copies of a contender that share its goals change no verdict and no count.

use crate::symmetry::ring;
use crate::{ask, seeds, spec};
use fastrand::Rng;
use serde_json::Value;
use specc_tests::games::{Game, Init, Kind};
use std::fmt::Display;

/// Helpers start at once, and no try settles the game before them.
const AT_ONCE: &str = "--thresholds=helpers-from=0,only-contender=1,first-try-from=100000000,\
                       symmetry-from=0,symmetry-work=100000000";

/// `text` with goals that are always met, and that take long enough for helpers to arrive.
fn with_chores(text: impl Display) -> String {
    let chores = "[OUTPUT]; hour:0...499; [SYS_INIT]; hour = 0; \
                  [SYS_TRANS]; hour' = hour + 1 | hour = 499 & hour' = 0; \
                  [SYS_LIVENESS]; forall k in 1..6: hour = 7 * k";
    format!("{text}{}", spec(chores))
}

fn answer(command: &str, text: &str, flags: &[&str]) -> Value {
    let usual = [command, "--json", "--stats", "--threads=3", "--disable=split", AT_ONCE];
    let outcome = ask(&[&usual, flags].concat(), text);
    assert!(matches!(outcome.status, Some(0 | 1)), "{text}{}", outcome.stderr);
    outcome.json()
}

fn had_help(answer: &Value) -> bool {
    answer["stats"]["helpers"] != 0
}

#[test]
fn random_games() {
    let mut helped = 0;
    for (seed, init) in seeds(24).zip(Init::BOTH.into_iter().cycle()) {
        let game = Game::random(Kind::Gr1, 8_000_000 + seed);
        let (text, solution) = (with_chores(&game), game.solve());
        let verdict = answer("check", &text, &[init.flag()]);
        assert_eq!(verdict["verdict"] == "realizable", solution.is_realizable(init), "{text}");

        let with = answer("check", &text, &["--count"]);
        let without = answer("check", &text, &["--count", "--disable=helpers"]);
        assert_eq!(with["winning_states"], without["winning_states"], "{text}");
        assert!(!had_help(&without), "{without}");
        helped += usize::from(had_help(&verdict)) + usize::from(had_help(&with));
    }
    assert!(helped >= 5, "only {helped} solves had helpers");
}

#[test]
fn random_rings_with_symmetries() {
    let mut helped = 0;
    for seed in seeds(24) {
        let text = with_chores(ring(&mut Rng::with_seed(seed)));
        let with = answer("check", &text, &["--count"]);
        let without = answer("check", &text, &["--count", "--disable=helpers,symmetry"]);
        assert_eq!(with["winning_states"], without["winning_states"], "{text}");
        helped += usize::from(had_help(&with));
    }
    assert!(helped >= 5, "only {helped} solves had helpers");
}

/// Each goal loses states of its own, so no member may miss what another has found.
#[test]
fn the_losses_of_all_members_add_up() {
    let text = spec(
        "[OUTPUT]; off[0..11]; hour:0...2999; [SYS_TRANS]; forall i in 0..11: off[i]' <-> off[i]; \
         hour' = hour + 1 | hour = 2999 & hour' = 0; \
         [SYS_LIVENESS]; forall i in 0..11: !off[i] & hour = 7 * i",
    );
    for command in ["check", "run"] {
        let answer = answer(command, &text, &["--count"]);
        assert!(answer["winning_states"] == "3000" && had_help(&answer), "{answer}");
    }
}
