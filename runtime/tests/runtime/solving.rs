//! Whole solves of a game that is built by hand: on several threads, and under limits.

use crate::equal_words;
use specc_runtime::internal::{Arena, Bdd, Budget, Game, Manager, Scope, Solution, solve};
use specc_runtime::{Cancel, Error, Options, Result, Verdict};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// One input and `outputs` outputs, which shift it along: each takes the value that the bit before it had.
/// The one guard says that the last output is false.
fn shift_register(outputs: u32) -> Arena {
    let [now, next] = [2, 4].map(|offset| move |bit: u32| 4 * bit + offset);
    let mut arena = Arena { inputs: 1, outputs, width: 1, guards: vec![now(outputs) + 1], ..Arena::default() };
    arena.orders = vec![(0..=outputs).collect(), (0..=outputs).rev().collect()];
    for bit in 1..=outputs {
        arena.sys_trans.push(arena.first_gate() + 2 * arena.gates.len() as u32 + 1);
        arena.gates.push([next(bit), now(bit - 1)]);
    }
    arena
}

/// μY. guard ∨ cpre(Y): the states with a false bit somewhere.
fn reach_guard(game: &Game) -> Result<Bdd> {
    let mut y = game.no_states();
    loop {
        let next = game.guard(0).or(&game.cpre(&y)?)?;
        if next == y {
            return Ok(y);
        }
        y = next;
    }
}

fn solved(outputs: u32, formula: impl Fn(&Game) -> Result<Bdd> + Sync, options: Options) -> Result<Solution> {
    solve(&shift_register(outputs), &formula, Scope::All, &options, &Budget::start(&options))
}

/// Only a limit ends this.
fn endless(game: &Game) -> Result<Bdd> {
    loop {
        game.cpre(&game.guard(0))?;
    }
}

#[test]
fn solvers_on_several_threads() {
    let solver = |outputs: u32| {
        for _ in 0..5 {
            let solution = solved(outputs, reach_guard, Options::new().threads(2)).unwrap();
            let region = solution.region.unwrap();
            assert_eq!((solution.verdict, region.count()), (Verdict::Realizable, ((2u128 << outputs) - 1).to_string()));
            assert!(!region.contains(&vec![true; outputs as usize + 1]));
        }
    };
    std::thread::scope(|scope| (60..68).for_each(|outputs| drop(scope.spawn(move || solver(outputs)))));
}

/// CUDD keeps the state of a reordering in globals, unless the build has made them thread-local.
#[test]
fn managers_reorder_on_several_threads() {
    let sifter = |bits: u32| {
        for _ in 0..20 {
            let manager = Manager::new(2 * bits, &Budget::default()).unwrap();
            let equal = equal_words(&manager, bits).unwrap();
            manager.sift().unwrap();
            assert_eq!(equal, equal_words(&manager, bits).unwrap());
        }
    };
    std::thread::scope(|scope| [7, 8, 9, 10].into_iter().for_each(|bits| drop(scope.spawn(move || sifter(bits)))));
}

/// `cpre` of the empty set grows when narrowing leaves out the inputs that strand the environment.
#[test]
fn a_try_on_the_whole_game_leaves_nothing_to_the_narrowed_one() {
    // The input starts false and must become true, after which the environment has no move.
    let (input_is_false, next_input) = (3, 4);
    let mut arena = shift_register(100);
    (arena.env_init, arena.env_trans) = (vec![input_is_false], vec![input_is_false, next_input]);
    let was_tried = AtomicBool::new(false);
    let strand = |game: &Game| {
        let stranded = game.cpre(&game.no_states())?;
        if stranded.manager().is_trying() {
            was_tried.store(true, Ordering::Relaxed);
            equal_words(stranded.manager(), 22)?;
        }
        game.cpre(&stranded.and(&game.states())?)
    };
    let options = Options::new().threads(1);
    let solution = solve(&arena, &strand, Scope::Verdict, &options, &Budget::start(&options)).unwrap();
    assert!(was_tried.into_inner());
    assert_eq!(solution.verdict, Verdict::Realizable);
}

#[test]
fn a_timeout_ends_a_loop() {
    for threads in [1, 2] {
        let options = Options::new().threads(threads).timeout(Duration::from_millis(30));
        assert_eq!(solved(3, endless, options).err(), Some(Error::Timeout));
    }
}

#[test]
fn an_observer_can_cancel() {
    let cancel = Cancel::new();
    let options = Options::new().cancel(&cancel).on_progress(move |_| cancel.cancel());
    assert_eq!(solved(3, endless, options).err(), Some(Error::Cancelled));
}

#[test]
fn a_solve_that_runs_out_of_memory_harms_no_later_one() {
    let hoard = |game: &Game| {
        let manager = game.guard(0).manager().clone();
        manager.sift_at(None);
        equal_words(&manager, 22)
    };
    assert_eq!(solved(30, hoard, Options::new().memory_mib(8)).err(), Some(Error::OutOfMemory));
    assert_eq!(solved(30, reach_guard, Options::new().memory_mib(64)).unwrap().verdict, Verdict::Realizable);
}

#[test]
fn an_arena_survives_its_text_form() {
    assert_eq!(Arena::decode(&shift_register(40).encode()), shift_register(40));
}
