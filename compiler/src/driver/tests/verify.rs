//! The model checker accepts real strategies, and says what is wrong with others.

use crate::analysis::checker::{Property, Subject, fault};
use crate::circuit::Encoding;
use crate::driver::engine::Engine;
use crate::driver::settings::Settings;
use crate::driver::synthesis::{Stance, Synthesis, Synthesizer};
use crate::model::{Player, Role};
use crate::source::Sources;
use specc_runtime::internal::{Bit, Budget, CareSet, Edge, Lit, Scope, Strategy};
use specc_runtime::{Init, Options};

const AT_START: Option<&str> = Some("the strategy breaks an initial condition");
const IN_A_STEP: Option<&str> = Some("the strategy breaks a rule for a step");
const OBJECTIVE: Option<&str> = Some("a play breaks the objective");
const GUARANTEES_MET: Option<&str> = Some("a play meets all guarantees");

/// The bits of `i` and `o`.
const INPUT: Bit = Bit::new(0);
const OUTPUT: Bit = Bit::new(1);

/// Runs `job` on the game of `lines`, which `;` separates.
fn with_model<T>(lines: &str, job: impl FnOnce(&Encoding) -> T) -> T {
    let text = format!("[INPUT];i;[OUTPUT];o;{lines}").replace(';', "\n");
    let mut sources = Sources::default();
    sources.add("test", text.as_bytes()).unwrap();
    job(&super::read(&sources, &Budget::default()).unwrap())
}

fn winner(lines: &str, player: Player, init: Init) -> Strategy {
    with_model(lines, |encoding| {
        let (settings, options, budget) =
            (&Settings::default(), &Options::new().init(init), &Budget::default());
        let engine = Engine { settings, init, options };
        let winner = engine
            .winner(encoding, &encoding.model.requirements(), Scope::Controller, budget)
            .unwrap();
        assert_eq!(winner.player(), player);
        winner.strategy(false, options, budget).unwrap()
    })
}

fn judge(lines: &str, strategy: &Strategy, init: Init) -> Option<&'static str> {
    with_model(lines, |encoding| {
        fault(encoding, Subject::Strategy(strategy), &[], Property::Win, init, &Budget::default())
            .unwrap()
    })
}

fn function(functions: &mut [(Bit, Edge)], bit: Bit) -> &mut Edge {
    &mut functions
        .iter_mut()
        .find(|(other, _)| *other == bit)
        .expect("the strategy sets this bit")
        .1
}

#[test]
fn a_negated_function_breaks_the_rules() {
    let games = [
        ("[SYS_INIT];o <-> i;[SYS_TRANS];o' <-> i'", Player::System, OUTPUT),
        ("[ENV_INIT];i;[ENV_TRANS];i' <-> o;[SYS_LIVENESS];FALSE", Player::Environment, INPUT),
    ];
    for (lines, player, bit) in games {
        let sound = winner(lines, player, Init::Standard);
        let [mut bad_start, mut bad_step] = [sound.clone(), sound.clone()];
        for functions in [&mut bad_start.start, &mut bad_step.step] {
            let function = function(functions, bit);
            *function = !*function;
        }
        let faults =
            [sound, bad_start, bad_step].map(|strategy| judge(lines, &strategy, Init::Standard));
        assert_eq!(faults, [None, AT_START, IN_A_STEP], "{lines}");
    }
}

#[test]
fn a_controller_whose_counter_is_stuck_starves_a_goal() {
    // No controller meets both without memory.
    let lines = "[SYS_LIVENESS];o & o';!o & !o'";
    for init in [Init::Standard, Init::Robotics] {
        let mut strategy = winner(lines, Player::System, init);
        assert_eq!(judge(lines, &strategy, init), None);
        *function(&mut strategy.step, strategy.goal.start) = Edge::constant(true);
        assert_eq!(judge(lines, &strategy, init), OBJECTIVE);
    }
}

#[test]
fn a_controller_is_judged_by_every_temporal_operator() {
    // Its output is false at first, and then the previous input.
    let rules = "[SYS_INIT];!o;[SYS_TRANS];o' <-> i";
    let strategy = winner(rules, Player::System, Init::Standard);
    let pairs = [
        ("G (i -> X o)", "G (i -> X X o)"),
        ("G (i -> F o)", "G (o -> F i)"),
        ("!o W i", "!o U i"),
        ("i R !o", "o R !i"),
        ("F i -> (!o U i)", "F o"),
        ("F G i <-> F G o", "F G i ^ F G o"),
        ("G F (i & i') -> G F (o & o')", "G F i -> G F (o & o')"),
    ];
    for (holds, fails) in pairs {
        let faults = [holds, fails]
            .map(|goal| judge(&format!("{rules};[SYS_SPEC];{goal}"), &strategy, Init::Standard));
        assert_eq!(faults, [None, OBJECTIVE], "{holds} and {fails}");
    }
}

#[test]
fn a_counter_strategy_must_starve_a_goal_and_keep_its_assumptions() {
    let lines = "[ENV_LIVENESS];i;[SYS_LIVENESS];i & i'";
    for init in [Init::Standard, Init::Robotics] {
        let mut strategy = winner(lines, Player::Environment, init);
        assert_eq!(judge(lines, &strategy, init), None);
        for (constant, expected) in [(true, GUARANTEES_MET), (false, OBJECTIVE)] {
            *function(&mut strategy.step, INPUT) = Edge::constant(constant);
            assert_eq!(judge(lines, &strategy, init), expected);
        }
    }
}

#[test]
fn under_robotics_every_initial_state_counts() {
    let lines = "[SYS_TRANS];o' <-> o;[SYS_LIVENESS];o";
    let strategy = winner(lines, Player::System, Init::Standard);
    assert_eq!(judge(lines, &strategy, Init::Standard), None);
    assert!(judge(lines, &strategy, Init::Robotics).is_some());
}

/// Judges the hardware and the software for the game of `lines` by that of `judged`, once `corrupt`
/// has changed the gates for `o`.
fn judge_circuits(lines: &str, judged: &str, corrupt: fn(Lit) -> Lit) -> [Option<&'static str>; 2] {
    let (settings, options, budget) = (Settings::default(), Options::new(), Budget::default());
    let (mut hardware, mut software) = with_model(lines, |encoding| {
        let (engine, budget) =
            (Engine { settings: &settings, init: Init::Standard, options: &options }, &budget);
        let synthesis = Synthesis::new(engine, encoding, Stance::Winning, budget);
        let synthesizer =
            Synthesizer { synthesis: &synthesis.unwrap().unwrap(), engine, encoding, budget };
        let found = synthesizer.controllers(CareSet::AllStarts).unwrap();
        (synthesizer.hardware(&found).unwrap(), synthesizer.software(&found).unwrap())
    });
    hardware.outputs[0] = corrupt(hardware.outputs[0]);
    software.step[OUTPUT.index()] = corrupt(software.step[OUTPUT.index()]);
    [Subject::Hardware(&hardware), Subject::Software(&software)].map(|subject| {
        let judge = |encoding: &Encoding| {
            fault(encoding, subject, &[], Property::Win, Init::Standard, &budget)
        };
        with_model(judged, judge).unwrap()
    })
}

#[test]
fn it_is_the_gates_that_are_judged() {
    let lines = "[SYS_TRANS];o' <-> i";
    assert_eq!(judge_circuits(lines, lines, |output| output), [None; 2]);
    assert_eq!(judge_circuits(lines, lines, |output| !output), [IN_A_STEP; 2]);
    let lines = "[SYS_LIVENESS];o;!o";
    assert_eq!(judge_circuits(lines, lines, |_| Lit::TRUE), [OBJECTIVE; 2]);
}

#[test]
fn the_search_finds_the_faults_beside_a_clock_and_those_far_along_it() {
    let clock = "[OUTPUT];t:0...1073741823;[SYS_INIT];t = 0;\
                 [SYS_TRANS];t' = t + 1 | t = 1073741823 & t' = 0";
    let lines = format!("{clock};[SYS_TRANS];o' <-> i");
    for (more, expected) in [
        ("[SYS_SPEC];G (i -> F o)", None),
        ("[SYS_SPEC];G F o", OBJECTIVE),
        ("[SYS_TRANS];!o'", IN_A_STEP),
        ("[SYS_TRANS];t < 700", IN_A_STEP),
    ] {
        assert_eq!(
            judge_circuits(&lines, &format!("{lines};{more}"), |output| output),
            [expected; 2],
            "{more}"
        );
    }
}

#[test]
fn a_controller_that_starves_its_environment_does_not_cooperate() {
    // The first never lets `i` happen, and the second ends the chance of it for good.
    for rules in ["[ENV_TRANS];i' -> o", "[ENV_TRANS];i' -> o;[SYS_INIT];o;[SYS_TRANS];o' -> o"] {
        let lines = format!("{rules};[ENV_LIVENESS];i");
        let strategy = winner(&lines, Player::System, Init::Standard);
        let found = with_model(&lines, |encoding| {
            let assumed = encoding.model.requirements_of(Player::Environment, &Role::OBJECTIVE);
            let property = Property::Cooperate(&[encoding.predicate(assumed[0])]);
            fault(
                encoding,
                Subject::Strategy(&strategy),
                &[],
                property,
                Init::Standard,
                &Budget::default(),
            )
        });
        assert!(
            found.unwrap().is_some_and(|fault| fault.contains("keeps the environment")),
            "{rules}"
        );
    }
}
