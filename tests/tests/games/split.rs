//! Specifications that are solved in parts.

use crate::{ask, seeds, spec, status, with_clock};
use specc_tests::games::{Game, Init, Player, corpus};

const ALWAYS: &str = "--thresholds=unsplit-millis=0,split-from=0";

/// `text` with a suffix on the names of `variables`.
pub fn renamed(text: &str, variables: &[&str]) -> String {
    let words = text.split_inclusive(|letter: char| !letter.is_alphanumeric());
    let rename = |word: &str| {
        let name = word.trim_end_matches(|letter: char| !letter.is_alphanumeric());
        let suffix = if variables.contains(&name) { "_twin" } else { "" };
        format!("{name}{suffix}{}", &word[name.len()..])
    };
    words.map(rename).collect()
}

pub fn names(game: &Game) -> Vec<&str> {
    game.variables.iter().map(|variable| &variable.name[..]).collect()
}

/// Asserts that the parts give the verdict of the whole, and returns that.
fn is_realizable(text: &str, flags: &[&str]) -> bool {
    let whole = ask(&[&["check", "--disable=split"], flags].concat(), text);
    let parts = ask(&[&["check", ALWAYS], flags].concat(), text);
    assert!(matches!(whole.status, Some(0 | 1)), "{text}{}", whole.stderr);
    assert_eq!(parts.status, whole.status, "{flags:?}\n{text}");
    whole.status == Some(0)
}

#[test]
fn two_games_side_by_side() {
    let games: Vec<Game> = corpus(seeds(30)).collect();
    let mut rescued = 0;
    for (pair, init) in games.windows(2).zip(Init::BOTH.into_iter().cycle()) {
        let text = format!("{}{}", pair[0], renamed(&pair[1].to_string(), &names(&pair[1])));
        let are_both_won = pair.iter().all(|game| game.solve().is_realizable(init));
        let is_won = is_realizable(&text, &[init.flag()]);
        assert!(is_won || !are_both_won, "{text}");
        rescued += usize::from(is_won && !are_both_won);
        is_realizable(&text, &["--moore"]);
    }
    assert!(rescued >= 3, "only {rescued} games are won through the other's assumptions");
}

#[test]
fn two_controllers_on_the_same_inputs() {
    for (game, init) in corpus(seeds(20)).zip(Init::BOTH.into_iter().cycle()) {
        let twin = game.only(|line| line.owner == Player::System || line.number % 3 == 0);
        let twin = renamed(&twin.to_string(), &names(&game)[game.inputs..]);
        let without_inputs = &twin[twin.find("[OUTPUT]").unwrap()..];
        is_realizable(&format!("{game}{without_inputs}"), &[init.flag()]);
    }
}

#[test]
fn each_side_condition_matters() {
    let cases = [
        // Each goal alone can be met, but they share an output.
        ("[SYS_SPEC]; F G a; G F !a; G F b", Init::Standard, false),
        // Only a rule ties the outputs.
        ("[SYS_TRANS]; a' <-> b'; [SYS_SPEC]; F G a; F G !b", Init::Standard, false),
        // The part of `a` is lost, but `b` breaks an assumption.
        ("[ENV_LIVENESS]; b; [SYS_SPEC]; G F (a & i); G F (b | j)", Init::Standard, true),
        // Or it leaves the environment without a move.
        ("[ENV_TRANS]; !b; [SYS_SPEC]; G F (a & i); G F (b | j)", Init::Standard, true),
        // Or an assumption that bears on no guarantee cannot be kept.
        ("[ENV_SPEC]; G F j; F G !j; [SYS_SPEC]; G F (a & i)", Init::Standard, true),
        ("[ENV_SPEC]; G F j; [SYS_SPEC]; G F (a & i)", Init::Standard, false),
        // The part of `a` is lost in starts that the other's initial condition excludes.
        ("[SYS_INIT]; b & i; [SYS_SPEC]; i & G F a; G F b", Init::Robotics, true),
        ("[SYS_INIT]; b & i; [SYS_SPEC]; i & G F a; G F b", Init::Standard, false),
    ];
    for (lines, init, expected) in cases {
        let text = spec(&format!("[INPUT]; i; j; [OUTPUT]; a; b; {lines}"));
        assert_eq!(is_realizable(&text, &[init.flag()]), expected, "{lines}");
    }
}

#[test]
fn parts_whose_whole_is_far_too_large() {
    let mirrors = "[INPUT]; a[0..23]; [OUTPUT]; b[0..23]; [SYS_SPEC]; \
                   forall i in 0..23: G F a[i] <-> G F (b[i] & X !b[i])";
    assert_eq!(ask(&["check", ALWAYS], spec(mirrors)).status, status(true));
    assert_eq!(
        ask(&["check", ALWAYS], spec(&format!("{mirrors}; F G b[20]"))).status,
        status(false)
    );
}

#[test]
fn a_part_that_never_ends_does_not_hide_one_that_is_lost() {
    let endless = with_clock(spec("[SYS_LIVENESS]; clock = 1099511627775"));
    let lost = spec("[INPUT]; i; [OUTPUT]; o; [SYS_LIVENESS]; o & i");
    for text in [format!("{endless}{lost}"), format!("{lost}{endless}")] {
        assert_eq!(ask(&["check", ALWAYS, "--timeout=60"], text).status, status(false));
    }
}

#[test]
fn stats_count_all_parts() {
    let counter = "[OUTPUT]; n:0...99; [SYS_TRANS]; n' = n + 1 | n' = 0; [SYS_LIVENESS]; n = 99";
    let text = spec(&format!("{counter}; [OUTPUT]; o; [SYS_LIVENESS]; o"));
    let json = ask(&["check", ALWAYS, "--json", "--stats"], text).json();
    assert!(json["stats"]["iterations"].as_u64().unwrap() >= 99, "{json}");
}

#[test]
fn a_vacuous_win_is_told_once_whichever_game_settles_it() {
    let text = spec(
        "[INPUT]; r[0..7]; [OUTPUT]; g[0..7]; [ENV_INIT]; r[0] & !r[0]; [SYS_SPEC]; \
         forall i in 0..7: G F r[i] -> G F g[i]",
    );
    for way in [ALWAYS, "--disable=split", "--disable=split,conflicts", "--disable=conflicts"] {
        let told = ask(&["check", way], &text).stderr;
        assert_eq!(told.matches("no input satisfies").count(), 1, "{way}: {told}");
    }
}
