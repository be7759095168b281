//! Model-checks what is about to be written against the requirements.
//!
//! The states that play reaches are searched step by step. Where that takes many steps, induction
//! is tried in between: it searches backwards from the faults, so a counter that plays no part in
//! them does not slow it down.

use super::subject::{Equations, Subject};
use super::{Constraints, Paths, Tableau};
use crate::circuit::{Circuit, Encoding};
use crate::model::{Player, Role};
use crate::source::{Diagnostic, Failure, Result};
use rustc_hash::FxHashSet;
use specc_runtime::Init;
use specc_runtime::internal::{Bdd, Bit, BitRange, Bits, Budget, Lit, Time, Timing, Var};

/// The steps of the first search, which most controllers stay far below.
const FIRST_DEPTH: usize = 512;
/// Each further search goes this many times as deep, so that the earlier ones cost little.
const DEEPENING: usize = 8;
/// Induction gets as much work as all earlier searches, plus this much: about half a second.
const INDUCTION_WORK: u64 = 5_000_000;

const STEP_FAULT: &str = "the strategy breaks a rule for a step";

/// What a subject must do beside winning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Property<'a> {
    Win,
    /// Wherever the environment can still meet these predicates again and again, leave it a way to.
    Cooperate(&'a [Lit]),
}

/// Fails unless `subject` has the `property`. Such a failure is a bug in specc.
pub fn verify(
    encoding: &Encoding,
    subject: Subject,
    property: Property,
    init: Init,
    budget: &Budget,
) -> Result<()> {
    let unfinished = |failure: Failure| match failure {
        Failure::Stopped(error) => Failure::TooLarge(
            Diagnostic::error(format!("{error} while verifying the strategy"))
                .help("without `--verify` it is written unchecked"),
        ),
        other => other,
    };
    let Some(fault) = fault(encoding, subject, property, init, budget).map_err(unfinished)? else {
        return Ok(());
    };
    let error = Diagnostic::error(format!("verification failed: {fault}"));
    Err(Failure::Environment(
        error.help("this is a fault in specc; please report it with the specification"),
    ))
}

/// What must hold of a subject's plays.
struct Claims {
    player: Player,
    plays: Constraints,
    /// Each step of the `moves` from a state that play reaches keeps the `rules`.
    moves: Vec<Lit>,
    rules: Vec<Lit>,
    /// The opponent's part of the objective.
    granted: Constraints,
    /// The negation of each line of the player's part.
    failures: Vec<Constraints>,
}

/// What is wrong with `subject`, if anything is.
pub fn fault(
    encoding: &Encoding,
    subject: Subject,
    property: Property,
    init: Init,
    budget: &Budget,
) -> Result<Option<&'static str>> {
    let order = subject.order(encoding);
    let hidden = BitRange { start: encoding.layout.bits().end, end: Bit::new(order.len()) };
    let mut tableau = Tableau::new(encoding, order);
    let (player, requirements) = (subject.player(), encoding.model.requirements());
    let rule = |player: Player, role: Role| encoding.rule(&requirements, player, role);
    let Equations { start, step, accepted } =
        subject.equations(encoding, init, &mut tableau.circuit);
    if breaks_timing(&tableau.circuit, encoding, player, init, [&start, &step]) {
        return Ok(Some("the strategy reads what its opponent has not picked yet"));
    }

    // The subject picks its first state, or is given one.
    let (history, circuit) = (tableau.history(), &mut tableau.circuit);
    let sets =
        |functions: &[(Var, Lit)], bit: Bit| functions.iter().any(|(var, _)| var.bit() == bit);
    let fresh: Vec<Lit> = hidden.iter().map(|bit| !circuit.var(bit.now())).collect();
    let mut chosen_start = equations(circuit, &start);
    let unset = hidden.iter().zip(&fresh).filter(|&(bit, _)| !sets(&start, bit));
    chosen_start.extend(unset.map(|(_, &is_false)| is_false));
    let starts = [circuit.all(chosen_start), circuit.all([&fresh[..], &[accepted]].concat())];
    let initial = [Player::Environment, Player::System].map(|player| rule(player, Role::Init));

    // The history bits that the subject sets must follow the play. The others follow it by
    // definition.
    let (mut moves, mut rules) = (equations(circuit, &step), rule(player, Role::Trans));
    for (bit, &follows) in encoding.history_bits().iter().zip(&history.step) {
        if sets(&step, bit) { &mut rules } else { &mut moves }.push(follows);
    }
    let plays = Constraints {
        start: [&initial.concat()[..], &history.start, &[circuit.any(starts)]].concat(),
        step: [moves.clone(), rule(player.opponent(), Role::Trans)].concat(),
        ..Constraints::default()
    };
    if player == Player::System {
        moves.clone_from(&plays.step);
    }

    // The system loses if all assumptions hold and a guarantee fails. Otherwise the environment
    // loses.
    let mut granted = Constraints::default();
    for requirement in encoding.model.requirements_of(player.opponent(), &Role::OBJECTIVE) {
        granted = granted.and(&tableau.holds(requirement));
    }
    let lines = encoding.model.requirements_of(player, &Role::OBJECTIVE);
    let failures = lines.into_iter().map(|requirement| tableau.fails(requirement)).collect();
    let claims = Claims { player, plays, moves, rules, granted, failures };

    let (bits, circuit) = (&Bits::with_sifting(&tableau.order, budget)?, &tableau.circuit);
    let all = |lits: &[Lit]| -> Result<Bdd> { Ok(bits.conjoin(circuit.gates(), lits)?) };
    let start = Start {
        chosen: all(&starts[..1])?,
        accepted: all(&[accepted])?,
        env_init: all(&[&initial[0][..], &history.start].concat())?,
        sys_init: all(&initial[1])?,
    };
    if !start.is_right(encoding, bits, subject, init)? {
        return Ok(Some("the strategy breaks an initial condition"));
    }

    // Search ever deeper, and in between try induction from all states in range.
    let ranges =
        [Player::Environment, Player::System].map(|owner| encoding.rule(&[], owner, Role::Init));
    let (mut depth, in_range) = (FIRST_DEPTH, all(&ranges.concat())?);
    let plays = loop {
        if let Some(plays) = Paths::within(bits, circuit, &claims.plays, depth)? {
            break plays;
        }
        let induction = || {
            let plays = Paths::from_anywhere(bits, circuit, &claims.plays, in_range.clone())?;
            match plays.keeping(&claims.moves, &claims.rules)? {
                Some(plays) => claims.objective_fault(&plays),
                None => Ok(Some(STEP_FAULT)),
            }
        };
        let work = bits.manager.work().saturating_add(INDUCTION_WORK);
        if property == Property::Win
            && let Some(outcome) = bits.manager.try_within(work, || Ok(induction()))?
        {
            return outcome;
        }
        depth = depth.saturating_mul(DEEPENING);
    };
    if !plays.refute(&claims.moves, &claims.rules)?.is_empty() {
        return Ok(Some(STEP_FAULT));
    }
    if let Property::Cooperate(assumptions) = property {
        let granted = Constraints { recurring: assumptions.to_vec(), ..Constraints::default() };
        let legal = Constraints {
            start: [&initial.concat()[..], &history.start].concat(),
            step: [rule(player, Role::Trans), history.step].concat(),
            ..Constraints::default()
        };
        if blocks_assumptions(encoding, bits, circuit, &plays, &legal, &granted)? {
            return Ok(Some("the controller keeps the environment from meeting its assumptions"));
        }
    }
    claims.objective_fault(&plays)
}

impl Claims {
    fn objective_fault(&self, plays: &Paths) -> Result<Option<&'static str>> {
        let granting = plays.with(&self.granted)?;
        if self.player == Player::Environment && granting.go_on_forever()? {
            return Ok(Some("a play meets all guarantees"));
        }
        let relevant = if self.player == Player::System { &granting } else { plays };
        for failure in &self.failures {
            if relevant.with(failure)?.go_on_forever()? {
                return Ok(Some("a play breaks the objective"));
            }
        }
        Ok(None)
    }
}

/// Sets of first states.
struct Start {
    chosen: Bdd,
    accepted: Bdd,
    env_init: Bdd,
    sys_init: Bdd,
}

impl Start {
    fn is_right(
        &self,
        encoding: &Encoding,
        bits: &Bits,
        subject: Subject,
        init: Init,
    ) -> Result<bool> {
        let initial = self.env_init.and(&self.sys_init)?;
        if subject.player() == Player::Environment {
            return Ok(self.chosen.implies(if init == Init::Robotics {
                &initial
            } else {
                &self.env_init
            })?);
        }
        // Under robotics, first inputs need an answer only if they have one.
        let outputs = bits.cube(encoding.layout.bits_of(Player::System), Time::Now)?;
        let asked =
            if init == Init::Robotics { initial.exists(&outputs)? } else { self.env_init.clone() };
        let first = self.chosen.and(&asked)?;
        let mut is_right = first.implies(&initial)?;
        if let Subject::Software(_) = subject {
            let history = bits.cube(encoding.history_bits(), Time::Now)?;
            is_right &= self.accepted.implies(&initial.exists(&history)?)?;
            is_right &=
                if init == Init::Robotics { &initial } else { &first }.implies(&self.accepted)?;
        }
        Ok(is_right)
    }
}

/// Whether some of the `plays` lose the chance to meet the `granted` assumptions, which other moves
/// among the system's `legal` ones would have kept.
fn blocks_assumptions(
    encoding: &Encoding,
    bits: &Bits,
    circuit: &Circuit,
    plays: &Paths,
    legal: &Constraints,
    granted: &Constraints,
) -> Result<bool> {
    let asked = encoding.rule(&encoding.model.requirements(), Player::Environment, Role::Trans);
    let asked = Constraints { step: asked, ..Constraints::default() };
    let any = Paths::new(bits, circuit, &legal.clone().and(&asked).and(granted))?;
    let fair = any.fair_states()?;
    if !plays.reached().and(&fair)?.implies(&plays.with(granted)?.fair_states()?)? {
        return Ok(true);
    }
    if encoding.model.timing == Timing::Moore {
        return Ok(false);
    }
    let answers = encoding.layout.bits_of(Player::System).to(encoding.history_bits());
    let mut fair_steps = fair.swap_pairs()?.and(plays.reached())?;
    for part in circuit.clustered(bits, &legal.step)? {
        fair_steps = fair_steps.and(&part)?;
    }
    plays.take(&fair_steps.exists(&bits.cube(answers, Time::Next)?)?.without(&fair.swap_pairs()?)?)
}

/// That each variable equals its function.
fn equations(circuit: &mut Circuit, functions: &[(Var, Lit)]) -> Vec<Lit> {
    let equation = |&(var, value): &(Var, Lit)| {
        let var = circuit.var(var);
        !circuit.xor(var, value)
    };
    functions.iter().map(equation).collect()
}

/// Whether the strategy's player moves first, and yet picks a value by its opponent's of the same
/// state.
fn breaks_timing(
    circuit: &Circuit,
    encoding: &Encoding,
    player: Player,
    init: Init,
    functions: [&[(Var, Lit)]; 2],
) -> bool {
    if player != encoding.model.timing.first_mover() {
        return false;
    }
    // Under robotics the first state is given, not picked in turns.
    let times = [Time::Now, Time::Next]
        .into_iter()
        .zip(functions)
        .skip(usize::from(init == Init::Robotics));
    for (time, functions) in times {
        let mut unknown: FxHashSet<Var> =
            encoding.layout.bits_of(player.opponent()).iter().map(|bit| bit.at(time)).collect();
        for &(var, function) in functions {
            if circuit.support(function).any(|read| unknown.contains(&read)) {
                if encoding.layout.bits_of(player).contains(var.bit()) {
                    return true;
                }
                unknown.insert(var);
            }
        }
    }
    false
}
