//! Warns of what users seldom mean, at a cost that is small beside solving.

use super::shrink::{Property, shrink};
use crate::circuit::Encoding;
use crate::model::{Player, RequirementId, Role, Wording};
use crate::source::text::{counted, quote};
use crate::source::{Diagnostic, Result, Span};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Bit, Bits, Budget, Gate, Lit, Time, Var};
use specc_runtime::{Error, Init};

/// The most spans that one warning marks: enough to show the pattern.
const MARKS: usize = 3;
/// The search for the requirements at fault may look at this many requirements in all. It is
/// quadratic at worst.
const SEARCHED_REQUIREMENTS: usize = 20_000;
/// Checks of the initial states that need more nodes are skipped, so that they stay far cheaper
/// than the solve.
const NODES: usize = 50_000;

/// `order` lists the bits in a good order, and may hold hidden ones too.
pub fn warnings(
    encoding: &Encoding,
    init: Init,
    order: &[Bit],
    budget: &Budget,
) -> Vec<Diagnostic> {
    let at_start = vacuous_start(encoding, init, order, &budget.with_nodes(NODES)).ok().flatten();
    at_start.into_iter().chain(lints(encoding)).collect()
}

/// The warnings that need no BDD.
pub fn lints(encoding: &Encoding) -> Vec<Diagnostic> {
    [late_assumptions(encoding), constant_comparisons(encoding), unused_variables(encoding)]
        .into_iter()
        .flatten()
        .collect()
}

fn vacuous_start(
    encoding: &Encoding,
    init: Init,
    order: &[Bit],
    budget: &Budget,
) -> Result<Option<Diagnostic>> {
    let (requirements, circuit) = (encoding.model.requirements(), &encoding.circuit);
    let bits = Bits::unpaired(order, budget)?;
    let manager = &bits.manager;
    let conjoin = |roots: &[Lit], fixed: &FxHashMap<Var, bool>| -> Result<Bdd> {
        let value = |var: Var| match fixed.get(&var) {
            Some(&value) => Ok(manager.constant(value)),
            None => manager.variable(bits.index(var)),
        };
        Ok(manager.all(circuit.bdds(roots, manager, value)?)?)
    };
    let rule = |requirements: &[RequirementId], player: Player| {
        encoding.rule(requirements, player, Role::Init)
    };
    let both = |requirements: &[RequirementId]| {
        [rule(requirements, Player::Environment), rule(requirements, Player::System)].concat()
    };
    let is_false = |roots: &[Lit]| Ok(conjoin(roots, &FxHashMap::default())?.is_false());

    // No play starts.
    let Wording { env_init, sys_init, .. } = encoding.model.wording;
    let mut suspects = encoding.model.requirements_of(Player::Environment, &[Role::Init]);
    if is_false(&rule(&requirements, Player::Environment))? {
        let words = &format!("no input satisfies {env_init}, so anything is realizable");
        return Ok(Some(blame(encoding, words, &suspects, &mut |requirements| {
            is_false(&rule(requirements, Player::Environment))
        })));
    }
    let initial = conjoin(&both(&requirements), &FxHashMap::default())?;
    if initial.is_false() && init == Init::Robotics {
        let words = &format!(
            "no state satisfies both {env_init} and {sys_init}, so under `--init robotics` \
             anything is realizable"
        );
        suspects.extend(encoding.model.requirements_of(Player::System, &[Role::Init]));
        return Ok(Some(blame(encoding, words, &suspects, &mut |requirements| {
            is_false(&both(requirements))
        })));
    }

    // Some play ends at once. Most bits have one initial value, and with those values substituted
    // the rule is small.
    let value = |lit: Lit| {
        if let Gate::Var(var) = circuit.gate(lit) { Some((var, !lit.is_negated())) } else { None }
    };
    let mut fixed: FxHashMap<Var, bool> =
        circuit.conjuncts(&both(&requirements)).into_iter().filter_map(value).collect();
    fixed.extend(encoding.history_bits().iter().map(|bit| (bit.now(), false)));
    let next_inputs = bits.cube(encoding.layout.bits_of(Player::Environment), Time::Next)?;
    let mut is_stuck = |requirements: &[RequirementId]| {
        let moves =
            conjoin(&encoding.rule(requirements, Player::Environment, Role::Trans), &fixed)?;
        Ok(!initial.implies(&moves.exists(&next_inputs)?)?)
    };
    let words =
        "the environment has no legal move in an initial state, so the system wins there at once";
    let suspects = encoding.model.requirements_of(Player::Environment, &[Role::Trans]);
    Ok(is_stuck(&suspects)?.then(|| blame(encoding, words, &suspects, &mut is_stuck)))
}

/// A warning that marks as few of the `suspects` as a short search finds to be at fault.
fn blame(
    encoding: &Encoding,
    words: &str,
    suspects: &[RequirementId],
    are_at_fault: Property,
) -> Diagnostic {
    let (mut requirements, mut searched) = (suspects.to_vec(), 0);
    let mut bounded = |requirements: &[RequirementId]| {
        searched += requirements.len();
        if searched > SEARCHED_REQUIREMENTS {
            Err(Error::Cancelled.into())
        } else {
            are_at_fault(requirements)
        }
    };
    // After a failure the requirements that are left still hold the fault.
    shrink(&mut requirements, suspects, &mut bounded).ok();
    requirements.sort_unstable();
    encoding.model.mark(Diagnostic::warning(words), &requirements, MARKS)
}

fn late_assumptions(encoding: &Encoding) -> Option<Diagnostic> {
    let mut requirements = encoding.model.requirements_of(Player::Environment, &[Role::Trans]);
    requirements.retain(|&requirement| {
        encoding.predicate(requirement) != Lit::TRUE && !encoding.model[requirement].looks_ahead
    });
    let Wording { env_trans, prime, invariant_advice, .. } = encoding.model.wording;
    let subject = if requirements.len() == 1 {
        format!("a line of {env_trans} has")
    } else {
        format!("{} lines of {env_trans} have", requirements.len())
    };
    let warning = Diagnostic::warning(format!(
        "{subject} no {prime}, so the environment is judged one step late"
    ));
    let help = format!(
        "the system must answer inputs that break it; to rule them out, {invariant_advice}"
    );
    (!requirements.is_empty())
        .then(|| encoding.model.mark(warning, &requirements, MARKS).help(help))
}

fn constant_comparisons(encoding: &Encoding) -> Option<Diagnostic> {
    // One text may stand for many comparisons, as `x >= i` and `x in 0..2` do. It is suspect only
    // if they all have the same value.
    let mut values: IndexMap<Span, Option<bool>> = IndexMap::new();
    for &(span, value) in &encoding.constant_comparisons {
        let known = values.entry(span).or_insert(Some(value));
        *known = known.filter(|&known| known == value);
    }
    for &(id, _) in
        encoding.comparisons.iter().take_while(|_| !encoding.constant_comparisons.is_empty())
    {
        values.entry(encoding.model.expressions.span(id)).and_modify(|known| *known = None);
    }
    let comparisons: Vec<(Span, bool)> =
        values.into_iter().filter_map(|(span, value)| Some((span, value?))).collect();
    let mut warning = Diagnostic::warning(format!(
        "the declared ranges make {} constant",
        counted(comparisons.len(), "comparison")
    ));
    for (count, &(span, value)) in (1..=MARKS).zip(&comparisons) {
        let left = if count == MARKS { comparisons.len() - MARKS } else { 0 };
        let more = if left > 0 { format!(", and {left} more") } else { String::new() };
        warning = warning.at(span, format!("always {value}{more}"));
    }
    (!comparisons.is_empty()).then(|| warning.help("arithmetic is exact and never wraps"))
}

fn unused_variables(encoding: &Encoding) -> Option<Diagnostic> {
    let mut is_used = vec![false; encoding.model.variables.len()];
    for variable in encoding.model.expressions.iter().filter_map(|(_, expr)| expr.variable()) {
        is_used[variable.index()] = true;
    }
    let mut unused = Vec::new();
    for (variable, is_used) in encoding.model.variables.iter().zip(is_used) {
        if !is_used {
            unused.push(variable);
        }
    }
    let subject = match unused[..] {
        [] => return None,
        [only] => format!("`{}` is", quote(&only.name)),
        _ => format!("{} variables are", unused.len()),
    };
    let mut spans: Vec<Span> = unused.iter().map(|variable| variable.origin).collect();
    // The elements of an array share their declaration.
    spans.dedup();
    Some(Diagnostic::warning(format!("{subject} declared but never used")).at_each(&spans, MARKS))
}
