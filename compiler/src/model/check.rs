//! Checks the type of every expression, and that each requirement reads only what its section may.
//!
//! One pass, operands first, sums up each expression, so that it costs the same however often it is
//! shared. Only a requirement whose summary shows a fault is searched, along one path, for the span
//! to mark.

use super::{
    Binary, Bounds, Expr, ExprId, Model, Player, Requirement, RequirementId, Role, Section, Type,
    Unary,
};
use crate::source::text::quote;
use crate::source::{Diagnostic, Meter, Result, Span, limits};

const NEXT_INTEGER: &str = "write the next value of an integer with a prime, as in `n'`";

/// What is known of an expression and all below it, wherever it is used.
#[derive(Clone, Copy, Default)]
struct Summary {
    is_integer: bool,
    is_mistyped: bool,
    /// Whether it has `F`, `G`, `U`, `W` or `R`.
    is_temporal: bool,
    /// Whether it has `Y`, `O`, `H` or `S`.
    has_past: bool,
    /// How deeply its primes and `X`s nest, and how deeply they do within one comparison.
    lookahead: u8,
    comparison_lookahead: u8,
    reads_output: bool,
    reads_next_output: bool,
}

/// The errors in `model`, at most one for each line. Also notes which requirements look ahead, and
/// adds to the model's warnings.
pub fn check(model: &mut Model, meter: &Meter) -> Result<Vec<Diagnostic>> {
    // Types do not depend on the use, so a mistyped expression draws one error, however many read
    // it.
    let (mut summaries, mut errors) = (Vec::with_capacity(model.expressions.len()), Vec::new());
    let mut blamed: Vec<Span> = Vec::new();
    for (id, expr) in meter.watch(model.expressions.iter()) {
        let mut summary = summarise(model, expr, &summaries);
        if !summary.is_mistyped
            && let Some(error) = operand_error(model, id, &summaries)
        {
            summary.is_mistyped = true;
            let span = model.expressions.span(id);
            if errors.len() < limits::ERRORS && !blamed.iter().any(|blamed| blamed.contains(span)) {
                errors.push(with_context(model, error, id));
                let mut origins = model.requirements.iter().map(|requirement| requirement.origin);
                blamed.push(origins.find(|origin| origin.contains(span)).unwrap_or(span));
            }
        }
        summaries.push(summary);
    }
    let summaries = meter.finish(summaries)?;

    // What may be read does depend on the section.
    let type_errors = errors.len();
    for (index, requirement) in meter.watch(&model.requirements).enumerate() {
        let summary = summaries[requirement.root.index()];
        if errors.len() == type_errors + limits::ERRORS {
            break;
        } else if summary.is_mistyped || blamed.contains(&requirement.origin) {
            continue;
        }
        let check = TimeCheck { model, summaries: &summaries, requirement, meter };
        let error = summary
            .is_integer
            .then(|| not_a_boolean(model, requirement.root))
            .or_else(|| check.lookahead_error())
            .or_else(|| check.past_error())
            .or_else(|| check.early_output_error());
        if let Some(error) = error {
            errors.push(model.with_use(error, RequirementId::new(index)));
            blamed.push(requirement.origin);
        }
    }

    for requirement in &mut model.requirements {
        requirement.looks_ahead = summaries[requirement.root.index()].lookahead > 0;
    }
    model
        .warnings
        .extend(model.first_state_implications(|id| summaries[id.index()].is_temporal, meter));
    meter.finish(errors)
}

/// `error`, about an operand of the expression `id`, with what leads there from a requirement.
fn with_context(model: &Model, mut error: Diagnostic, id: ExprId) -> Diagnostic {
    // Expressions are made in the order of the requirements that first read them.
    let Some(index) = model.requirements.iter().position(|requirement| requirement.root >= id)
    else {
        return error;
    };
    let (operator, operand) = (model.expressions.span(id), error.labels[0].0);
    if !operator.contains(operand) {
        error = error.at(operator, "needed here");
    }
    model.with_use(error, RequirementId::new(index))
}

fn summarise(model: &Model, expr: Expr, summaries: &[Summary]) -> Summary {
    // What holds of an operand holds of the whole.
    let mut summary = Summary::default();
    for operand in expr.operands().map(|operand| summaries[operand.index()]) {
        summary.is_mistyped |= operand.is_mistyped;
        summary.is_temporal |= operand.is_temporal;
        summary.has_past |= operand.has_past;
        summary.lookahead = summary.lookahead.max(operand.lookahead);
        summary.comparison_lookahead =
            summary.comparison_lookahead.max(operand.comparison_lookahead);
        summary.reads_output |= operand.reads_output;
        summary.reads_next_output |= operand.reads_next_output;
    }

    // The expression itself adds the rest.
    summary.is_temporal |= is_temporal(expr);
    summary.has_past |= is_past(expr);
    // Even when primed, `Y` reads only what has been chosen.
    summary.reads_output &= !matches!(
        expr,
        Expr::Unary(Unary::Previously, _)
            | Expr::Bounded(Unary::Once | Unary::Historically, Bounds { low: 1.., .. }, _)
    );
    summary.reads_output |=
        expr.variable().is_some_and(|variable| model[variable].owner == Player::System);
    if is_next(expr) {
        summary.lookahead = summary.lookahead.saturating_add(1);
        summary.reads_next_output = summary.reads_output;
    }
    if is_comparison(expr) {
        summary.comparison_lookahead = summary.lookahead;
    }
    summary.is_integer = match expr {
        Expr::Number(_) | Expr::Unary(Unary::Negate, _) => true,
        Expr::Variable(variable) => model[variable].kind != Type::Boolean,
        Expr::Parameter(parameter) => model[parameter].kind != Type::Boolean,
        Expr::Unary(Unary::Prime, operand) | Expr::Conditional(_, operand, _) => {
            summaries[operand.index()].is_integer
        }
        Expr::Binary(operator, ..) => operator.is_arithmetic(),
        _ => false,
    };
    summary
}

fn is_temporal(expr: Expr) -> bool {
    match expr {
        Expr::Unary(operator, _) => matches!(operator, Unary::Finally | Unary::Globally),
        Expr::Bounded(Unary::Next, bounds, _) => bounds.high > 1,
        Expr::Bounded(operator, ..) => !operator.is_past(),
        Expr::Binary(operator, ..) => operator.is_temporal(),
        _ => false,
    }
}

fn is_past(expr: Expr) -> bool {
    match expr {
        Expr::Unary(operator, _) | Expr::Bounded(operator, ..) => operator.is_past(),
        Expr::Binary(operator, ..) => operator == Binary::Since,
        _ => false,
    }
}

fn is_next(expr: Expr) -> bool {
    matches!(
        expr,
        Expr::Unary(Unary::Prime | Unary::Next, _)
            | Expr::Bounded(Unary::Next, Bounds { high: 1, .. }, _)
    )
}

fn is_comparison(expr: Expr) -> bool {
    matches!(expr, Expr::Binary(operator, ..) if operator.is_comparison())
}

/// The error if an operand of the expression `id` cannot stand there, in any section.
fn operand_error(model: &Model, id: ExprId, summaries: &[Summary]) -> Option<Diagnostic> {
    let (expr, span) = (model.expressions.get(id), |id: ExprId| model.expressions.span(id));
    let summary = |id: ExprId| summaries[id.index()];
    if let Some(operand) = mistyped_operand(expr, summaries) {
        return Some(type_error(model, expr, operand, summary(operand)));
    }
    if is_past(expr) {
        let future = expr
            .operands()
            .find(|&operand| summary(operand).is_temporal || summary(operand).lookahead > 0)?;
        let error = Diagnostic::error("a past operator cannot hold a prime or a future operator");
        return Some(
            error.at(span(future), "speaks of later steps").help("prime the whole, as in `(O a)'`"),
        );
    }
    match expr {
        Expr::Conditional(condition, then, _)
            if summary(then).is_integer && summary(condition).is_temporal =>
        {
            let error = Diagnostic::error("a temporal formula cannot choose between integers");
            Some(
                error
                    .at(span(condition), "speaks of more than one step")
                    .help("move the comparison into both branches"),
            )
        }
        _ => None,
    }
}

fn mistyped_operand(expr: Expr, summaries: &[Summary]) -> Option<ExprId> {
    let takes_integers = match expr {
        // A prime takes either type.
        Expr::Unary(Unary::Prime, _) => return None,
        Expr::Conditional(condition, then, otherwise) => {
            let is_integer = |id: ExprId| summaries[id.index()].is_integer;
            let odd_branch = (is_integer(then) != is_integer(otherwise)).then_some(otherwise);
            return if is_integer(condition) { Some(condition) } else { odd_branch };
        }
        Expr::Unary(Unary::Negate, _) => true,
        Expr::Binary(operator, ..) => operator.is_comparison() || operator.is_arithmetic(),
        _ => false,
    };
    expr.operands().find(|operand| summaries[operand.index()].is_integer != takes_integers)
}

fn type_error(model: &Model, parent: Expr, operand: ExprId, summary: Summary) -> Diagnostic {
    match parent {
        _ if !summary.is_integer => not_an_integer(model, operand, parent),
        Expr::Unary(Unary::Next, _) => not_a_boolean(model, operand).help(NEXT_INTEGER),
        _ => not_a_boolean(model, operand),
    }
}

/// Marks the expression `id`, and its declaration if it is a variable.
fn mistyped(model: &Model, id: ExprId, is: &str, wanted: &str) -> Diagnostic {
    let error = Diagnostic::error(format!(
        "`{}` is {is}, but {wanted} is needed here",
        quote(model.sources.slice(model.expressions.span(id)))
    ));
    let plain = if let Expr::Unary(Unary::Prime, operand) = model.expressions.get(id) {
        operand
    } else {
        id
    };
    match model.expressions.get(plain) {
        Expr::Variable(variable) => {
            error.at(model.expressions.span(id), is).at(model[variable].origin, "declared here")
        }
        Expr::Parameter(parameter) => {
            error.at(model.expressions.span(id), is).at(model[parameter].origin, "declared here")
        }
        _ => error.at(model.expressions.span(id), is),
    }
}

fn not_a_boolean(model: &Model, id: ExprId) -> Diagnostic {
    let help = match model.expressions.get(id) {
        Expr::Number(_) => "the Boolean constants are `TRUE` and `FALSE`".to_owned(),
        _ => format!(
            "compare it, as in `{} > 0`",
            quote(model.sources.slice(model.expressions.span(id)))
        ),
    };
    mistyped(model, id, "an integer", "a Boolean").help(help)
}

fn not_an_integer(model: &Model, id: ExprId, parent: Expr) -> Diagnostic {
    let help = match (parent, model.expressions.get(id)) {
        (_, Expr::Unary(Unary::Next, _)) => NEXT_INTEGER,
        (_, Expr::Binary(operator, ..)) if operator.is_comparison() => {
            "comparisons do not chain: write `a < b & b < c`"
        }
        (Expr::Binary(Binary::Equal | Binary::NotEqual, ..), _) => {
            "compare Booleans with `<->` or `^`, or write `a` or `!a` alone"
        }
        _ => "declare an integer with a range, as in `n:0...1`",
    };
    mistyped(model, id, "a Boolean", "an integer").help(help)
}

/// Checks which states one requirement reads.
struct TimeCheck<'a> {
    model: &'a Model,
    summaries: &'a [Summary],
    requirement: &'a Requirement,
    meter: &'a Meter,
}

impl TimeCheck<'_> {
    /// The error if it speaks of more steps than its section may.
    fn lookahead_error(&self) -> Option<Diagnostic> {
        let (expressions, section) = (&self.model.expressions, self.requirement.section);
        let side = if section.player == Player::System { "SYS" } else { "ENV" };
        // A SPEC section may look any number of steps ahead, but a comparison in it only one.
        let mut is_bounded = section.role != Role::Ltl;
        // The prime or `X` above the expression at hand, where only one may be.
        let mut outer_next: Option<Span> = None;
        let mut candidates = vec![self.requirement.root];
        loop {
            let allowed = if section.role == Role::Init || outer_next.is_some() { 0 } else { 1 };
            let is_faulty = |id: &ExprId| {
                let summary = self.summaries[id.index()];
                if is_bounded {
                    summary.is_temporal || summary.lookahead > allowed
                } else {
                    summary.comparison_lookahead > 1
                }
            };
            let id =
                candidates.into_iter().filter(is_faulty).max().filter(|_| self.meter.advance(1))?;
            let (expr, span) = (expressions.get(id), expressions.span(id));
            if is_bounded && is_temporal(expr) {
                let error = Diagnostic::error(format!(
                    "[{}] cannot hold a temporal operator",
                    section.name()
                ));
                let help = self.model.how_to_move(self.requirement);
                return Some(error.at(span, "speaks of more than one step").help(help));
            }
            if is_bounded && is_next(expr) {
                if section.role == Role::Init {
                    let error = Diagnostic::error("an initial condition reads a next value");
                    let help = format!(
                        "speak of the first state only, or move this line to [{side}_SPEC]"
                    );
                    return Some(error.at(span, "belongs to the second state").help(help));
                }
                if let Some(outer) = outer_next {
                    let whole = self.summaries[self.requirement.root.index()];
                    let help = if whole.comparison_lookahead > 1 {
                        "put `X` before the comparison, or keep the earlier value in an output"
                            .to_owned()
                    } else {
                        self.model.how_to_move(self.requirement)
                    };
                    return Some(
                        Diagnostic::error("this looks two steps ahead").at(outer, "").help(help),
                    );
                }
                outer_next = Some(span);
            }
            is_bounded |= is_comparison(expr);
            candidates = expr.operands().collect();
        }
    }

    /// The error if it is an initial condition, and speaks of the past.
    fn past_error(&self) -> Option<Diagnostic> {
        let (expressions, root) = (&self.model.expressions, self.requirement.root);
        if self.requirement.section.role != Role::Init || !self.summaries[root.index()].has_past {
            return None;
        }
        let (past, _) = self
            .meter
            .watch(expressions.descendants([root]))
            .find(|&(id, _)| is_past(expressions.get(id)))?;
        let error = Diagnostic::error("an initial condition cannot hold a past operator");
        Some(
            error
                .at(expressions.span(past), "the first state has no past")
                .help("speak of the first state itself"),
        )
    }

    /// The error if it is a rule of the environment, and reads an output that is chosen after its
    /// move.
    fn early_output_error(&self) -> Option<Diagnostic> {
        let (expressions, Section { player, role }) =
            (&self.model.expressions, self.requirement.section);
        if player == Player::System || role.is_objective() {
            return None;
        }

        // Follow the first such read down to its variable. In a step, only a read under a prime is
        // early.
        let mut next: Option<Span> = None;
        let mut candidates = vec![self.requirement.root];
        let (variable, span) = loop {
            let is_faulty = |id: &ExprId| {
                let summary = self.summaries[id.index()];
                if role == Role::Init || next.is_some() {
                    summary.reads_output
                } else {
                    summary.reads_next_output
                }
            };
            let id =
                candidates.into_iter().filter(is_faulty).min().filter(|_| self.meter.advance(1))?;
            let (expr, span) = (expressions.get(id), expressions.span(id));
            if let Some(variable) = expr.variable() {
                break (&self.model[variable], next.unwrap_or(span));
            }
            if is_next(expr) {
                next = Some(span);
            }
            candidates = expr.operands().collect();
        };

        let name = quote(&variable.name);
        let (message, help) = match role {
            Role::Init => (
                format!("the environment's initial condition reads output `{name}`"),
                "move this line to [SYS_INIT]".to_owned(),
            ),
            _ => (
                format!("an environment assumption reads the next value of output `{name}`"),
                format!("write `{name}` for its current value, or move this line to [SYS_TRANS]"),
            ),
        };
        let error = Diagnostic::error(message)
            .at(span, "not chosen yet when the environment moves")
            .at(variable.origin, "declared as an output here")
            .help(help);
        Some(error)
    }
}
