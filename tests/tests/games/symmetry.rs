//! Solving one of several like clients changes no verdict and no count.

use crate::{ask, seeds, spec, status};
use fastrand::Rng;
use serde_json::Value;

/// Neither a try nor a part may settle the game first.
const AT_ONCE: &str = "--thresholds=only-contender=1,symmetry-from=0,symmetry-work=100000000,\
                       first-try-from=100000000,unsplit-millis=100000000";

/// The answers with and without symmetries.
fn answers(text: &str, flags: &[&str]) -> [Value; 2] {
    [&[][..], &["--disable=symmetry"]].map(|switch| {
        let arguments = [&["check", "--json", "--stats", AT_ONCE], flags, switch].concat();
        let outcome = ask(&arguments, text);
        assert!(matches!(outcome.status, Some(0 | 1)), "{text}{}", outcome.stderr);
        outcome.json()
    })
}

fn saves_steps([with, without]: &[Value; 2]) -> bool {
    with["stats"]["iterations"].as_u64() < without["stats"]["iterations"].as_u64()
}

/// A clause about the client `I` and its neighbour `J`, over the first `atoms`.
fn clause(atoms: usize, length: usize, random: &mut Rng) -> String {
    let all = [
        "r[I]",
        "r[J]",
        "g[I]",
        "g[J]",
        "busy",
        "(turn = I)",
        "(turn = J)",
        "r[I]'",
        "r[J]'",
        "g[I]'",
        "g[J]'",
        "busy'",
        "(turn' = I)",
        "(turn' = J)",
        "(turn' = turn)",
    ];
    let mut literal = |_| format!("{}{}", ["", "!"][random.usize(..2)], all[random.usize(..atoms)]);
    (0..length).map(&mut literal).collect::<Vec<_>>().join(" | ")
}

/// A ring of like clients. In some, one line is only for one of them.
pub fn ring(random: &mut Rng) -> String {
    let clients = random.usize(3..=4);
    let mut lines = vec![
        ("ENV_TRANS", clause(9, 4, random)),
        ("SYS_TRANS", clause(15, 3, random)),
        ("SYS_TRANS", clause(15, 3, random)),
        ("SYS_INIT", clause(7, 3, random)),
        ("ENV_LIVENESS", clause(7, 2, random)),
        ("SYS_LIVENESS", clause([7, 15][random.usize(..2)], 2, random)),
    ];
    let [now, then] = [(); 2].map(|()| clause(7, 2, random));
    match random.usize(..4) {
        0 => lines.push(("SYS_SPEC", format!("G (({now}) | F ({then}))"))),
        1 => lines.push(("SYS_SPEC", format!("G (({now}) | X X ({then}))"))),
        _ => {}
    }
    let lopsided = random.usize(..2 * lines.len());
    let last = clients - 1;
    let mut text = format!("[INPUT]; r[0..{last}]; [OUTPUT]; g[0..{last}]; busy; turn:0...{last}");
    for (place, (section, line)) in lines.iter().enumerate() {
        let only = (place == lopsided).then(|| random.usize(..clients));
        for client in (0..clients).filter(|&client| only.is_none_or(|only| only == client)) {
            let [own, next] = [client, (client + 1) % clients].map(|own| own.to_string());
            text += &format!("; [{section}]; {}", line.replace('I', &own).replace('J', &next));
        }
    }
    spec(&text)
}

#[test]
fn random_rings_of_clients() {
    let (mut saving, mut verdicts) = (0, [0, 0]);
    for seed in seeds(120) {
        let text = ring(&mut Rng::with_seed(seed));
        let flag = ["--init=standard", "--init=robotics", "--moore"][seed as usize % 3];
        let [with, without] = answers(&text, &[flag]);
        assert_eq!(with["verdict"], without["verdict"], "{flag}\n{text}");
        verdicts[usize::from(with["verdict"] == "realizable")] += 1;

        let counts = answers(&text, &[flag, "--count"]);
        assert_eq!(counts[0]["winning_states"], counts[1]["winning_states"], "{flag}\n{text}");
        saving += usize::from(saves_steps(&counts));
    }
    assert!(saving >= 25 && verdicts.iter().all(|&count| count >= 20), "{saving}, {verdicts:?}");
}

const CLIENTS: &str = "[INPUT]; r[0..3]; [OUTPUT]; g[0..3]; [SYS_TRANS]; \
                       forall i in 0..3: g[i]' -> r[i]; [SYS_LIVENESS]; forall i in 0..3: g[i]";

#[test]
fn a_symmetry_must_keep_the_assumptions() {
    let fair = spec(&format!("{CLIENTS}; [ENV_LIVENESS]; forall i in 0..3: r[i]"));
    let both = answers(&fair, &[]);
    assert!(both[0]["verdict"] == "realizable" && saves_steps(&both));
    for client in 0..4 {
        let lopsided = spec(&format!("{CLIENTS}; [ENV_LIVENESS]; r[{client}]"));
        assert_eq!(ask(&["check", AT_ONCE], lopsided).status, status(false), "{client}");
    }
}

#[test]
fn a_compiled_solver_saves_the_same_steps() {
    let fair = spec(&format!("{CLIENTS}; [ENV_LIVENESS]; forall i in 0..3: r[i]"));
    let both = [&[][..], &["--disable=symmetry"]].map(|switch| {
        ask(&[&["run", "--json", "--stats", AT_ONCE], switch].concat(), &fair).json()
    });
    assert!(both[0]["verdict"] == "realizable" && saves_steps(&both), "{both:?}");
}

/// Each client has a state that is lost for its goal alone.
#[test]
fn the_images_of_lost_states_are_lost() {
    let text = spec(
        "[OUTPUT]; off[0..3]; [SYS_TRANS]; forall i in 0..3: off[i]' <-> off[i]; \
         [SYS_LIVENESS]; forall i in 0..3: !off[i]",
    );
    assert_eq!(answers(&text, &["--count"])[0]["winning_states"], "1");
}

/// The images of the reachable states would make too large a BDD, and so stay outside the game.
#[test]
fn a_symmetry_must_keep_the_states() {
    for barred in 0..4 {
        let text = spec(&format!(
            "{CLIENTS}; [ENV_LIVENESS]; forall i in 0..3: r[i]; [OUTPUT]; id[0..3]:0...255; \
             [SYS_INIT]; forall i in 0..3: id[i] = if i = {barred} then 255 else 37 * i; \
             [SYS_TRANS]; forall i in 0..3: id[i]' = id[i] & (id[i] = 255 -> !g[i]')"
        ));
        assert_eq!(ask(&["check", AT_ONCE], text).status, status(false), "{barred}");
    }
}

/// The clients are the values of an integer, or of Booleans that spell one.
#[test]
fn values_change_places_with_their_clients() {
    let spelt = "[DEFINITIONS]; has(i) := (low <-> i = 1 | i = 3) & (high <-> i >= 2); \
                 [OUTPUT]; low; high";
    for turn in ["[DEFINITIONS]; has(i) := turn = i; [OUTPUT]; turn:0...3", spelt] {
        let text = spec(&format!(
            "{turn}; [INPUT]; r[0..3]; [ENV_TRANS]; forall i in 0..3: r[i] & !has(i) -> r[i]'; \
             [SYS_LIVENESS]; forall i in 0..3: has(i) | !r[i]"
        ));
        // Each goal takes one step, so three are saved only if all four are joined.
        let steps = answers(&text, &[]).map(|own| own["stats"]["iterations"].as_u64().unwrap());
        assert_eq!(steps[0] + 3, steps[1], "{turn}");
    }
}

/// One tank is emptied in each step, and the environment fills any one.
#[test]
fn the_safe_states_of_one_sector_give_all() {
    for (capacity, is_realizable) in [(1, false), (2, true)] {
        let text = spec(&format!(
            "[INPUT]; filled:0...3; [OUTPUT]; emptied:0...3; level[0..3]:0...{capacity}; \
             [SYS_INIT]; forall i in 0..3: level[i] = 0; [SYS_TRANS]; \
             forall i in 0..3: emptied = i -> level[i]' = 0; \
             forall i in 0..3: emptied != i & filled' = i -> level[i]' = level[i] + 2; \
             forall i in 0..3: emptied != i & filled' != i -> level[i]' = level[i]"
        ));
        let outcome = ask(&["check", &format!("{AT_ONCE},search=safe")], text);
        assert_eq!(outcome.status, status(is_realizable), "{capacity}");
    }
}
