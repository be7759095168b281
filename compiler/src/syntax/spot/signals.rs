//! Tells the inputs of a bare formula from its outputs.

use super::lexer::{Lexer, Token, Vocabulary};
use super::lists::{Signals, names};
use crate::source::text::{did_you_mean, quote};
use crate::source::{Diagnostic, Meter, SourceFile, Span, limits};
use crate::syntax::{Declaration, Tree, Type, VariableId};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use specc_runtime::internal::Player;
use std::borrow::Cow;

/// Shorter names often differ in one letter on purpose, as `r1` and `g1` do.
const SHORTEST_MISSPELT: usize = 4;
/// Each unlisted name is compared with this many of the listed ones that the formula lacks.
const COMPARED_NAMES: usize = 100;

/// What is known of a name before it is declared.
struct Signal {
    /// The side that lists it.
    owner: Option<Player>,
    /// Where the formula first names it.
    span: Option<Span>,
}

pub struct Scope<'a> {
    pub vocabulary: Vocabulary<'a>,
    pub variables: FxHashMap<Cow<'a, str>, (VariableId, Player)>,
}

impl<'a> Scope<'a> {
    /// Declares the listed signals and those in `source`, with an error for each without a side.
    pub fn new(
        source: &'a SourceFile,
        signals: &'a Signals,
        tree: &mut Tree,
        meter: &Meter,
    ) -> Scope<'a> {
        let sides = [(Player::Environment, &signals.inputs), (Player::System, &signals.outputs)];
        let mut all: IndexMap<Cow<str>, Signal> = IndexMap::new();
        for (owner, list) in sides {
            // An item may be searched for in the whole formula.
            let items = list.iter().flatten().take_while(|_| meter.advance(source.text.len() / 64));
            for name in items.flat_map(|item| names(item, &source.text)) {
                let error = |fault| Diagnostic::error(format!("`{}` is {fault}", quote(&name)));
                let signal = Signal { owner: Some(owner), span: None };
                if name.len() > 1 && name.starts_with('/') && name.ends_with('/') {
                    tree.errors
                        .push(error("a regular expression").help("list the signals by name"));
                } else if all.entry(name.clone()).or_insert(signal).owner != Some(owner) {
                    tree.errors.push(error("listed both as an input and as an output"));
                }
            }
        }
        let listed: Vec<Cow<str>> = all.keys().cloned().collect();
        let vocabulary = Vocabulary::new(&source.text, listed.iter().cloned().collect(), meter);

        let mut lexer = Lexer::new(&source.text, meter);
        while all.len() <= limits::BITS {
            match lexer.take(&vocabulary) {
                (Token::End | Token::Unknown, _) => break,
                (Token::Name(name), text) => {
                    let signal = all.entry(name).or_insert(Signal { owner: None, span: None });
                    signal.span.get_or_insert(source.span_of(text));
                }
                _ => {}
            }
        }
        let absent = all.iter().filter(|(_, signal)| signal.span.is_none());
        let absent: Vec<Cow<str>> = absent.map(|(name, _)| name.clone()).collect();

        // Inputs come first. A signal that the formula lacks is shown at its start.
        let unlisted = sides.iter().find(|(_, list)| list.is_none()).map(|&(owner, _)| owner);
        let is_output = |signal: &Signal| signal.owner.or(unlisted) == Some(Player::System);
        all.sort_by(|_, a, _, b| is_output(a).cmp(&is_output(b)));
        let mut scope = Scope { vocabulary, variables: FxHashMap::default() };
        for (name, Signal { owner, span }) in all {
            let span = span.unwrap_or(source.span_of(&source.text[..0]));
            let owner = match (owner, unlisted) {
                (Some(owner), _) => Ok(owner),
                (None, Some(owner)) => check_unlisted(&name, span, owner, &absent).map(|()| owner),
                (None, None) => Err(unlisted_error(&name, span, &listed, meter)),
            };
            if let Err(error) = owner.and_then(|owner| scope.declare(name, owner, span, tree)) {
                tree.errors.push(error);
            }
            if !meter.advance(COMPARED_NAMES)
                || tree.has_too_many_errors()
                || tree.has_too_many_variables()
            {
                break;
            }
        }
        scope
    }

    fn declare(
        &mut self,
        name: Cow<'a, str>,
        owner: Player,
        span: Span,
        tree: &mut Tree,
    ) -> Result<(), Diagnostic> {
        if name.len() > limits::NAME_BYTES || name.contains(char::is_control) {
            let message = format!("a name is one line of at most {} bytes", limits::NAME_BYTES);
            return Err(Diagnostic::error(message).at(span, ""));
        }
        let (kind, word) = (Type::Boolean, None);
        let id = tree.declare(Declaration { name: name.to_string(), owner, kind, span, word })?;
        self.variables.insert(name, (id, owner));
        Ok(())
    }
}

fn unlisted_error(name: &str, span: Span, listed: &[Cow<str>], meter: &Meter) -> Diagnostic {
    let help = did_you_mean(name, meter.watch(listed).map(|name| &name[..])).unwrap_or_else(|| {
        "add it to one of them, or leave one out to give it the rest".to_owned()
    });
    let message = format!("`{}` is neither among the inputs nor among the outputs", quote(name));
    Diagnostic::error(message).at(span, "").help(help)
}

/// Refuses to give `name` to the side without a list, if one of the listed names that are `absent`
/// from the formula seems to mean it.
fn check_unlisted(
    name: &str,
    span: Span,
    owner: Player,
    absent: &[Cow<str>],
) -> Result<(), Diagnostic> {
    let without_digits = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
    // What is left of `r[0]`, `r_0`, `r1`, `r[0..1]` and `r*`.
    let stem = |text: &str| text.trim_end_matches(|c: char| !c.is_alphabetic()).to_owned();
    let means_it = |listed: &&Cow<str>| {
        let is_misspelt = (SHORTEST_MISSPELT..100).contains(&name.len())
            && strsim::osa_distance(name, listed) == 1
            && without_digits(name) != without_digits(listed);
        let mut parts = listed.split(|c: char| c.is_ascii_punctuation() && !"_.[]".contains(c));
        is_misspelt
            || name.split('[').next() == Some(listed)
            || stem(name) == stem(listed)
            || parts.any(|part| part.trim_matches(['[', ']']).eq_ignore_ascii_case(name))
    };
    let Some(listed) = absent.iter().take(COMPARED_NAMES).find(means_it) else { return Ok(()) };
    let side = if owner == Player::System { "output" } else { "input" };
    let message = format!(
        "`{}` is not listed, and `{}` is listed but not in the formula",
        quote(name),
        quote(listed)
    );
    let help = "list each signal as the formula spells it, between commas; if these two differ on \
                purpose, give both `--ins` and `--outs`";
    Err(Diagnostic::error(message).at(span, format!("this would be an {side}")).help(help))
}
