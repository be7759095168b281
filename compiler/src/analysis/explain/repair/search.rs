//! Tries predicates as assumptions, weakens those that work, and keeps the weakest.

use super::candidates::Literals;
use super::phrasebook::Phrasebook;
use super::{Repair, Repairer};
use crate::analysis::explain::sorted;
use crate::circuit::Pattern;
use crate::model::{Player, RequirementId, Role};
use crate::source::{Failure, Result};
use rustc_hash::FxHashMap;
use specc_runtime::internal::Bdd;
use specc_runtime::{Error, Init, Verdict};
use std::time::Duration;

/// Bounds the search on small games, where it then gives the same repairs on every machine.
const MOST_SOLVES: usize = 600;
/// The search ends once it has this many repairs, of which the weakest are shown.
const ENOUGH: usize = 5;
/// A longer formula does not fit a line, and few would trust it.
const LONGEST_FORMULA: usize = 90;
/// The variables that may be added as exceptions to a repair. More make it hard to read.
const MOST_EXCEPTIONS: usize = 2;
/// No exception is added that would make a repair read more variables than this.
const MOST_VARIABLES: usize = 4;
/// The literals that are tried as exceptions to one repair, so that others get their turn.
const TRIED_EXCEPTIONS: usize = 16;

/// The variants of the specification that a candidate is added to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variant {
    Core,
    Whole,
    /// The system has no rules. From here on, it can win only by breaking an assumption.
    WithoutRules,
    /// The system keeps its rules.
    WithRules,
    /// The system has no rules, and the candidate is the only assumption.
    Alone,
}

pub struct Found {
    pub repair: Repair,
    pattern: Pattern,
    set: Bdd,
    /// The share of all steps that it allows.
    share: f64,
}

pub struct RepairFinder<'a, 'r> {
    repairer: &'a mut Repairer<'r>,
    book: &'a Phrasebook<'a>,
    literals: &'a Literals,
    /// The steps that the assumptions allow already, or more.
    legal: Bdd,
    /// The time limit of one solve.
    timeout: Duration,
    variants: FxHashMap<Variant, Vec<RequirementId>>,
    /// The patterns to try, weakest first. SPEC patterns are tried only beside SPEC sections.
    patterns: Vec<Pattern>,
    verdicts: FxHashMap<(Variant, Pattern, Bdd), Option<Verdict>>,
    /// Predicates on a step that repair the core but not the whole specification.
    partial: Vec<Bdd>,
    /// Predicates that repair the whole specification, but that the environment cannot keep.
    too_strong: Vec<Bdd>,
    /// The repairs so far, weakest first. None implies another.
    pub found: Vec<Found>,
}

impl<'a, 'r> RepairFinder<'a, 'r> {
    pub fn new(
        repairer: &'a mut Repairer<'r>,
        book: &'a Phrasebook<'a>,
        literals: &'a Literals,
        core: &[RequirementId],
        legal: Bdd,
        timeout: Duration,
    ) -> Self {
        let (model, impossible) = (&repairer.encoding.model, repairer.impossible);
        let assumptions = model.requirements_of(Player::Environment, &Role::ALL);
        let rules = model.requirements_of(Player::System, &[Role::Init, Role::Trans]);
        // Under robotics SYS_INIT says where plays start, and so always stays.
        let start: &[Role] = if repairer.init == Init::Robotics { &[Role::Init] } else { &[] };
        let alone = [model.requirements_of(Player::System, start), vec![impossible]].concat();
        let variants = FxHashMap::from_iter([
            (Variant::Core, [&assumptions, core].concat()),
            (Variant::Whole, repairer.written()),
            (Variant::WithoutRules, [&assumptions[..], &alone].concat()),
            (Variant::WithRules, [assumptions, rules, vec![impossible]].concat()),
            (Variant::Alone, alone),
        ]);
        let has_formulas =
            model.requirements().iter().any(|&line| model[line].section.role == Role::Ltl);
        let mut patterns = vec![
            Pattern::Recurring,
            Pattern::Initial,
            Pattern::Persisting,
            Pattern::Step,
            Pattern::Invariant,
        ];
        patterns.retain(|pattern| has_formulas || pattern.section().role != Role::Ltl);
        let (verdicts, partial, too_strong, found) = Default::default();
        RepairFinder {
            repairer,
            book,
            literals,
            legal,
            timeout,
            variants,
            patterns,
            verdicts,
            partial,
            too_strong,
            found,
        }
    }

    /// Fails at any limit, including the search's own. The repairs found so far are kept.
    pub fn run(&mut self, likely: &[Bdd]) -> Result<()> {
        let literals = self.literals;
        for set in likely.iter().chain(&literals.inputs).chain(&literals.stays) {
            if self.found.len() < ENOUGH {
                self.consider(std::slice::from_ref(set))?;
            }
        }
        if !self.found.is_empty() {
            return Ok(());
        }

        // No single predicate will do. Fix many inputs at once, and free those that do not matter.
        let mut agreeing = (Vec::new(), self.legal.clone());
        for set in &self.partial {
            if agreeing.1.meets(set)? {
                agreeing.1 = agreeing.1.and(set)?;
                agreeing.0.push(set.clone());
            }
        }
        for conjuncts in
            [&agreeing.0].into_iter().chain(&literals.settings).chain([&literals.stays])
        {
            self.consider(conjuncts)?;
        }

        // Make an exception to what the environment cannot keep.
        for set in self.too_strong.clone() {
            let exceptions = literals.core_outputs.iter().chain(&literals.core_inputs);
            for exception in exceptions.take(TRIED_EXCEPTIONS) {
                if self.found.is_empty() {
                    self.consider(&[set.or(exception)?])?;
                }
            }
        }

        // Try all pairs.
        let singles = [&self.partial[..], &literals.inputs, &literals.stays].concat();
        for (index, second) in singles.iter().enumerate() {
            for first in &singles[..index] {
                if !self.found.is_empty() {
                    return Ok(());
                }
                self.consider(&[first.clone(), second.clone()])?;
            }
        }
        Ok(())
    }

    /// The verdict with one more assumption, unless it is too costly.
    fn verdict(
        &mut self,
        variant: Variant,
        pattern: Pattern,
        set: &Bdd,
    ) -> Result<Option<Verdict>> {
        let key = (variant, pattern, set.clone());
        if let Some(&verdict) = self.verdicts.get(&key) {
            return Ok(verdict);
        }
        if self.verdicts.len() == MOST_SOLVES {
            return Err(Failure::Stopped(Error::Timeout));
        }
        let Repairer { encoding, engine, budget, .. } = &mut *self.repairer;
        let predicate = self.book.gates(&mut encoding.circuit, set, &mut FxHashMap::default());
        let verdict = encoding.with_assumption(pattern, predicate, |encoding, added| {
            let requirements = [&self.variants[&variant][..], &[added]].concat();
            engine.verdict(encoding, &sorted(&requirements), &budget.with_time(self.timeout)).ok()
        });
        if verdict.is_none() {
            budget.check()?;
        }
        self.verdicts.insert(key, verdict);
        Ok(verdict)
    }

    /// Whether assuming `set` makes this `variant` realizable.
    fn repairs(&mut self, variant: Variant, pattern: Pattern, set: &Bdd) -> Result<bool> {
        let Some(set) = self.book.fitted(pattern, set)? else { return Ok(false) };
        Ok(self.verdict(variant, pattern, &set)? == Some(Verdict::Realizable))
    }

    fn works(&mut self, pattern: Pattern, set: &Bdd) -> Result<bool> {
        // The core is the cheaper game, and most candidates fail on it.
        let is_whole = self.variants[&Variant::Core].len() == self.variants[&Variant::Whole].len();
        Ok(self.repairs(Variant::Core, pattern, set)?
            && (is_whole || self.repairs(Variant::Whole, pattern, set)?))
    }

    /// Whether the environment has a strategy that keeps `set` and all its other assumptions. It
    /// may count on the system's rules only if those others need them.
    fn can_be_kept(&mut self, pattern: Pattern, set: &Bdd) -> Result<bool> {
        let (kept, anything) = (Some(Verdict::Unrealizable), set.manager().constant(true));
        if self.verdict(Variant::WithoutRules, Pattern::Initial, &anything)? == kept {
            return Ok(self.verdict(Variant::WithoutRules, pattern, set)? == kept);
        }
        Ok(self.verdict(Variant::Alone, pattern, set)? == kept
            && self.verdict(Variant::WithRules, pattern, set)? == kept)
    }

    /// Tries the conjunction of `conjuncts` in each pattern, without those that it does not need.
    fn consider(&mut self, conjuncts: &[Bdd]) -> Result<()> {
        let all = |conjuncts: &[Bdd]| self.book.bits.manager.all(conjuncts.iter().cloned());
        let whole = all(conjuncts)?;
        let Some(step) = self.book.fitted(Pattern::Step, &whole)? else { return Ok(()) };
        if !self.legal.meets(&step)? {
            return Ok(());
        }
        // What fails as a rule fails in the patterns that the rule implies.
        let works_as_rule = self.works(Pattern::Step, &step)?;
        if !works_as_rule
            && conjuncts.len() == 1
            && !self.partial.contains(&step)
            && self.repairs(Variant::Core, Pattern::Step, &step)?
        {
            self.partial.push(step.clone());
        }
        for pattern in self.patterns.clone() {
            let is_hopeless = !works_as_rule && is_implied(pattern, Pattern::Step);
            if is_hopeless || !self.works(pattern, &whole)? {
                continue;
            }
            let mut needed = conjuncts.to_vec();
            for index in (0..conjuncts.len()).rev() {
                let rest = [&needed[..index], &needed[index + 1..]].concat();
                if self.works(pattern, &whole.manager().all(rest.iter().cloned())?)? {
                    needed = rest;
                }
            }
            self.offer(pattern, &whole.manager().all(needed)?)?;
            if pattern != Pattern::Initial {
                break;
            }
        }
        Ok(())
    }

    /// Keeps `set`, which works, if the environment can keep it, and then weakens it.
    fn offer(&mut self, pattern: Pattern, set: &Bdd) -> Result<()> {
        let Some(mut set) = self.book.fitted(pattern, set)? else { return Ok(()) };
        if self.is_subsumed(pattern, &set)? {
            return Ok(());
        }
        if !self.can_be_kept(pattern, &set)? {
            let step = self.book.fitted(Pattern::Step, &set)?;
            let is_new =
                |step: &Bdd| pattern != Pattern::Initial && !self.too_strong.contains(step);
            self.too_strong.extend(step.filter(is_new));
            return Ok(());
        }
        if !self.keep(pattern, &set)? {
            return Ok(());
        }

        // Exceptions read only inputs: one that the system can avoid would weaken nothing.
        let width =
            |set: &Bdd| Ok::<_, Failure>(self.book.read_by(set)?.map_or(0, |read| read.len()));
        let (widest, book, literals) =
            (MOST_VARIABLES.min(width(&set)? + MOST_EXCEPTIONS), self.book, self.literals);
        for literal in literals.core_inputs.iter().take(TRIED_EXCEPTIONS) {
            // What recurs in one state of a step recurs in the other.
            let is_covered = literal.implies(&set)? || literal.swap_pairs()?.implies(&set)?;
            if pattern == Pattern::Recurring && is_covered {
                continue;
            }
            let mut exceptions = vec![literal.clone()];
            if book.fitted(Pattern::Step, &set)?.as_ref() == Some(&set) {
                exceptions.insert(0, literal.swap_pairs()?);
            }
            for exception in exceptions {
                let wider = set.or(&exception)?;
                let gained = book.fitted(Pattern::Step, &wider.without(&set)?)?;
                if gained.map_or(Ok(false), |gained| gained.meets(&self.legal))?
                    && book.fitted(pattern, &wider)?.as_ref() == Some(&wider)
                    && book.read_by(&wider)?.is_some_and(|read| read.len() <= widest)
                    && self.works(pattern, &wider)?
                    && self.keep(pattern, &wider)?
                {
                    set = wider;
                }
            }
        }
        Ok(())
    }

    /// Whether the first of these assumptions implies the second, by their form alone.
    fn implies(&self, strong: (Pattern, &Bdd), weak: (Pattern, &Bdd)) -> Result<bool> {
        let [from, to] = [strong.1, weak.1].map(|set| self.book.fitted(Pattern::Step, set));
        let (Some(from), Some(to)) = (from?, to?) else { return Ok(false) };
        Ok(is_implied(weak.0, strong.0) && !from.without(&to)?.meets(&self.legal)?)
    }

    fn is_subsumed(&self, pattern: Pattern, set: &Bdd) -> Result<bool> {
        for other in &self.found {
            if self.implies((pattern, set), (other.pattern, &other.set))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Replaces the stronger repairs by this one, and returns whether it is short enough.
    fn keep(&mut self, pattern: Pattern, set: &Bdd) -> Result<bool> {
        let spelling = self.book.spell(set, &set.manager().constant(true))?;
        let Some(words) = spelling.map(|spelling| spelling.words) else { return Ok(false) };
        if words.text().chars().count() > LONGEST_FORMULA {
            return Ok(false);
        }
        if self.is_subsumed(pattern, set)? {
            return Ok(true);
        }
        let formula = match pattern {
            Pattern::Persisting => format!("F G ({})", words.text()),
            Pattern::Invariant => format!("G ({})", words.text()),
            _ => words.text().to_owned(),
        };
        let ranges = self.book.ranges(set)?;
        let share = density(&set.and(&ranges)?, &mut FxHashMap::default())
            / density(&ranges, &mut FxHashMap::default());
        let mut are_stronger = Vec::new();
        for other in &self.found {
            are_stronger.push(self.implies((other.pattern, &other.set), (pattern, set))?);
        }
        let mut are_stronger = are_stronger.into_iter();
        self.found.retain(|_| are_stronger.next() == Some(false));
        let repair = Repair { section: pattern.section(), formula };
        self.found.push(Found { repair, pattern, set: set.clone(), share });
        self.found.sort_by(|a, b| a.pattern.cmp(&b.pattern).then(b.share.total_cmp(&a.share)));
        Ok(true)
    }
}

/// Whether a predicate holds in the `weak` pattern if it does in the `strong` one.
fn is_implied(weak: Pattern, strong: Pattern) -> bool {
    match (weak, strong) {
        (_, Pattern::Invariant) => true,
        (Pattern::Initial, _) | (_, Pattern::Initial) => weak == strong,
        _ => weak <= strong,
    }
}

/// The share of all valuations that `set` holds.
fn density(set: &Bdd, known: &mut FxHashMap<Bdd, f64>) -> f64 {
    let Some((_, high, low)) = set.branches() else { return f64::from(set.is_true()) };
    known.get(set).copied().unwrap_or_else(|| {
        let mean = (density(&high, known) + density(&low, known)) / 2.0;
        *known.entry(set.clone()).or_insert(mean)
    })
}
