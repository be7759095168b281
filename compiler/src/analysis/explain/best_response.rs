//! The system's best play against a counter-strategy: it breaks few lines, and those late.
//!
//! The strategy's plays are one relation, and each line of the objective is a tableau. Lines that
//! are kept constrain the whole play, and the others as long a prefix as they can.

use crate::analysis::checker::{Constraints, Tableau};
use crate::circuit::{
    Circuit, Encoding, Import, Meaning, State, Temporal, TransitionSystem, functions,
};
use crate::model::{Player, RequirementId, Role};
use crate::source::Result;
use specc_runtime::internal::{Bdd, BitRange, Bits, Budget, Lit, Strategy, Time};

/// The work of a few seconds. A game that needs more gets a play that looks one step ahead.
const WORK: u64 = 20_000_000;
/// The most objective lines outside the core that a play tries to keep. Each costs a fixpoint.
const MOST_OUTSIDE_CORE: usize = 32;
/// Bounds the length of a play, since a wide counter can delay the loss almost indefinitely.
pub const LONGEST_PLAY: usize = 10_000;

pub struct BestResponse {
    pub states: Vec<State>,
    /// `None` if the system has no move after the last state.
    pub repeats_from: Option<usize>,
}

/// The best play under the `core`, unless it is too costly to find or has no state.
pub fn best_response(
    encoding: &Encoding,
    strategy: &Strategy,
    core: &[RequirementId],
    budget: &Budget,
) -> Result<Option<BestResponse>> {
    let (mut inside, mut outside): (Vec<_>, Vec<_>) = encoding
        .model
        .requirements_of(Player::System, &Role::OBJECTIVE)
        .into_iter()
        .partition(|requirement| core.contains(requirement));
    // On a tie the last line is broken. A missed deadline is easier to follow than a broken
    // invariant.
    inside.sort_by_key(|&requirement| !is_invariant(encoding, requirement));
    outside.truncate(MOST_OUTSIDE_CORE);

    let mut tableau = Tableau::new(encoding, strategy.order.clone());
    let efforts: Vec<_> = inside.iter().filter_map(|&line| effort(encoding, line)).collect();
    let [inside, outside] = [inside, outside]
        .map(|lines| lines.into_iter().map(|line| tableau.holds(line)).collect::<Vec<_>>());
    let moves = [Time::Now, Time::Next].map(|time| moves(&mut tableau.circuit, strategy, time));
    let bits = Bits::with_sifting(&tableau.order, budget)?;
    let search = |outside: &[Constraints]| -> Result<Option<BestResponse>> {
        let Some(plays) = Plays::new(&bits, &tableau.circuit, encoding, strategy, core, &moves)?
        else {
            return Ok(None);
        };
        let build = |lines: &[Constraints]| -> Result<Vec<Line>> {
            lines.iter().map(|line| Line::new(&bits, &tableau.circuit, line)).collect()
        };
        plays.best(&build(&inside)?, &build(&[&efforts, outside].concat())?)
    };
    for outside in [&outside[..], &[]] {
        if let Some(response) = bits.manager.try_within(WORK, || Ok(search(outside)))? {
            let response = response?.filter(|response| response.states.len() <= LONGEST_PLAY);
            return Ok(response.map(|response| response.folded(encoding.bits(), strategy.bits())));
        }
    }
    Ok(None)
}

fn is_invariant(encoding: &Encoding, requirement: RequirementId) -> bool {
    let Meaning::Formula(id) = encoding.meaning(requirement) else { return false };
    let Temporal::Globally(body) = *encoding.formula(id) else { return false };
    matches!(encoding.formula(body), &Temporal::Step(lit, _) if !encoding.circuit.reads_next(lit))
}

/// For a `requirement` of the form `F G p`, the constraint that `p` recurs. A play in which `p`
/// never held would look as if the system lost by choice.
fn effort(encoding: &Encoding, requirement: RequirementId) -> Option<Constraints> {
    let Meaning::Formula(id) = encoding.meaning(requirement) else { return None };
    let Temporal::Finally(always) = *encoding.formula(id) else { return None };
    let Temporal::Globally(body) = *encoding.formula(always) else { return None };
    let Temporal::Step(lit, _) = *encoding.formula(body) else { return None };
    Some(Constraints { recurring: vec![lit], ..Constraints::default() })
}

/// That each bit which `strategy` sets in this state of a step equals its function.
fn moves(circuit: &mut Circuit, strategy: &Strategy, time: Time) -> Vec<Lit> {
    let (mut import, mut equations) = (Import::new(&strategy.diagram), Vec::new());
    for (bit, function) in functions(strategy, time) {
        let (var, value) =
            (circuit.var(bit.at(time)), import.gates(circuit, function, &Circuit::var));
        equations.push(!circuit.xor(var, value));
    }
    equations
}

impl BestResponse {
    /// The same play without the tableaux' bits, and as short as the `visible` bits allow.
    fn folded(mut self, visible: BitRange, kept: BitRange) -> BestResponse {
        self.states.iter_mut().for_each(|state| state.truncate(kept.len()));
        let Some(mut first) = self.repeats_from else { return self };
        let alike = |a: usize, b: usize| {
            self.states[a][visible.indices()] == self.states[b][visible.indices()]
        };
        let (end, length) = (self.states.len(), self.states.len() - first);
        let is_period = |&period: &usize| {
            length % period == 0 && (first + period..end).all(|step| alike(step, step - period))
        };
        let period = (1..length).find(is_period).unwrap_or(length);
        while first > 0 && alike(first - 1, first - 1 + period) {
            first -= 1;
        }
        self.states.truncate(first + period);
        BestResponse { states: self.states, repeats_from: Some(first) }
    }
}

/// The tableau of one line.
struct Line {
    start: Bdd,
    step: Bdd,
    recurring: Vec<Bdd>,
}

impl Line {
    fn new(bits: &Bits, circuit: &Circuit, constraints: &Constraints) -> Result<Line> {
        Ok(Line {
            start: bits.conjoin(circuit.gates(), &constraints.start)?,
            step: bits.conjoin(circuit.gates(), &constraints.step)?,
            recurring: bits.build(circuit.gates(), &constraints.recurring)?,
        })
    }
}

/// The plays that the strategy allows and that keep some lines.
#[derive(Clone)]
struct Plays<'a> {
    bits: &'a Bits,
    start: Bdd,
    system: TransitionSystem,
    recurring: Vec<Bdd>,
    /// A superset of the states on these plays.
    states: Bdd,
}

impl<'a> Plays<'a> {
    fn new(
        bits: &'a Bits,
        circuit: &Circuit,
        encoding: &Encoding,
        strategy: &Strategy,
        core: &[RequirementId],
        [first_move, next_move]: &[Vec<Lit>; 2],
    ) -> Result<Option<Self>> {
        let all = |lits: &[Lit]| -> Result<Bdd> {
            Ok(bits.conjoin(circuit.gates(), &circuit.conjuncts(lits))?)
        };
        let rule = |lines: &[RequirementId], role| all(&encoding.rule(lines, Player::System, role));
        let next = bits.cube(bits.all(), Time::Next)?;
        let everything = encoding.model.requirements();

        // The system keeps the rules outside the core whenever it can.
        let hidden = BitRange { start: encoding.layout.bits().end, end: strategy.bits().end };
        let fresh = bits.assignment(hidden, Time::Now, &strategy.fresh(&[]))?;
        let start = all(first_move)?.and(&fresh)?.and(&rule(core, Role::Init)?)?;
        let legal = start.and(&rule(&everything, Role::Init)?)?;
        let start = if legal.is_false() { start } else { legal };
        let step = all(next_move)?.and(&rule(core, Role::Trans)?)?;
        let legal = step.and(&rule(&everything, Role::Trans)?)?;
        let step = legal.or(&step.without(&legal.exists(&next)?)?)?;

        let system = TransitionSystem::new(bits, vec![step]);
        let Some(states) = system.reachable(&start, LONGEST_PLAY)? else { return Ok(None) };
        let system = system.conjoined(&states)?;
        Ok((!start.is_false()).then(|| Plays { bits, start, system, recurring: vec![], states }))
    }

    /// The prefixes of these plays that have not yet broken `lines`.
    fn prefixes<'l>(&self, lines: impl IntoIterator<Item = &'l Line>) -> Result<Self> {
        let mut prefixes = self.clone();
        for line in lines {
            prefixes.start = prefixes.start.and(&line.start)?;
            prefixes.system = prefixes.system.conjoined(&line.step)?;
        }
        Ok(prefixes)
    }

    /// The infinite plays among these that keep `lines`, if there are any.
    fn keeping<'l>(
        &self,
        lines: impl IntoIterator<Item = &'l Line> + Clone,
    ) -> Result<Option<Self>> {
        let mut plays = self.prefixes(lines.clone())?;
        plays.recurring.extend(lines.into_iter().flat_map(|line| line.recurring.clone()));
        let fair = plays.system.fair_states(&plays.states, &plays.recurring, &plays.start)?;
        let Some(states) = fair else { return Ok(None) };
        Ok(Some(Plays { start: plays.start.and(&states)?, states, ..plays }))
    }

    /// For each step of the longest prefixes that end in `last`, the states that they have there.
    /// `None` if there is no longest.
    fn longest(&self, last: &Bdd) -> Result<Option<Vec<Bdd>>> {
        let (mut layers, mut layer) = (Vec::new(), self.states.and(last)?);
        while self.start.meets(&layer)? {
            let earlier = layer.and(&self.system.preimage(&layer)?)?;
            if earlier == layer {
                return Ok(None);
            }
            layers.push(std::mem::replace(&mut layer, earlier));
        }
        layers.reverse();
        Ok(Some(layers))
    }

    /// The states in which none of `lines` is about to break.
    fn unbroken(&self, lines: &[&Line]) -> Result<Bdd> {
        let next = self.bits.cube(self.bits.all(), Time::Next)?;
        let keep = |states: Bdd, line: &&Line| states.and(&line.step.exists(&next)?);
        Ok(lines.iter().try_fold(self.states.clone(), keep)?)
    }

    /// For how many steps one of these plays can keep `lines`.
    fn steps_kept(&self, lines: &[&Line]) -> Result<usize> {
        let layers = self.prefixes(lines.iter().copied())?.longest(&self.unbroken(lines)?)?;
        Ok(layers.map_or(usize::MAX, |layers| layers.len()))
    }

    fn best(&self, core: &[Line], outside: &[Line]) -> Result<Option<BestResponse>> {
        let Some(mut plays) = self.keeping([])? else {
            let layers = self.longest(&self.states)?.unwrap_or_default();
            let states = self.along(&layers)?;
            return Ok((!states.is_empty()).then_some(BestResponse { states, repeats_from: None }));
        };

        // Give up one line if that suffices: the one that lasts longest.
        let mut best: Option<(usize, Plays, &Line)> = None;
        for (index, line) in core.iter().enumerate().rev() {
            let Some(kept) = plays.keeping(core[..index].iter().chain(&core[index + 1..]))? else {
                continue;
            };
            let steps_kept = kept.steps_kept(&[line])?;
            if best.as_ref().is_none_or(|(longest, ..)| steps_kept > *longest) {
                best = Some((steps_kept, kept, line));
            }
        }
        let mut lost = Vec::new();
        if let Some((_, kept, line)) = best {
            (plays, lost) = (kept, vec![line]);
        } else {
            for line in core {
                match plays.keeping([line])? {
                    Some(kept) => plays = kept,
                    None => lost.push(line),
                }
            }
        }

        // If a lost line can stay unfulfilled forever, prefer that to a finite violation.
        let mut broken = Vec::new();
        for line in lost {
            match plays.prefixes([line])?.keeping([])? {
                Some(kept) => plays = kept,
                None => broken.push(line),
            }
        }

        // Keep the other lines where that costs the core nothing.
        let steps_kept = plays.steps_kept(&broken)?;
        for line in outside {
            if let Some(kept) = plays.keeping([line])?
                && kept.steps_kept(&broken)? == steps_kept
            {
                plays = kept;
            }
        }

        // Delay the violation for as long as possible, and then close a loop.
        let (prefixes, unbroken) =
            (plays.prefixes(broken.iter().copied())?, plays.unbroken(&broken)?);
        let [safe, doomed] = [&unbroken, &plays.states].map(|last| prefixes.longest(last));
        let (safe, doomed) = (safe?.unwrap_or_default(), doomed?.unwrap_or_default());
        let mut states = prefixes.along(if doomed.len() > safe.len() { &doomed } else { &safe })?;
        if states.is_empty() {
            states = plays.along(std::slice::from_ref(&plays.states))?;
        }
        plays.closed(states)
    }

    /// A prefix with one state from each of `layers`.
    fn along(&self, layers: &[Bdd]) -> Result<Vec<State>> {
        let mut states = Vec::new();
        for layer in layers {
            self.extend(&mut states, layer)?;
        }
        Ok(states)
    }

    fn point(&self, state: &[bool]) -> Result<Bdd> {
        Ok(self.bits.assignment(self.bits.all(), Time::Now, state)?)
    }

    /// Adds a state of `target` that can come next.
    fn extend(&self, states: &mut Vec<State>, target: &Bdd) -> Result<()> {
        let successors = match states.last() {
            Some(last) => self.system.image(&self.point(last)?)?,
            None => self.start.clone(),
        };
        self.push_nearest(states, successors.and(target)?)
    }

    /// Adds one of `choices`, in which each bit keeps its last value if it can.
    fn push_nearest(&self, states: &mut Vec<State>, mut choices: Bdd) -> Result<()> {
        let mut state = Vec::new();
        for bit in self.bits.all() {
            let preferred = states.last().is_some_and(|last| last[bit.index()]);
            let value = preferred == choices.meets(&self.bits.literal(bit.now(), preferred)?)?;
            choices = choices.and(&self.bits.literal(bit.now(), value)?)?;
            state.push(value);
        }
        states.push(state);
        Ok(())
    }

    /// Adds a shortest path that ends with a `wanted` step, and says whether there is one.
    fn take(&self, states: &mut Vec<State>, wanted: &Bdd) -> Result<bool> {
        // Ring k holds the states that are at most k steps before a wanted step.
        let origin = self.point(&states[states.len() - 1])?;
        let (mut rings, mut ring) = (Vec::new(), self.system.taking(wanted, &self.states)?);
        while !origin.meets(&ring)? {
            let wider = ring.or(&self.states.and(&self.system.preimage(&ring)?)?)?;
            if wider == ring {
                return Ok(false);
            }
            rings.push(std::mem::replace(&mut ring, wider));
        }
        for ring in rings.iter().rev() {
            self.extend(states, ring)?;
        }
        let last = &states[states.len() - 1];
        let choices = self.system.image(&self.point(last)?.and(wanted)?)?.and(&self.states)?;
        self.push_nearest(states, choices)?;
        Ok(true)
    }

    /// Continues `states` until they close a loop that has each recurring step.
    fn closed(&self, mut states: Vec<State>) -> Result<Option<BestResponse>> {
        while states.len() <= LONGEST_PLAY {
            let first = states.len() - 1;
            for wanted in &self.recurring {
                self.take(&mut states, wanted)?;
            }
            let has_moved = states.len() > first + 1;
            let is_closed = has_moved && states[first] == states[states.len() - 1];
            let back = self.point(&states[first])?.swap_pairs()?;
            if is_closed || self.take(&mut states, &back)? {
                states.pop();
                return Ok(Some(BestResponse { states, repeats_from: Some(first) }));
            }
            // There is no way back, so the loop lies further on.
            if !has_moved {
                self.extend(&mut states, &self.states)?;
            }
        }
        Ok(None)
    }
}
