//! The latest results of a function on BDDs.

use crate::bdd::Bdd;
use std::collections::HashMap;

/// Two generations of results: when the young one is full, the old one is dropped.
#[derive(Default)]
pub struct Memo {
    capacity: usize,
    young: HashMap<Bdd, Bdd>,
    old: HashMap<Bdd, Bdd>,
}

impl Memo {
    pub fn new(capacity: usize) -> Self {
        Memo { capacity, ..Memo::default() }
    }

    pub fn get(&mut self, argument: &Bdd) -> Option<Bdd> {
        if let Some(result) = self.old.remove(argument) {
            self.insert(argument, &result);
        }
        self.young.get(argument).cloned()
    }

    pub fn insert(&mut self, argument: &Bdd, result: &Bdd) {
        if self.capacity == 0 {
            return;
        }
        if self.young.len() >= self.capacity {
            self.old = std::mem::take(&mut self.young);
        }
        self.young.insert(argument.clone(), result.clone());
    }
}
