//! Makes the initial rules speak of the first state only, and the environment's of inputs only.
//!
//! Spectra asks that a winning output exist whenever the initial assumptions hold of some values of
//! everything else. So what the environment does not choose is quantified existentially, in all
//! those assumptions together.

use super::game::{Game, Rule};
use super::{MARKS, Result};
use crate::source::{Diagnostic, Span};
use crate::syntax::terms::{Rewritten, Term, TermId, Terms};
use crate::syntax::{Binary, Role, Tree, Type, Unary};
use specc_runtime::internal::Player;

pub fn restrict_to_first_state(game: &mut Game, tree: &mut Tree) -> Result<()> {
    let (mut at_start, mut open) = (Rewritten::default(), Vec::new());
    for mut rule in std::mem::take(&mut game.rules) {
        match (rule.section.role, rule.section.player) {
            (Role::Init, Player::System) => {
                rule.term = game.terms.rewrite(rule.term, &mut at_start, |_| false, in_first_state);
                game.rules.push(rule);
            }
            (Role::Init, Player::Environment) => {
                if unchosen(game, rule.term, rule.span)?.is_empty() {
                    game.rules.push(rule);
                } else {
                    open.push(rule);
                }
            }
            _ => game.rules.push(rule),
        }
    }
    if open.is_empty() {
        return Ok(());
    }

    let mut spans: Vec<Span> = open.iter().map(|rule| rule.span).collect();
    spans.dedup();
    let message = "an initial assumption reads an output, a past value or a next value";
    let help = "as in Spectra, it only asks that some such value would satisfy it, \
                and does not bind the system; write `gar` to do that";
    tree.warnings.push(Diagnostic::warning(message).at_each(&spans, MARKS).help(help));
    quantify(game, open)
}

fn in_first_state(terms: &mut Terms, term: Term) -> TermId {
    match term {
        Term::Unary(Unary::Previously, _) => terms.constant(false),
        Term::Unary(Unary::Once | Unary::Historically, now)
        | Term::Binary(Binary::Since, _, now) => now,
        _ => terms.add(term),
    }
}

/// Whether `term` is a next value or a past operator, which Spectra keeps in a separate variable.
fn is_of_another_state(term: Term) -> bool {
    term.is_past() || matches!(term, Term::Unary(Unary::Prime, _))
}

/// What `root` reads besides the first inputs.
fn unchosen(game: &mut Game, root: TermId, span: Span) -> Result<Vec<TermId>> {
    let mut found = game.terms.below(root, |_| false, is_of_another_state);
    game.terms.spend(found.len(), span)?;
    found.retain(|&id| match game.terms.get(id) {
        Term::Variable(variable) => game.variables[variable.index()].owner == Player::System,
        term => is_of_another_state(term),
    });
    Ok(found)
}

/// Removes one unchosen value at a time, from the conjuncts that read it.
fn quantify(game: &mut Game, mut fresh: Vec<Rule>) -> Result<()> {
    let mut open: Vec<(Rule, Vec<TermId>)> = Vec::new();
    loop {
        while let Some(rule) = fresh.pop() {
            game.terms.spend(1, rule.span)?;
            if let Term::Binary(Binary::And, a, b) = game.terms.get(rule.term) {
                fresh.extend([a, b].map(|term| Rule { term, ..rule.clone() }));
                continue;
            }
            let read = unchosen(game, rule.term, rule.span)?;
            if !read.is_empty() {
                open.push((rule, read));
            } else if game.terms.as_constant(rule.term) != Some(true) {
                game.rules.push(rule);
            }
        }

        let Some((rule, read)) = open.last() else { return Ok(()) };
        let (rule, target) = (rule.clone(), read[0]);
        game.terms.spend(open.len(), rule.span)?;
        let readers = open.extract_if(.., |(_, read)| read.binary_search(&target).is_ok());
        let joined = game.terms.join(Binary::And, readers.map(|(rule, _)| rule.term));
        fresh.push(Rule { term: for_some_value(game, joined, target, rule.span)?, ..rule });
    }
}

/// The disjunction of `root` over the values of `target`.
fn for_some_value(game: &mut Game, root: TermId, target: TermId, span: Span) -> Result<TermId> {
    let terms = &mut game.terms;
    let plain =
        if let Term::Unary(Unary::Prime, plain) = terms.get(target) { plain } else { target };
    let kind = match terms.get(plain) {
        Term::Variable(variable) => &game.variables[variable.index()].kind,
        _ => &Type::Boolean,
    };
    let mut some = terms.constant(false);
    for value in kind.domain().low..=kind.domain().high {
        terms.spend(1, span)?;
        let value = match kind {
            Type::Boolean => terms.constant(value == 1),
            Type::Integer(_) => terms.number(value),
            Type::Enumeration(_) => terms.value(value as u32, &kind.spell(value)),
        };
        let mut rewritten = Rewritten::from_iter([(target, value)]);
        let case = terms.rewrite(root, &mut rewritten, is_of_another_state, Terms::add);
        some = terms.binary(Binary::Or, some, case);
        if terms.as_constant(some) == Some(true) {
            break;
        }
    }
    Ok(some)
}
