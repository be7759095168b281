//! Checks what is about to be written against the requirements.
//!
//! The solver hands over *hints*: which lines make up each game that it has won, and an invariant of
//! the subject in that game. They only save work. An invariant counts once a single step has confirmed
//! it, and lines that a game leaves out are checked anyway.

use super::normal_form::{NormalForms, junction};
use super::query::Query;
use super::search::Plays;
use super::subject::{Equations, Subject};
use super::{Constraints, Paths, Tableau};
use crate::circuit::{Circuit, Connective, Encoding};
use crate::model::{Player, RequirementId, Role};
use crate::source::{Diagnostic, Failure, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::Init;
use specc_runtime::internal::{Bdd, Bit, BitRange, Bits, Budget, Gate, Lit, Time, Timing, Var};

const STEP_FAULT: &str = "the strategy breaks a rule for a step";

/// What a subject must do beside winning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Property<'a> {
    Win,
    /// Wherever the environment can still meet these predicates again and again, leave it a way to.
    Cooperate(&'a [Lit]),
}

/// Fails unless `subject`, which stems from `games` with these requirements, has the `property`. Such a failure is a bug in specc.
pub fn verify(
    encoding: &Encoding,
    subject: Subject,
    games: &[&[RequirementId]],
    property: Property,
    init: Init,
    budget: &Budget,
) -> Result<()> {
    let unfinished = |failure: Failure| match failure {
        Failure::Stopped(error) => Failure::TooLarge(
            Diagnostic::error(format!("{error} while verifying the strategy"))
                .help("without `--verify` the answer comes unchecked"),
        ),
        other => other,
    };
    let Some(fault) =
        fault(encoding, subject, games, property, init, budget).map_err(unfinished)?
    else {
        return Ok(());
    };
    let error = Diagnostic::error(format!("verification failed: {fault}"));
    Err(Failure::Environment(
        error.help("this is a fault in specc; please report it with the specification"),
    ))
}

/// A subject in play, with the tableaux of what it is asked.
struct Checker<'a> {
    encoding: &'a Encoding,
    player: Player,
    tableau: Tableau<'a>,
    /// The next value of each bit that the opponent does not pick.
    definitions: Vec<(Var, Lit)>,
    /// That the history bits which the subject sets follow the play.
    history_rules: Vec<Lit>,
}

/// What must hold of the plays, as far as some lines say.
struct Claims {
    /// The bits that matter.
    bits: FxHashSet<Bit>,
    /// What the subject does with them, and the opponent's rule for a step.
    moves: Vec<Lit>,
    opposing: Vec<Lit>,
    /// What each step from a state that play reaches must keep.
    rules: Vec<Lit>,
    /// The assumptions that a controller may rely on.
    granted: Constraints,
    /// No play may meet any of these. For a counter-strategy, the first has all guarantees.
    failures: Vec<Query>,
    invariants: Vec<Lit>,
}

/// What is wrong with `subject`, if anything is.
pub fn fault(
    encoding: &Encoding,
    subject: Subject,
    games: &[&[RequirementId]],
    property: Property,
    init: Init,
    budget: &Budget,
) -> Result<Option<&'static str>> {
    let order = subject.order(encoding);
    let hidden = BitRange { start: encoding.layout.bits().end, end: Bit::new(order.len()) };
    let mut tableau = Tableau::new(encoding, order);
    let (player, all) = (subject.player(), encoding.model.requirements());
    let rule = |player: Player, role: Role| encoding.rule(&all, player, role);
    let Equations { start, step, accepted, invariants } =
        subject.equations(encoding, init, &mut tableau.circuit);
    if breaks_timing(&tableau.circuit, encoding, player, init, [&start, &step]) {
        return Ok(Some("the strategy reads what has not been picked yet"));
    }

    // The subject picks its first state, or is given one.
    let (history, circuit) = (tableau.history(), &mut tableau.circuit);
    let [starting, stepping] =
        [&start, &step].map(|set| FxHashSet::from_iter(set.iter().map(|(var, _)| var.bit())));
    let fresh: Vec<Lit> = hidden.iter().map(|bit| !circuit.var(bit.now())).collect();
    let mut chosen = equations(circuit, &start);
    chosen.extend(
        hidden
            .iter()
            .zip(&fresh)
            .filter(|(bit, _)| !starting.contains(bit))
            .map(|(_, &is_false)| is_false),
    );
    let given = [&fresh[..], &[accepted]].concat();
    let initial = [Player::Environment, Player::System].map(|player| rule(player, Role::Init));

    // The history bits that the subject sets must follow the play. The others follow it by definition.
    let (mut definitions, mut history_rules) = (step, Vec::new());
    for ((bit, latch), &follows) in
        encoding.history_bits().iter().zip(&encoding.history).zip(&history.step)
    {
        match stepping.contains(&bit) {
            true => history_rules.push(follows),
            false => definitions.push((bit.next(), latch.next)),
        }
    }

    // Each game answers for its player's lines. If it cannot, all lines are taken together.
    let mut checker = Checker { encoding, player, tableau, definitions, history_rules };
    let (mut proofs, mut answered) = (Vec::new(), FxHashSet::default());
    for (index, &lines) in games.iter().enumerate() {
        // A counter-strategy stems from one game, and must keep every assumption.
        let mut lines = lines.to_vec();
        if player == Player::Environment {
            let is_kept = |line: &RequirementId| {
                encoding.model[*line].section.player == player || lines.contains(line)
            };
            lines = all.iter().copied().filter(is_kept).collect();
        }
        if lines != all {
            proofs.push(checker.claims(
                &lines,
                Vec::from_iter(invariants.get(index).copied()),
                index == 0,
            ));
            answered.extend(lines);
        }
    }
    let is_answered = |&line: &RequirementId| {
        encoding.model[line].section.player != player || answered.contains(&line)
    };
    let suffice = !proofs.is_empty() && all.iter().all(is_answered);

    let judge = |checker: &Checker, proofs: &[Claims]| -> Result<Option<&'static str>> {
        let (bits, circuit) =
            (&Bits::with_sifting(&checker.tableau.order, budget)?, &checker.tableau.circuit);
        let conjoin = |lits: &[Lit]| bits.conjoin(circuit.gates(), &circuit.conjuncts(lits));
        let start = Start {
            chosen: conjoin(&chosen)?,
            accepted: conjoin(&[accepted])?,
            env_init: conjoin(&[&initial[0][..], &history.start].concat())?,
            sys_init: conjoin(&initial[1])?,
        };
        if !start.is_right(encoding, bits, subject, init)? {
            return Ok(Some("the strategy breaks an initial condition"));
        }
        let first =
            start.chosen.or(&conjoin(&given)?)?.and(&start.env_init)?.and(&start.sys_init)?;
        for claims in proofs {
            if let Some(fault) = claims.fault(bits, circuit, &first, player)? {
                return Ok(Some(fault));
            }
        }
        Ok(None)
    };
    if !suffice || judge(&checker, &proofs)?.is_some() {
        let whole = checker.claims(&all, invariants, true);
        if let Some(fault) = judge(&checker, &[whole])? {
            return Ok(Some(fault));
        }
    }

    let Property::Cooperate(assumptions) = property else { return Ok(None) };
    let Checker { tableau: Tableau { mut circuit, order, .. }, definitions, .. } = checker;
    let legal = Constraints {
        start: [&initial.concat()[..], &history.start].concat(),
        step: [rule(player, Role::Trans), history.step].concat(),
        ..Constraints::default()
    };
    let starts = [circuit.all(chosen), circuit.all(given)];
    let plays = Constraints {
        start: [&legal.start[..], &[circuit.any(starts)]].concat(),
        step: [equations(&mut circuit, &definitions), rule(player.opponent(), Role::Trans)]
            .concat(),
        ..Constraints::default()
    };
    let granted = Constraints { recurring: assumptions.to_vec(), ..Constraints::default() };
    let bits = &Bits::with_sifting(&order, budget)?;
    let blocks = blocks_assumptions(
        encoding,
        bits,
        &circuit,
        &Paths::new(bits, &circuit, &plays)?,
        &legal,
        &granted,
    )?;
    Ok(blocks.then_some("the controller keeps the environment from meeting its assumptions"))
}

impl Checker<'_> {
    /// What these `lines` ask of the subject. The ranges and the history count too if this
    /// `is_first` among the games.
    fn claims(&mut self, lines: &[RequirementId], invariants: Vec<Lit>, is_first: bool) -> Claims {
        let (encoding, player, tableau) = (self.encoding, self.player, &mut self.tableau);
        let of_lines = |player: Player| {
            let ranges = encoding.rule(&[], player, Role::Trans);
            (encoding.rule(lines, player, Role::Trans).split_off(ranges.len()), ranges)
        };
        let ((mut rules, own_ranges), (mut opposing, opposing_ranges)) =
            (of_lines(player), of_lines(player.opponent()));
        if is_first {
            rules.extend(own_ranges.iter().chain(&self.history_rules));
        }

        // The system loses if all assumptions hold and a guarantee fails. Otherwise the environment loses.
        let (mut forms, mut granted, mut failures) =
            (NormalForms::new(encoding), Vec::new(), Vec::new());
        for &line in lines
            .iter()
            .filter(|&&line| Role::OBJECTIVE.contains(&encoding.model[line].section.role))
        {
            let is_owed = encoding.model[line].section.player == player;
            let formula = forms.of_line(line, !is_owed, &mut tableau.circuit);
            if is_owed {
                failures.push(Query::new(formula, tableau))
            } else {
                granted.push(formula)
            }
        }
        let granted = junction(Connective::And, granted, &mut tableau.circuit);
        let granted = if player == Player::System {
            tableau.meeting(&granted)
        } else {
            failures.insert(0, Query::new(granted, tableau));
            Constraints::default()
        };

        // Leave out the bits that none of this depends on.
        let mut pending = [&rules[..], &opposing, &invariants, &granted.predicates()].concat();
        failures.iter().for_each(|failure| failure.collect(&mut pending));
        let (circuit, mut bits) = (&mut tableau.circuit, FxHashSet::default());
        let values: FxHashMap<Bit, Lit> =
            self.definitions.iter().map(|&(var, value)| (var.bit(), value)).collect();
        let mut is_seen = vec![false; circuit.size()];
        while let Some(lit) = pending.pop() {
            match circuit.gate(lit) {
                _ if std::mem::replace(&mut is_seen[lit.index()], true) => {}
                Gate::And(a, b) | Gate::Xor(a, b) => pending.extend([a, b]),
                Gate::Var(var) if bits.insert(var.bit()) => pending.extend(values.get(&var.bit())),
                Gate::Var(_) | Gate::False => {}
            }
        }
        opposing.extend(
            opposing_ranges
                .into_iter()
                .filter(|&range| circuit.support(range).any(|var| bits.contains(&var.bit()))),
        );
        let kept = Vec::from_iter(
            self.definitions.iter().copied().filter(|(var, _)| bits.contains(&var.bit())),
        );
        Claims {
            moves: equations(circuit, &kept),
            bits,
            opposing,
            rules,
            granted,
            failures,
            invariants,
        }
    }
}

impl Claims {
    /// What is wrong with the plays of `player` from the `first` states.
    fn fault(
        &self,
        bits: &Bits,
        circuit: &Circuit,
        first: &Bdd,
        player: Player,
    ) -> Result<Option<&'static str>> {
        let others = bits.all().iter().filter(|bit| !self.bits.contains(bit));
        let first = first.exists(&bits.manager.cube(bits.indices(others, Time::Now))?)?;
        let mut plays =
            Plays::new(bits, circuit, first, &[&self.moves[..], &self.opposing].concat())?;
        let budget = bits.manager.budget().clone();
        for invariant in bits.build(circuit.gates(), &self.invariants)? {
            if !plays.adopt_invariant(&invariant)? {
                budget.enter("verifying anew");
            }
        }

        // The environment must keep its rules even where the system then has no legal answer.
        if plays.break_any((player == Player::Environment).then_some(&self.moves), &self.rules)? {
            return Ok(Some(STEP_FAULT));
        }
        Ok(plays.with(&self.granted)?.first_met(&self.failures)?.map(|index| {
            match (player, index) {
                (Player::Environment, 0) => "a play meets all guarantees",
                _ => "a play breaks the objective",
            }
        }))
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

/// Whether one of the `functions` reads a bit that is set only after it or, if the strategy's player
/// moves first, picks a value by its opponent's of the same state.
fn breaks_timing(
    circuit: &Circuit,
    encoding: &Encoding,
    player: Player,
    init: Init,
    functions: [&[(Var, Lit)]; 2],
) -> bool {
    let [own, opposing] = [player, player.opponent()].map(|player| encoding.layout.bits_of(player));
    for (time, functions) in [Time::Now, Time::Next].into_iter().zip(functions) {
        // Under robotics the first state is given, not picked in turns.
        let is_first = player == encoding.model.timing.first_mover()
            && (time, init) != (Time::Now, Init::Robotics);
        let mut unset: FxHashSet<Var> = functions.iter().map(|&(var, _)| var).collect();
        let mut unknown: FxHashSet<Var> =
            opposing.iter().filter(|_| is_first).map(|bit| bit.at(time)).collect();
        // For each gate that has been visited, whether it depends on an unknown variable.
        let mut is_unknown: Vec<Option<bool>> = vec![None; circuit.size()];
        for &(var, function) in functions {
            let mut pending = vec![function];
            while let Some(&lit) = pending.last() {
                is_unknown[lit.index()] = Some(match circuit.gate(lit) {
                    Gate::Var(read) if unset.contains(&read) => return true,
                    Gate::Var(read) => unknown.contains(&read),
                    Gate::False => false,
                    Gate::And(a, b) | Gate::Xor(a, b) => {
                        match (is_unknown[a.index()], is_unknown[b.index()]) {
                            (Some(a), Some(b)) => a || b,
                            (_, known) => {
                                pending.push(if known.is_none() { b } else { a });
                                continue;
                            }
                        }
                    }
                });
                pending.pop();
            }
            unset.remove(&var);
            if is_unknown[function.index()] == Some(true)
                && (!unknown.insert(var) || own.contains(var.bit()))
            {
                return true;
            }
        }
    }
    false
}
