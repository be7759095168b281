//! Regular expressions, and triggers as an integer of the system that follows their automaton.

use super::super::ast::{Joint, Node, Regex, RegexKind, When};
use super::super::automaton::{Automaton, Builder, Decision};
use super::super::regex::RegexId;
use super::constraints::{Origin, check_reads};
use super::names::{Meaning, Namespace};
use super::value::{FullType, Scalar, Shape};
use super::{Expander, Result, Scope};
use crate::source::Diagnostic;
use crate::syntax::terms::{Term, TermId, Terms};
use crate::syntax::{Binary, Role, Unary};
use specc_runtime::internal::{Domain, Player};

impl<'a> Expander<'a> {
    pub(super) fn regex(&mut self, regex: &Regex<'a>, scope: &mut Scope<'a>) -> Result<RegexId> {
        let steps = std::mem::take(&mut self.regexes.steps);
        self.game.terms.spend(steps, regex.span)?;
        self.nested(regex.span, |expander| match &regex.kind {
            RegexKind::EmptyWord => Ok(expander.regexes.empty_word()),
            RegexKind::Letter(condition) => expander.letter(condition, scope),
            RegexKind::Named(name) => {
                match expander.meaning_of(Namespace::Regexes, *name, scope)? {
                    Meaning::Regex(id) => Ok(id),
                    _ => unreachable!("only regular expressions are in this namespace"),
                }
            }
            RegexKind::Complement(body) => {
                let body = expander.regex(body, scope)?;
                Ok(expander.regexes.complement(body))
            }
            RegexKind::Repeat(body, least, most) => {
                let (body, least) = (expander.regex(body, scope)?, expander.number(least, scope)?);
                let most = most.as_ref().map(|most| expander.number(most, scope)).transpose()?;
                if least < 0 || most.is_some_and(|most| most < least) {
                    let error = Diagnostic::error("the counts of a repetition must rise from 0");
                    return Err(error.at(regex.span, ""));
                }
                Ok(expander.regexes.repeat(body, least.unsigned_abs(), most.map(i64::unsigned_abs)))
            }
            RegexKind::Chain(first, rest) => {
                let mut whole = expander.regex(first, scope)?;
                for (joint, next) in rest {
                    let next = expander.regex(next, scope)?;
                    whole = match joint {
                        Joint::Sequence => expander.regexes.sequence(whole, next),
                        Joint::Both => expander.regexes.both(&[whole, next]),
                        Joint::Either => expander.regexes.either(&[whole, next]),
                    };
                }
                Ok(whole)
            }
        })
    }

    fn letter(&mut self, condition: &Node<'a>, scope: &mut Scope<'a>) -> Result<RegexId> {
        let (term, reads) = self.boolean(condition, scope)?;
        if let Some(next) = reads.next {
            let error = Diagnostic::error("a regular expression cannot hold `next`").at(next, "");
            return Err(error.help("a letter is one state; write two, as in `[a][b]`"));
        }
        check_reads(reads, When::EachStep, Player::System)?;
        Ok(match self.game.terms.get(term) {
            Term::Constant(true) => self.regexes.any_letter(),
            Term::Constant(false) => self.regexes.nothing(),
            Term::Unary(Unary::Not, opposite) => self.regexes.letter(opposite, false),
            Term::Binary(Binary::NotEqual, a, b) => {
                self.regexes.letter(self.game.terms.binary(Binary::Equal, a, b), false)
            }
            _ => self.regexes.letter(term, true),
        })
    }

    /// The one demand is a goal: that again and again no effect is owed.
    pub(super) fn trigger(
        &mut self,
        cause: RegexId,
        effect: RegexId,
        origin: &Origin,
    ) -> Result<()> {
        if self.regexes.matches_empty_word(effect) {
            return Ok(());
        }
        let (regexes, terms, span) = (&mut self.regexes, &mut self.game.terms, origin.span);
        let Automaton { successors, idle } =
            Builder { regexes, terms, cause, effect, span }.build()?;
        if idle == successors.len() {
            return Ok(());
        }
        let scalar = Scalar::Integer(Domain::below(successors.len()));
        let preferred = format!("{}_state", self.stem(origin, "trigger"));
        let variable =
            self.declare_auxiliary(&preferred, &FullType { scalar, sizes: Vec::new() }, span)?;
        let Shape::Integer(state) = variable.shape else {
            unreachable!("it was declared an integer")
        };

        let terms = &mut self.game.terms;
        let (next, mut moves) = (terms.prime(state), Vec::new());
        for (number, decision) in (0..).zip(&successors) {
            let (is_here, goes) =
                (terms.compare(Binary::Equal, state, number), follows(terms, decision, next));
            moves.push(terms.binary(Binary::Implies, is_here, goes));
        }
        let (start, step) =
            (terms.compare(Binary::Equal, state, 0), terms.join(Binary::And, moves));
        let goal = terms.compare(Binary::Less, state, idle as i64);
        self.add_rule(Role::Init, start, &origin.auxiliary());
        self.add_rule(Role::Trans, step, &origin.auxiliary());
        self.add_rule(Role::Liveness, goal, origin);
        Ok(())
    }
}

/// That `next` is the state that `decision` leads to.
fn follows(terms: &mut Terms, decision: &Decision, next: TermId) -> TermId {
    match decision {
        Decision::Go(state) => terms.compare(Binary::Equal, next, *state as i64),
        Decision::Test(condition, branches) => {
            let [then, otherwise] = branches.each_ref().map(|branch| follows(terms, branch, next));
            terms.add(Term::Conditional(*condition, then, otherwise))
        }
    }
}
