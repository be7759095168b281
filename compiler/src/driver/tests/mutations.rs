//! The checker can fail: on mutated strategies it agrees with the explicit-state checker.

use crate::analysis::checker::{Property, Subject, fault};
use crate::circuit::{Circuit, Encoding};
use crate::controller::Clocked;
use crate::driver::engine::Engine;
use crate::driver::settings::Settings;
use crate::driver::synthesis::{Stance, Synthesis, Synthesizer};
use crate::source::Sources;
use crate::source::graph::IndexSet;
use fastrand::Rng;
use specc_runtime::internal::{Budget, CareSet, Edge, Gate, Lit, Strategy, Time};
use specc_runtime::{Init, Options};
use specc_tests::games::{self, Game, Graph, Node, corpus, from_bits, to_bits};

const MUTANTS: usize = 6;

/// Runs `job` on each random game that `is_realizable` or not, solved in turn by each route.
fn with_solved(is_realizable: bool, mut job: impl FnMut(&Game, Synthesizer)) {
    let games = corpus(0..45).chain(corpus(0..15).map(Game::with_late_assumption));
    let wanted = |game: &Game| game.solve().is_realizable(games::Init::Standard) == is_realizable;
    let latches = "parts-with-states=0,combined-states=1";
    let routes =
        ["split-from=100", "explored-nodes=0", &format!("{latches},explored-nodes=0,split-from=0")];
    for (game, route) in games.filter(wanted).zip(routes.into_iter().cycle()) {
        let (mut sources, budget) = (Sources::default(), &Budget::default());
        sources.add("test", game.to_string().as_bytes()).unwrap();
        let encoding = &super::read(&sources, budget).unwrap();
        let settings = &Settings { thresholds: route.parse().unwrap(), ..Settings::default() };
        let engine = Engine { settings, init: Init::Standard, options: &Options::new() };
        let synthesis =
            &Synthesis::new(engine, encoding, Stance::Winning, budget).unwrap().unwrap();
        job(&game, Synthesizer { synthesis, engine, encoding, budget });
    }
}

/// Whether the checker accepts `subject`, and whether it has confirmed all its invariants.
fn judge(solved: Synthesizer, subject: Subject) -> (bool, bool) {
    let games =
        Vec::from_iter(solved.synthesis.winner.games.iter().map(|game| &game.requirements[..]));
    let budget = Budget::default();
    let fault = fault(solved.encoding, subject, &games, Property::Win, Init::Standard, &budget);
    (fault.unwrap().is_none(), budget.stats().last_stage != "verifying anew")
}

fn bits(game: &Game, values: &[i64]) -> Vec<bool> {
    to_bits(&game.variables, values).into_iter().map(|bit| bit == 1).collect()
}

fn values(game: &Game, bits: &[bool]) -> Vec<i64> {
    from_bits(&game.variables, &Vec::from_iter(bits.iter().map(|&bit| i64::from(bit))))
}

/// `clocked` with a random one of the gates below `roots` negated, or tied to a constant.
fn mutant(clocked: &Clocked, roots: &[Lit], random: &mut Rng) -> Clocked {
    let (victim, kind) = (random.choice(clocked.circuit.cone(roots)), random.u8(..3));
    let (mut circuit, mut images) = (Circuit::default(), Vec::<Lit>::new());
    let image = |images: &[Lit], lit: Lit| images[lit.index()].negated_if(lit.is_negated());
    for (index, &gate) in clocked.circuit.gates().iter().enumerate() {
        let lit = match gate {
            Gate::False => Lit::FALSE,
            Gate::Var(var) => circuit.var(var),
            Gate::And(a, b) => circuit.and(image(&images, a), image(&images, b)),
            Gate::Xor(a, b) => circuit.xor(image(&images, a), image(&images, b)),
        };
        let is_victim = victim.is_some_and(|victim| victim.index() == index);
        images.push(if is_victim { [!lit, Lit::FALSE, Lit::TRUE][usize::from(kind)] } else { lit });
    }
    let mut mutant = Clocked { circuit, ..clocked.clone() };
    let registers = mutant.registers.iter_mut().chain(&mut mutant.ghosts).map(|it| &mut it.next);
    for root in mutant.outputs.iter_mut().chain(registers).chain(&mut mutant.invariants) {
        *root = image(&images, *root);
    }
    mutant
}

/// The plays of `clocked` against all legal inputs, up to its first illegal move.
fn controller_graph(game: &Game, clocked: &Clocked) -> Graph {
    let cycle = |registers: &[bool], inputs: &[i64]| {
        let (inputs, mut wires) = (bits(game, inputs), vec![false; clocked.circuit.size()]);
        let value = |wires: &[bool], lit: Lit| wires[lit.index()] != lit.is_negated();
        for lit in clocked.circuit.cone(&clocked.roots()) {
            wires[lit.index()] = match clocked.circuit.gate(lit) {
                Gate::Var(var) if var.time() == Time::Now => registers[var.bit().index()],
                Gate::Var(var) => inputs[var.bit().index()],
                Gate::And(a, b) => value(&wires, a) && value(&wires, b),
                Gate::Xor(..) | Gate::False => false,
            };
        }
        let outputs = clocked.outputs.iter().map(|&lit| value(&wires, lit));
        let state = values(game, &Vec::from_iter(inputs.iter().copied().chain(outputs)));
        (state, Vec::from_iter(clocked.registers.iter().map(|it| value(&wires, it.next))))
    };
    let mut known = IndexSet::default();
    let successors = |known: &mut IndexSet<_>, state: Option<&[i64]>, registers: &[bool]| {
        let answers = game.legal_inputs(state).into_iter().map(|inputs| cycle(registers, &inputs));
        Vec::from_iter(answers.map(|answer| known.insert_full(answer).0))
    };
    let (initial, mut nodes) =
        (successors(&mut known, None, &vec![false; clocked.registers.len()]), Vec::new());
    while let Some((state, registers)) = known.get_index(nodes.len()).cloned() {
        let successors = successors(&mut known, Some(&state), &registers);
        nodes.push(Node { state, successors, next_inputs: None });
    }
    Graph { initial, first_inputs: None, nodes }
}

#[test]
fn mutated_gates_monitors_and_invariants_of_controllers() {
    let (mut random, mut rejected, mut accepted, mut doubted) = (Rng::with_seed(1), 0, 0, 0);
    with_solved(true, |game, solved| {
        let sound = solved.hardware(&solved.controllers(CareSet::OwnStarts).unwrap()).unwrap();
        assert_eq!(judge(solved, Subject::Hardware(&sound)), (true, true), "{game}");
        let ghosts = sound.ghosts.iter().map(|ghost| ghost.next);
        let hints = Vec::from_iter(ghosts.chain(sound.invariants.iter().copied()));
        for turn in 0..MUTANTS {
            let mutant = mutant(
                &sound,
                &if turn % 3 == 0 { hints.clone() } else { sound.roots() },
                &mut random,
            );
            let wins =
                controller_graph(game, &mutant).check_controller(game, games::Init::Standard);
            let (is_accepted, is_confirmed) = judge(solved, Subject::Hardware(&mutant));
            assert_eq!(is_accepted, wins.is_ok(), "{wins:?} in turn {turn}\n{game}");
            *(if is_accepted { &mut accepted } else { &mut rejected }) += 1;
            doubted += usize::from(!is_confirmed);
        }
    });
    assert!(rejected > 30 && accepted > 30 && doubted > 10, "{rejected}, {accepted}, {doubted}");
}

/// The plays of a counter-strategy against all legal answers.
fn counter_graph(game: &Game, encoding: &Encoding, strategy: &Strategy) -> Graph {
    let mut known = IndexSet::<Vec<bool>>::default();
    let moves = |known: &mut IndexSet<_>, state: Option<&[bool]>| {
        let go = |given: &[bool]| {
            state.map_or_else(|| strategy.first(given), |state| strategy.after(state, given))
        };
        let inputs =
            values(game, &go(&vec![false; encoding.layout.bits().len()]))[..game.inputs].to_vec();
        let answers =
            game.legal_answers(state.map(|state| values(game, state)).as_deref(), &inputs);
        (
            Some(inputs),
            Vec::from_iter(
                answers.iter().map(|answer| known.insert_full(go(&bits(game, answer))).0),
            ),
        )
    };
    let ((first_inputs, initial), mut nodes) = (moves(&mut known, None), Vec::new());
    while let Some(state) = known.get_index(nodes.len()).cloned() {
        let (next_inputs, successors) = moves(&mut known, Some(&state));
        nodes.push(Node { state: values(game, &state), successors, next_inputs });
    }
    Graph { initial, first_inputs, nodes }
}

#[test]
fn mutated_moves_and_memory_of_counter_strategies() {
    let (mut random, mut rejected, mut accepted) = (Rng::with_seed(2), 0, 0);
    with_solved(false, |game, solved| {
        let sound =
            solved.synthesis.winner.strategy(false, solved.engine.options, solved.budget).unwrap();
        assert_eq!(judge(solved, Subject::Strategy(&sound)), (true, true), "{game}");
        for _ in 0..MUTANTS / 2 {
            // The history is no part of an explicit play.
            let mut mutant = sound.clone();
            let free = mutant
                .step
                .iter_mut()
                .filter(|(bit, _)| !solved.encoding.history_bits().contains(*bit));
            let Some((_, function)) = random.choice(Vec::from_iter(free)) else { continue };
            *function =
                [!*function, Edge::constant(false), Edge::constant(true)][random.usize(..3)];
            let wins = counter_graph(game, solved.encoding, &mutant)
                .check_counter_strategy(game, games::Init::Standard);
            let is_accepted = judge(solved, Subject::Strategy(&mutant)).0;
            assert_eq!(is_accepted, wins.is_ok(), "{wins:?}\n{game}");
            *(if is_accepted { &mut accepted } else { &mut rejected }) += 1;
        }
    });
    assert!(rejected > 20 && accepted > 20, "{rejected}, {accepted}");
}
