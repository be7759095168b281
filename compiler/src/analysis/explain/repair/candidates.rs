//! The predicates that a repair may be made of, the likeliest first.

use super::phrasebook::{Phrasebook, Reading, SMALL_SUPPORT};
use crate::analysis::checker::{Constraints, Paths};
use crate::circuit::{Circuit, Encoding, Meaning, Temporal};
use crate::model::{Player, RequirementId, Role};
use crate::source::Result;
use rustc_hash::FxHashSet;
use specc_runtime::internal::{Bdd, Gate, Lit, Schedule, Time};

/// The most predicates to take from the core. The search would end before it tried any more.
const MOST_BORROWED: usize = 24;

/// What the environment must do so that some play can still meet `plays`, and so that it can meet
/// each of the `goals`. `None` if no play meets them at all.
pub fn cooperative(
    encoding: &Encoding,
    book: &Phrasebook,
    circuit: &Circuit,
    plays: &Constraints,
    goals: &[Lit],
) -> Result<Option<Vec<Bdd>>> {
    let (bits, inputs) = (book.bits, encoding.layout.bits_of(Player::Environment));
    let paths = Paths::new(bits, circuit, plays)?;
    let fair = paths.fair_states()?;
    if fair.is_false() {
        return Ok(None);
    }
    let assumed = |role| -> Result<Bdd> {
        let rule = encoding.rule(&encoding.model.requirements(), Player::Environment, role);
        Ok(bits.manager.all(circuit.clustered(bits, &rule)?)?)
    };

    // Each pair holds the environment's good moves, and its legal ones.
    let answers = bits.all().iter().filter(|&bit| !inputs.contains(bit));
    let answers = bits.indices(answers, Time::Next);
    let answerable =
        Schedule::new(&bits.manager, &circuit.clustered(bits, &plays.step)?, &answers)?;
    let onwards = fair.and(&fair.swap_pairs()?)?;
    let legal = fair.and(&assumed(Role::Trans)?)?;
    let mut moves = vec![
        (answerable.apply(&onwards)?, legal.clone()),
        (paths.start()?.and(&fair)?, assumed(Role::Init)?),
    ];
    for (&lit, goal) in goals.iter().zip(bits.build(circuit.gates(), goals)?) {
        let goal = if circuit.reads_next(lit) { goal } else { goal.swap_pairs()? };
        moves.push((answerable.apply(&onwards.and(&goal)?)?, legal.clone()));
    }

    // Project each pair onto ever more variables, in two ways: the moves that are never bad, and
    // those that can be good.
    let views: [fn(&Reading) -> bool; 3] = [
        |reading| reading.time == Time::Next,
        |reading| reading.owner == Player::Environment,
        |_| true,
    ];
    let mut sets = Vec::new();
    for (good, legal) in moves {
        let bad = book.projected(&legal, |_| true)?.without(&book.projected(&good, |_| true)?)?;
        for view in views {
            let care = book.projected(&legal, view)?;
            for set in [book.projected(&bad, view)?.not(), book.projected(&good, view)?] {
                if set.meets(&care)? && !care.implies(&set)? {
                    sets.extend(
                        book.spell(&set.simplify(&care)?, &care)?.map(|spelling| spelling.set),
                    );
                }
            }
        }
    }
    Ok(Some(sets))
}

/// The largest parts of the `core` that read only inputs, and their negations.
pub fn borrowed(
    encoding: &Encoding,
    book: &Phrasebook,
    core: &[RequirementId],
) -> Result<Vec<Bdd>> {
    // Gather the predicates.
    let (mut pending, mut formulas, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    for &requirement in core {
        match encoding.meaning(requirement) {
            Meaning::Predicate(lit) => pending.push(lit),
            Meaning::Formula(formula) => formulas.push(formula),
        }
    }
    while let Some(id) = formulas.pop() {
        match encoding.formula(id) {
            _ if !seen.insert(id) => {}
            &Temporal::Step(lit, _) => pending.push(lit),
            formula => formulas.extend(formula.operands()),
        }
    }

    // Split each predicate into its operands for as long as it reads an output.
    let (circuit, inputs) = (&encoding.circuit, encoding.layout.bits_of(Player::Environment));
    let (mut sets, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(lit) = pending.pop().filter(|_| sets.len() < MOST_BORROWED) {
        book.bits.manager.check()?;
        let (Gate::And(a, b) | Gate::Xor(a, b)) = circuit.gate(lit) else { continue };
        if !seen.insert(lit.positive()) {
            continue;
        }
        let mut support = circuit.support(lit).enumerate();
        if support.all(|(count, var)| count < SMALL_SUPPORT && inputs.contains(var.bit())) {
            let set = book.bits.build(circuit.gates(), &[lit])?.remove(0);
            sets.extend([set.not(), set]);
        } else {
            pending.extend([a, b]);
        }
    }
    Ok(sets)
}

/// What can be said of single variables.
#[derive(Default)]
pub struct Literals {
    /// Literals of the next inputs. First come those that the core reads, and among them those that
    /// are false at the end of the environment's play.
    pub inputs: Vec<Bdd>,
    /// That an input keeps its value.
    pub stays: Vec<Bdd>,
    /// Literals of the current inputs that the core reads, and of the outputs that the core or an
    /// assumption reads.
    pub core_inputs: Vec<Bdd>,
    pub core_outputs: Vec<Bdd>,
    /// Ways to fix all next inputs: against the play, at their least values, and at their greatest.
    pub settings: [Vec<Bdd>; 3],
}

impl Literals {
    /// `ending` is the last state of the environment's play that has all inputs.
    pub fn new(
        encoding: &Encoding,
        book: &Phrasebook,
        core: &[RequirementId],
        ending: Option<&[bool]>,
    ) -> Result<Literals> {
        let (is_read, mut literals) = (encoding.model.reads(core), Literals::default());
        let assumptions = encoding.model.requirements_of(Player::Environment, &Role::ALL);
        let (is_assumed, mut inputs) = (encoding.model.reads(&assumptions), Vec::new());
        for reading in &book.readings {
            let is_read = is_read[reading.id.index()];
            match (reading.time, reading.owner) {
                (Time::Next, _) => {
                    let bits = encoding.field(reading.id).bits;
                    let code = ending.map_or(0, |state| bits.number(state));
                    let played = book.with_code(reading, code)?;
                    for set in book.literals(reading)? {
                        inputs.push(((!is_read, set.meets(&played)?), set));
                    }
                    let [against, least, greatest] = &mut literals.settings;
                    against.push(played.not());
                    least.push(book.with_code(reading, 0)?);
                    greatest.push(book.with_code(reading, reading.whole.last_code)?);
                }
                (_, Player::System) if is_assumed[reading.id.index()] => {
                    literals.core_outputs.extend(book.literals(reading)?)
                }
                _ if !is_read => {}
                (_, Player::Environment) => literals.core_inputs.extend(book.literals(reading)?),
                (_, Player::System) => literals.core_outputs.extend(book.literals(reading)?),
            }
        }
        inputs.sort_by_key(|&(key, _)| key);
        literals.inputs = inputs.into_iter().map(|(_, set)| set).collect();
        let mut stays = book.stays.clone();
        stays.sort_by_key(|(id, _)| !is_read[id.index()]);
        literals.stays = stays.into_iter().map(|(_, set)| set).collect();
        Ok(literals)
    }
}
