//! A limit is an error value, and leaves the manager fit to be dropped.

use crate::equal_words;
use specc_runtime::internal::{Bdd, Budget, Manager};
use specc_runtime::{Cancel, Error, Options, Result};
use std::time::Duration;

/// Far more nodes than any limit here allows, but few enough that a missed limit fails the test and
/// not the machine.
const BITS: u32 = 22;

fn failure(budget: &Budget) -> Option<Error> {
    Manager::new(2 * BITS, budget).and_then(|manager| equal_words(&manager, BITS)).err()
}

#[test]
fn memory() {
    assert_eq!(failure(&Budget::start(&Options::new().memory_mib(4))), Some(Error::OutOfMemory));
}

#[test]
fn nodes() {
    assert_eq!(failure(&Budget::default().with_nodes(1000)), Some(Error::OutOfMemory));
}

#[test]
fn time() {
    let spent = Budget::start(&Options::new().timeout(Duration::ZERO));
    assert_eq!(failure(&spent), Some(Error::Timeout));
    assert_eq!(spent.without_deadline().check(), Ok(()));
    assert_eq!(Budget::start(&Options::new().timeout(Duration::MAX)).check(), Ok(()));
}

#[test]
fn cancelling_stops_an_operation_and_all_later_ones() {
    let cancel = Cancel::new();
    let manager = Manager::new(2 * BITS, &Budget::start(&Options::new().cancel(&cancel))).unwrap();
    let kept = equal_words(&manager, 3).unwrap();
    cancel.cancel();
    assert_eq!(equal_words(&manager, BITS).err(), Some(Error::Cancelled));
    assert_eq!(kept.and(&kept).err(), Some(Error::Cancelled));
    drop(kept);
    assert_eq!(manager.referenced_nodes(), 0);
}

/// A new manager asks for its limits in the first step of a recursion. None of these makes a node,
/// so nothing else would ask.
#[test]
fn every_recursion_heeds_the_limits() {
    type Operation = fn(&Bdd, &Bdd) -> Result<Bdd>;
    let operations: [(&str, Operation); 12] = [
        ("and", |x, _| x.and(x)),
        ("and_within", |x, _| x.and_within(x, 10).map(Option::unwrap)),
        ("or", |x, _| x.or(x)),
        ("xor", |x, _| x.xor(x)),
        ("ite", |x, y| x.ite(y, y)),
        ("exists", |x, y| x.exists(y)),
        ("and_exists", |x, y| x.and_exists(&x.not(), y)),
        ("constrain", |x, _| x.constrain(x)),
        ("compose", |x, y| x.compose(&[x.clone(), y.clone()])),
        ("implies", |x, _| x.implies(x).map(|_| x.clone())),
        ("preimage", |x, y| x.manager().constant(false).preimage(x, y)),
        ("least_value", |x, _| x.least_value(0)),
    ];
    for (name, operation) in operations {
        let cancel = Cancel::new();
        let manager = Manager::new(2, &Budget::start(&Options::new().cancel(&cancel))).unwrap();
        manager.pair_variables().unwrap();
        let [x, y] = [0, 1].map(|index| manager.variable(index).unwrap());
        cancel.cancel();
        assert_eq!(operation(&x, &y).err(), Some(Error::Cancelled), "{name}");
    }
}

#[test]
fn a_task_that_is_given_up_at_any_point_leaves_the_manager_sound() {
    let (bits, mut given_up) = (12, 0);
    for work in (0..40).map(|step| 200 * step * step) {
        let manager = Manager::new(2 * bits, &Budget::default()).unwrap();
        let attempt = manager.try_within(work, || equal_words(&manager, bits)).unwrap();
        given_up += usize::from(attempt.is_none());
        let equal = equal_words(&manager, bits).unwrap();
        assert_eq!(equal.size(), 3 * (1 << bits) - 3, "{work}");
        assert!(attempt.is_none_or(|attempt| attempt == equal));
        drop(equal);
        assert_eq!(manager.referenced_nodes(), 0);
    }
    assert!((1..40).contains(&given_up), "{given_up}");
}

#[test]
fn cancelling_is_not_taken_for_giving_up() {
    let cancel = Cancel::new();
    let manager = Manager::new(2 * BITS, &Budget::start(&Options::new().cancel(&cancel))).unwrap();
    cancel.cancel();
    assert_eq!(
        manager.try_within(1 << 40, || equal_words(&manager, BITS)).err(),
        Some(Error::Cancelled)
    );
}
