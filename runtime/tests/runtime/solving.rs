//! Whole solves of a game that is built by hand: on several threads, and under limits.

use crate::equal_words;
use specc_runtime::internal::{
    Bdd, Budget, Evaluator, Game, Manager, Portfolio, Region, Scope, Table, supervise,
};
use specc_runtime::{Cancel, Error, Options, Result, Verdict};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// One input and `outputs` outputs, which shift it along: each takes the value that the bit before
/// it had. The one guard says that the last output is false.
fn shift_register(outputs: u32) -> String {
    let mut text = "input b0\n".to_owned();
    text.extend((1..=outputs).map(|k| format!("output b{k}\n")));
    text.extend((1..=outputs).map(|k| format!("${k} = b{k}' ^ b{}\nsys_trans !${k}\n", k - 1)));
    text.extend((0..=outputs).map(|k| format!("order 1 b{k}\n")));
    text.extend((0..=outputs).rev().map(|k| format!("order 2 b{k}\n")));
    text + &format!("guard last_is_false !b{outputs}\n")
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

fn solved(
    outputs: u32,
    formula: impl Fn(&Game) -> Result<Bdd> + Sync,
    options: Options,
) -> Result<Region> {
    let table = Table::decode(&shift_register(outputs));
    let budget = Budget::start(&options);
    supervise(&options, &budget, || Portfolio::new(&table, &formula).region(&options, &budget))?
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
            let region = solved(outputs, reach_guard, Options::new().threads(2)).unwrap();
            assert_eq!(
                (region.verdict, region.count()),
                (Verdict::Realizable, ((2u128 << outputs) - 1).to_string())
            );
            assert!(!region.contains(&vec![1; outputs as usize + 1]));
        }
    };
    std::thread::scope(|scope| {
        (60..68).for_each(|outputs| drop(scope.spawn(move || solver(outputs))))
    });
}

/// CUDD keeps the state of a reordering in globals, unless the build has made them thread-local.
#[test]
fn managers_reorder_on_several_threads() {
    let sifter = |bits: u32| {
        for _ in 0..20 {
            let manager = Manager::new(2 * bits, &Budget::default()).unwrap();
            manager.pair_variables().unwrap();
            let equal = equal_words(&manager, bits).unwrap();
            let before = equal.size();
            manager.sift().unwrap();
            assert!(equal.size() < before);
            assert_eq!(equal, equal_words(&manager, bits).unwrap());
        }
    };
    std::thread::scope(|scope| {
        [6, 8, 10, 12].into_iter().for_each(|bits| drop(scope.spawn(move || sifter(bits))))
    });
}

#[test]
fn a_try_on_the_whole_game_leaves_nothing_to_the_restricted_one() {
    // The input starts false and must become true, after which the environment has no move.
    let table = Table::decode(
        &(shift_register(100)
            + "env_init !b0\nenv_trans !b0 b0'\ntuning first-try-from=0 first-try-percent=1000\n"),
    );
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
    let solution = Portfolio::new(&table, &strand)
        .solve(Scope::Verdict, &options, &Budget::start(&options))
        .unwrap();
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
    assert_eq!(
        solved(30, reach_guard, Options::new().memory_mib(64)).unwrap().verdict,
        Verdict::Realizable
    );
}

#[test]
fn a_tuning_survives_its_text_form() {
    let changes = ["search=brief", "sifting=in-need", "memoises=false", "part-nodes=7"];
    let mut tuning = Table::decode(&format!("tuning {}", changes.join(" "))).tuning;
    assert_eq!(tuning.changes(), changes);
    assert_eq!(tuning.set("search=far"), Err("`search` cannot be `far`".to_owned()));
    assert_eq!(tuning.set("speed=1"), Err("`speed` is no setting".to_owned()));
}

#[test]
fn a_failed_set_fails_whatever_is_made_or_decided_from_it() {
    let cancel = Cancel::new();
    let plan = |game: &Game| {
        let game = Evaluator(game);
        let (all, mut y) = (game.states(), game.guard(0));
        let mut mu_y = game.least(&[&y])?;
        assert_eq!(mu_y.update(&[&y]), Ok(false));
        cancel.cancel();
        let mut failed = game.cpre(&y);
        y |= game.no_states() & !&failed;
        assert_eq!(mu_y.update(&[&y]), Err(Error::Cancelled));
        assert_eq!(mu_y.is_stable(&[&y]), Err(Error::Cancelled));
        assert_eq!(mu_y.is_settled(&[&y]), Err(Error::Cancelled));
        assert_eq!(game.is_lost(&y), Err(Error::Cancelled));
        assert_eq!(game.is_won(&y), Err(Error::Cancelled));
        assert_eq!(game.mirror(0, &mut failed), Err(Error::Cancelled));
        (all | y).into_bdd()
    };
    let options = Options::new().threads(1).cancel(&cancel);
    assert_eq!(solved(3, plan, options).err(), Some(Error::Cancelled));
}
