//! A solver that is used again and again: what it keeps, and what it survives.

use crate::equal_words;
use specc_runtime::internal::{Bdd, Family, Game, Member, Reduction, Solver};
use specc_runtime::{Cancel, Error, Options, Result, Verdict};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::time::Duration;

/// Keeps `family` for good, and within reach, so that AddressSanitizer does not report it as a leak.
fn lasting(family: Family) -> &'static Family {
    static KEPT: Mutex<Vec<&Family>> = Mutex::new(Vec::new());
    let family: &Family = Box::leak(Box::new(family));
    KEPT.lock().unwrap().push(family);
    family
}

const WIDTH: usize = 24;

/// A game over `WIDTH` inputs. Its first guard is the parameter `odd`, and its second says that the
/// inputs spell the parameter `n`, or that `parity` is their parity.
fn family(plan: fn(&Game) -> Result<Bdd>) -> &'static Family {
    let mut text: String = (0..WIDTH).map(|k| format!("input b{k}\n")).collect();
    text +=
        &format!("parameter odd 0\nparameter parity 0\nparameter n none 0 {}\n", (1 << WIDTH) - 1);
    text += "$all0 = 1 & 1\n$sum0 = 0 ^ 0\n";
    for k in 0..WIDTH {
        let next = k + 1;
        text += &format!("$differs{k} = b{k} ^ @n.{k}\n$all{next} = $all{k} & !$differs{k}\n");
        text += &format!("$sum{next} = $sum{k} ^ b{k}\norder 1 b{k}\n");
    }
    text += &format!("$other = $sum{WIDTH} ^ @parity\n$neither = !$all{WIDTH} & $other\n");
    of_one_game(text + "guard odd @odd\nguard set !$neither\n", plan)
}

fn of_one_game(table: String, plan: fn(&Game) -> Result<Bdd>) -> &'static Family {
    lasting(Family::new(vec![Member::new("whole", table.leak(), plan)], Reduction::Game(0)))
}

/// Solves for `n`, and checks the number of winning states and that `n` is among them.
fn expect_answer(solver: &mut Solver, n: i64, options: &Options) -> usize {
    let region = solver.solve_all(&[0, 0, n], options).unwrap();
    assert_eq!(region.verdict, Verdict::Unrealizable);
    assert_eq!(region.count(), ((1 << (WIDTH - 1)) + n.count_ones() % 2).to_string());
    assert!(region.contains(&Vec::from_iter((0..WIDTH).map(|k| n >> k & 1))));
    solver.stats().peak_nodes
}

/// The second guard. If the first holds, `trouble` comes before.
fn after(game: &Game, trouble: impl Fn(&Bdd) -> Result<()>) -> Result<Bdd> {
    if game.guard(0).is_true() {
        trouble(&game.guard(0))?;
    }
    Ok(game.guard(1))
}

fn hoard(game: &Game) -> Result<Bdd> {
    after(game, |set| {
        set.manager().sift_at(None);
        equal_words(set.manager(), 18).map(drop)
    })
}

#[test]
fn ten_thousand_games_fit_in_bounded_memory() {
    let (mut solver, options) = (Solver::reusing(family(hoard)), Options::new());
    let values = (0..10_000).map(|turn| turn * 2_654_435_761 % (1 << WIDTH));
    let peak = values.map(|n| expect_answer(&mut solver, n, &options)).max().unwrap();
    assert!(peak < 300_000, "{peak}");

    // Nor does one large game leave the manager large.
    solver.solve_all(&[1, 0, 0], &options).unwrap();
    let large = solver.stats().peak_nodes;
    assert!(large > 300_000 && expect_answer(&mut solver, 1, &options) < 10_000, "{large}");
}

#[test]
fn gates_that_no_changed_parameter_touches_are_not_built_again() {
    static WORK: Mutex<Vec<u64>> = Mutex::new(Vec::new());
    let mut solver = Solver::reusing(family(|game| {
        WORK.lock().unwrap().push(game.guard(0).manager().work());
        // This empties CUDD's own cache.
        game.guard(0).manager().sift()?;
        Ok(game.guard(1))
    }));
    for values in [[0, 0, 5], [1, 0, 5], [1, 1, 5]] {
        solver.solve_all(&values, &Options::new()).unwrap();
    }
    let work = WORK.lock().unwrap();
    assert!(work[1] * 10 < work[0] && work[1] < work[2] && work[2] * 2 < work[0], "{work:?}");
}

#[test]
fn it_survives_every_limit() {
    let endless = |game: &Game| {
        after(game, |set| {
            loop {
                game.cpre(set)?;
            }
        })
    };
    let cancel = Cancel::new();
    let cancelling = Options::new().cancel(&cancel).on_progress(move |_| cancel.cancel());
    let cases = [
        (family(endless), Options::new().timeout(Duration::from_millis(20)), Error::Timeout),
        (family(endless), cancelling, Error::Cancelled),
        (family(hoard), Options::new().memory_mib(4), Error::OutOfMemory),
    ];
    for (family, options, error) in cases {
        let mut solver = Solver::reusing(family);
        for n in [1, 3] {
            expect_answer(&mut solver, n, &Options::new());
            assert_eq!(solver.solve_all(&[1, 0, n], &options).err(), Some(error));
        }
        expect_answer(&mut solver, 7, &Options::new().memory_mib(4));
    }
}

#[test]
fn it_survives_a_bad_value_and_a_panic() {
    let mut solver = Solver::reusing(family(|game| after(game, |_| panic!("in the plan"))));
    let mut solve = |values| solver.solve(values, &Options::new()).err();
    assert_eq!(solve(&[0, 0, -1]), Some(Error::OutOfRange("n")));
    assert!(catch_unwind(AssertUnwindSafe(|| solve(&[1, 0, 0]))).is_err());
    expect_answer(&mut solver, 2, &Options::new());
}

/// Only restricting makes the states fewer than all, since the input starts and stays false.
fn restrictable(plan: fn(&Game) -> Result<Bdd>) -> Solver {
    let mut text: String = (0..40).map(|k| format!("input b{k}\norder 1 b{k}\n")).collect();
    text += "env_init !b0\nenv_trans !b0'\nguard all 1\n";
    Solver::reusing(of_one_game(text, plan))
}

#[test]
fn it_learns_whether_restricting_pays() {
    static TRIES: Mutex<String> = Mutex::new(String::new());
    fn expensive_if(game: &Game, is_whole: bool) -> Result<Bdd> {
        let states = game.states();
        TRIES.lock().unwrap().push(if states.is_true() { 'w' } else { 'n' });
        if states.is_true() == is_whole {
            equal_words(states.manager(), 16)?;
        }
        Ok(states)
    }
    let cases = [
        (restrictable(|game| expensive_if(game, false)), "nwwwwwww"),
        (restrictable(|game| expensive_if(game, true)), "nwnnwnnnnwn"),
    ];
    for (mut solver, expected) in cases {
        for _ in 0..8 {
            assert_eq!(solver.solve(&[], &Options::new()), Ok(Verdict::Realizable));
        }
        assert_eq!(std::mem::take(&mut *TRIES.lock().unwrap()), expected);
    }
}
