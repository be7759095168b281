//! A controller as one BDD in the text form of DDDMP, with the variables and the header of slugs.

use super::bit_names;
use crate::circuit::Encoding;
use crate::controller::Gr1;
use crate::model::Player;
use crate::source::Result;
use rustc_hash::FxHashSet;
use specc_runtime::internal::{Bdd, Decision, Edge, Test, Time, Var};
use std::fmt::Display;

/// Who keeps the number of the goal that is being pursued.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counter {
    /// The reader does. With `strat_type` true, only the moves that meet the goal remain.
    External,
    /// The relation gives its next value.
    Internal,
}

pub fn dddmp(encoding: &Encoding, game: &Gr1, counter: Counter) -> Result<String> {
    let variables = variables(encoding, game, counter);
    let mut text = format!(
        "# A strategy, written by specc for the readers of slugs' files.\n#\n\
         # `_jx_b0` is the lowest bit of the number of the goal that is being pursued.\n#\n\
         # Num goals: {}\n# Variable names:\n",
        game.sys.goals.len()
    );
    let inputs = game.layout.bits_of(Player::Environment);
    for (id, (var, name)) in variables.iter().enumerate() {
        let is_marked = counter == Counter::Internal && inputs.contains(var.bit());
        text += &format!("#\t{id}: {}{name}\n", if is_marked { "in_" } else { "" });
    }
    Ok(text + "#\n" + &store(game, &relation(game, counter)?, &variables)?)
}

fn relation(game: &Gr1, counter: Counter) -> Result<Bdd> {
    let (bits, goals) = (&game.bits, &game.sys.goals);
    let pursuing = |goal: usize, time| bits.point(game.counter.holding(goal as u64), time);
    let mut cases = Vec::new();
    for (number, (goal, moves)) in goals.iter().zip(game.best_moves()?).enumerate() {
        let bookkeeping = match counter {
            Counter::External => goal.or(&bits.literal(game.marker.start.now(), false)?)?,
            Counter::Internal => goal.ite(
                &pursuing((number + 1) % goals.len(), Time::Next)?,
                &pursuing(number, Time::Next)?,
            )?,
        };
        cases.push(moves.and(&bookkeeping)?.and(&pursuing(number, Time::Now)?)?);
    }
    Ok(bits.manager.any(cases)?)
}

/// The variables in the order of their ids, with names that readers of DDDMP take.
fn variables(encoding: &Encoding, game: &Gr1, counter: Counter) -> Vec<(Var, String)> {
    let mut auxiliary = Vec::new();
    for (k, bit) in game.counter.iter().enumerate() {
        auxiliary.push((bit.now(), format!("_jx_b{k}")));
        auxiliary
            .extend((counter == Counter::Internal).then(|| (bit.next(), format!("_jx_b{k}'"))));
    }
    if counter == Counter::External {
        auxiliary.push((game.marker.start.now(), "strat_type".to_owned()));
    }

    // Names that need no change are reserved first.
    let mut taken: FxHashSet<String> = auxiliary.iter().map(|(_, name)| name.clone()).collect();
    let mut names = bit_names(encoding);
    let is_kept: Vec<bool> =
        names.iter().map(|name| plain(name) == *name && taken.insert(name.clone())).collect();
    for (name, _) in names.iter_mut().zip(is_kept).filter(|(_, is_kept)| !is_kept) {
        *name = plain(name);
        while !taken.insert(name.clone()) {
            name.insert(0, '_');
        }
    }
    let pairs = game.layout.bits().iter().zip(names);
    let pairs = pairs.flat_map(|(bit, name)| [(bit.now(), name.clone()), (bit.next(), name + "'")]);
    pairs.chain(auxiliary).collect()
}

/// `name` with `_` for each character that a reader would refuse, or take for part of a keyword.
fn plain(name: &str) -> String {
    let mut plain = String::new();
    for (at, c) in name.char_indices() {
        let is_fine = match c {
            'a'..='z' | 'A'..='Z' => true,
            '0'..='9' | '@' => at > 0,
            '.' => at > 0 && !name[at + 1..].starts_with(char::is_alphabetic),
            _ => false,
        };
        plain.push(if is_fine { c } else { '_' });
    }
    plain
}

fn store(game: &Gr1, relation: &Bdd, variables: &[(Var, String)]) -> Result<String> {
    let bits = &game.bits;
    let mut ordered: Vec<usize> = (0..variables.len()).collect();
    ordered.sort_by_key(|&id| bits.manager.level(bits.index(variables[id].0)));

    // Readers refuse an empty list, so even a constant is said to read the counter.
    let mut read: FxHashSet<Var> = relation.support()?.iter().map(|&it| bits.var_at(it)).collect();
    read.insert(game.counter.start.now());

    // Each variable that is read has an id, a level among all, and a level among those read.
    let (mut support, mut ids_and_levels) = (Vec::new(), vec![(0, 0); 2 * bits.all().len()]);
    for (level, &id) in ordered.iter().enumerate() {
        if read.contains(&variables[id].0) {
            ids_and_levels[variables[id].0.index()] = (id, support.len());
            support.push((id, level));
        }
    }
    support.sort_unstable();

    // Node 1 is true, and a minus negates.
    let (diagram, roots) = bits.export(std::slice::from_ref(relation))?;
    let number = |edge: Edge| match edge.node() {
        None => format!("{}1", if edge.is_negated() { "" } else { "-" }),
        Some(node) => format!("{}{}", if edge.is_negated() { "-" } else { "" }, node + 2),
    };
    let ids = words(support.iter().map(|(id, _)| id));
    let mut text = format!(
        ".ver DDDMP-2.0\n.mode A\n.varinfo 0\n.nnodes {}\n.nvars {}\n.nsuppvars {}\n\
         .suppvarnames{}\n.orderedvarnames{}\n.ids{ids}\n.permids{}\n.auxids{ids}\n\
         .nroots 1\n.rootids {}\n.nodes\n1 T 1 0 0\n",
        diagram.nodes.len() + 1,
        variables.len(),
        support.len(),
        words(support.iter().map(|&(id, _)| &variables[id].1)),
        words(ordered.iter().map(|&id| &variables[id].1)),
        words(support.iter().map(|(_, level)| level)),
        number(roots[0]),
    );
    for (node, &Decision { test, high, low }) in diagram.nodes.iter().enumerate() {
        let Test::Var(var) = test else { unreachable!("a copy of a BDD tests only variables") };
        let (id, level) = ids_and_levels[var.index()];
        text += &format!("{} {id} {level} {} {}\n", node + 2, number(high), number(low));
    }
    Ok(text + ".end\n")
}

fn words(words: impl Iterator<Item = impl Display>) -> String {
    words.map(|word| format!(" {word}")).collect()
}
