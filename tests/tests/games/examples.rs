//! Every specification in `examples/`, through both back ends.

use crate::{ask, example, status};
use specc_tests::command::root;

const UNREALIZABLE: &str = "crossing";

fn names() -> Vec<String> {
    let paths =
        std::fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path());
    let specs = paths.filter(|path| path.extension().is_some_and(|extension| extension == "slugs"));
    let names: Vec<String> =
        specs.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect();
    assert!(names.len() > 1 && names.iter().any(|name| name == UNREALIZABLE), "{names:?}");
    names
}

#[test]
fn both_back_ends_agree_and_nothing_draws_a_warning() {
    for name in names() {
        let [checked, compiled] =
            ["check", "run"].map(|command| ask(&[command, "--count", "--json"], example(&name)));
        assert_eq!(
            [checked.status, compiled.status],
            [status(name != UNREALIZABLE); 2],
            "{name}: {compiled:#?}"
        );
        assert!(checked.json()["winning_states"].is_string(), "{name}: {checked:#?}");
        assert_eq!(checked.json()["winning_states"], compiled.json()["winning_states"], "{name}");
        assert!(!checked.stderr.contains("warning"), "{name}: {}", checked.stderr);
    }
}

#[test]
fn each_has_a_verified_strategy_and_none_is_vacuous() {
    for name in names() {
        let outcome = ask(&["synth", "--verify", "--counter-strategy"], example(&name));
        assert_eq!(outcome.status, status(name != UNREALIZABLE), "{name}: {}", outcome.stderr);
        assert_eq!(
            ask(&["explain", "--json"], example(&name)).json()["findings"],
            serde_json::json!([]),
            "{name}"
        );
    }
}

#[test]
fn the_crossing_is_repaired_as_its_comment_says() {
    let repaired = example(UNREALIZABLE).replace("# [ENV_LIVENESS]\n# ", "[ENV_LIVENESS]\n");
    assert_eq!(ask(&["check"], repaired).status, status(true));
}
