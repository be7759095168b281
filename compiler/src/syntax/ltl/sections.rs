//! Puts the conjuncts of a synthesis problem into the sections that say exactly the same.
//!
//! Jacobs, Klein and Schirmer, "A High-Level LTL Synthesis Format: TLSF v1.1", give six lists the
//! meaning
//!
//! ```text
//! standard  initially → preset ∧ (G require ∧ assume → G assert ∧ guarantee)
//! strict    initially → preset ∧ (assert W ¬require) ∧ (G require ∧ assume → guarantee)
//! ```
//!
//! and our sections mean
//!
//! ```text
//! ENV_INIT → SYS_INIT ∧ (SYS_TRANS W ¬ENV_TRANS) ∧ (G ENV_TRANS ∧ ENV_SPEC → SYS_SPEC)
//! ```
//!
//! Ensures: the two hold of the same plays, so a controller for one is a controller for the other.

use super::conjuncts::Conjunct;
use crate::source::{Diagnostic, Span};
use crate::syntax::terms::{Horizon, Reads, Term, Terms};
use crate::syntax::{Binary, Role, Section, Title, Tree, Unary};
use specc_runtime::internal::Player;
use std::mem::take;

/// What excuses the system from its invariants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Implication {
    /// Any assumption that fails, at any time.
    #[default]
    Standard,
    /// Only an invariant of the environment that has failed by then.
    Strict,
}

#[derive(Default)]
pub struct Problem {
    pub implication: Implication,
    pub initially: Vec<Conjunct>,
    pub preset: Vec<Conjunct>,
    pub require: Vec<Conjunct>,
    pub assert: Vec<Conjunct>,
    pub assume: Vec<Conjunct>,
    pub guarantee: Vec<Conjunct>,
}

impl Reads {
    fn fits_sys_init(self) -> bool {
        self.horizon == Horizon::State && !self.past
    }

    fn fits_env_init(self) -> bool {
        self.fits_sys_init() && !self.output
    }

    fn fits_sys_trans(self) -> bool {
        self.horizon <= Horizon::Step
    }

    fn fits_env_trans(self) -> bool {
        self.fits_sys_trans() && !self.next_output
    }
}

fn all(terms: &Terms, conjuncts: &[Conjunct], fits: fn(Reads) -> bool) -> bool {
    conjuncts.iter().all(|conjunct| fits(terms.reads(conjunct.root)))
}

/// Removes the `conjuncts` that fit, and returns them.
fn extract(terms: &Terms, conjuncts: &mut Vec<Conjunct>, fits: fn(Reads) -> bool) -> Vec<Conjunct> {
    let fitting;
    (fitting, *conjuncts) =
        terms.steps.meter.watch(take(conjuncts)).partition(|c| fits(terms.reads(c.root)));
    fitting
}

fn always(terms: &mut Terms, conjuncts: Vec<Conjunct>) -> Vec<Conjunct> {
    terms.steps.meter.clone().watch(conjuncts).map(|conjunct| conjunct.always(terms)).collect()
}

/// All `conjuncts` as one, unless there are none.
fn joined(terms: &mut Terms, conjuncts: &[Conjunct]) -> Option<Conjunct> {
    let span = conjuncts.iter().map(|conjunct| conjunct.span).reduce(Span::to)?;
    let roots = conjuncts.iter().map(|conjunct| conjunct.root);
    Some(Conjunct::new(terms.at(span).join(Binary::And, roots), span))
}

impl Problem {
    /// Adds its requirements to `tree`.
    pub fn write(mut self, terms: &mut Terms, tree: &mut Tree) -> Result<(), Diagnostic> {
        // From here on `assert` is strict.
        if self.implication == Implication::Standard {
            self.guarantee.splice(..0, always(terms, take(&mut self.assert)));
        }
        while self.open_implication(terms) {}
        let Problem {
            mut initially, mut preset, mut require, mut assert, assume, guarantee, ..
        } = self;

        // `a ∧ b → c` is `a → (b → c)`, so any conjunct may be the outermost premise. The rest can
        // only go into ENV_SPEC, which excuses neither SYS_INIT nor SYS_TRANS.
        let env_init = extract(terms, &mut initially, Reads::fits_env_init);
        let (mut sys_init, mut env_trans, mut sys_trans) = Default::default();
        if initially.is_empty() {
            sys_init = extract(terms, &mut preset, Reads::fits_sys_init);
        }

        // The strict formula is exactly that of the sections if the invariants fit the TRANS
        // sections unchanged. No invariant is shifted to the next state: one on the current state
        // binds only if the environment has a move from that state. ENV_TRANS excuses all of
        // SYS_SPEC, so it must take all of `require` while nothing of `preset` or `assert` is left
        // over, or else stay empty.
        let can_be_rules = preset.is_empty()
            && all(terms, &require, Reads::fits_env_trans)
            && all(terms, &assert, Reads::fits_sys_trans);
        let is_strict = self.implication == Implication::Strict;
        if initially.is_empty() && (require.is_empty() || (is_strict && can_be_rules)) {
            env_trans = take(&mut require);
            sys_trans = extract(terms, &mut assert, Reads::fits_sys_trans);
        }

        // What is left of `preset` and `assert` is owed whatever becomes of the assumptions. `W`
        // distributes over a conjunction on its left.
        let mut owed = preset;
        match joined(terms, &require) {
            None => owed.extend(always(terms, assert)),
            Some(required) => {
                let broken = terms.at(required.span).not(required.root);
                for mut invariant in assert {
                    invariant.root =
                        terms.at(invariant.span).binary(Binary::WeakUntil, invariant.root, broken);
                    owed.push(invariant);
                }
            }
        }

        // So the assumptions may join ENV_SPEC only if nothing is owed.
        let mut assumptions = always(terms, require);
        assumptions.extend(assume);
        let (mut env_spec, mut sys_spec) = (initially, owed);
        if sys_spec.is_empty() || assumptions.is_empty() {
            env_spec.extend(assumptions);
            sys_spec.extend(guarantee);
        } else if let (Some(assumed), Some(guaranteed)) =
            (joined(terms, &assumptions), joined(terms, &guarantee))
        {
            let span = assumed.span.to(guaranteed.span);
            let root = terms.at(span).binary(Binary::Implies, assumed.root, guaranteed.root);
            sys_spec.push(Conjunct::new(root, span));
        }

        let sections = [
            (Role::Init, [env_init, sys_init]),
            (Role::Trans, [env_trans, sys_trans]),
            (Role::Ltl, [env_spec, sys_spec]),
        ];
        for (role, sides) in sections {
            for (player, conjuncts) in [Player::Environment, Player::System].into_iter().zip(sides)
            {
                for Conjunct { root, span, bindings, .. } in conjuncts {
                    let title = Title { name: None, bindings };
                    terms.require(Section { player, role }, root, span, title, tree)?;
                }
            }
        }
        Ok(())
    }

    /// If the guarantees are one implication, moves its left side to the assumptions and returns
    /// `true`: `assume → (a → g)` is `assume ∧ a → g`.
    ///
    /// The guarantees may also hold predicates on the first state and invariants on one step, as
    /// files from TSL do. These become `preset` and a strict `assert`, since the new assumptions
    /// must not excuse them. The old assumptions did excuse them, and so move to `initially`. That
    /// is done only if the old assumptions fit ENV_INIT, and excuse nothing new there.
    fn open_implication(&mut self, terms: &mut Terms) -> bool {
        let (mut initial, mut invariants, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for conjunct in terms.steps.meter.watch(&self.guarantee) {
            match terms.head(conjunct.root) {
                _ if terms.reads(conjunct.root).fits_sys_init() => initial.push(conjunct.clone()),
                Term::Unary(Unary::Globally, body) if terms.reads(body).fits_sys_trans() => {
                    invariants.push(conjunct.with_root(body));
                }
                _ => others.push(conjunct.clone()),
            }
        }
        let [whole] = &others[..] else { return false };
        let Term::Binary(Binary::Implies, left, right) = terms.head(whole.root) else {
            return false;
        };
        if self.guarantee.len() > 1 {
            let excuses_no_more = self.preset.is_empty() && self.assert.is_empty();
            let can_move = self.require.is_empty()
                && all(terms, &self.assume, Reads::fits_env_init)
                && (self.assume.is_empty() || excuses_no_more);
            if !can_move {
                return false;
            }
            self.initially.append(&mut self.assume);
            self.preset.append(&mut initial);
            self.assert.append(&mut invariants);
        }
        self.assume.extend(whole.part(terms, left).split(terms));
        self.guarantee = whole.part(terms, right).split(terms);
        true
    }
}
