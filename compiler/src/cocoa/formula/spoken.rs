//! Identifiers that read like predicates.

use crate::objective::letters::{Predicate, Words};

/// A term with a longer name would not fit in a line of generated code.
const LONGEST_NAME: usize = 72;

/// The name of a guard: all of its predicate if possible, and else what it reads or stems from.
pub fn guard_name(predicate: &Predicate) -> String {
    let words = predicate.is_spelt().then(|| predicate.formula());
    (predicate.own_name().or_else(|| predicate.fold()?.name()))
        .or_else(|| spoken(words.as_ref()?.text()))
        .or_else(|| Some(format!("condition_on_{}", words?.subjects()?)))
        .unwrap_or_else(|| predicate.name())
}

/// `formula` as an identifier, if one can say all of it. `and` binds tighter than `or`. A bracket
/// that is needed opens with `either` or `if`, and closes with `and_also`, `or_else` or the name.
pub fn spoken(formula: &str) -> Option<String> {
    let formula = formula.replace("F G ", "lasting ").replace("G F ", "recurring ");
    // Each open bracket is the index of its first word, and the tokens at its level.
    let (mut words, mut brackets) = (Vec::new(), Vec::<(usize, Vec<&str>)>::new());
    let mut has_closed = false;
    for token in formula.split(' ') {
        let opened = token.trim_start_matches('(');
        let bare = opened.trim_end_matches(')');
        if bare.contains(['(', ')']) {
            return None;
        }
        brackets.extend(std::iter::repeat_n((words.len(), Vec::new()), token.len() - opened.len()));
        brackets.last_mut().into_iter().for_each(|(_, tokens)| tokens.push(bare));
        words.push(match (bare, std::mem::take(&mut has_closed)) {
            ("&", true) => "and_also".to_owned(),
            ("|", true) => "or_else".to_owned(),
            (_, true) => return None,
            ("->", _) if !brackets.is_empty() => "then".to_owned(),
            _ => Words::name(bare).identifier()?,
        });
        for _ in bare.len()..opened.len() {
            let (first, tokens) = brackets.pop()?;
            let loosest = ["<->", "^", "->", "|", "&"].into_iter().find(|it| tokens.contains(it));
            match loosest? {
                "&" => continue,
                "|" => words[first].insert_str(0, "either_"),
                "->" => words[first].insert_str(0, "if_"),
                _ => return None,
            }
            has_closed = true;
        }
    }
    Some(words.join("_")).filter(|name| name.len() <= LONGEST_NAME)
}

#[cfg(test)]
mod tests {
    use super::spoken;

    #[test]
    fn brackets_are_spoken_or_there_is_no_name() {
        let cases = [
            ("(a & !b) | c'", Some("a_and_not_b_or_c_next")),
            ("a & (b -> x = 2)", Some("a_and_if_b_then_x_is_2")),
            ("a & (b | c) & d", Some("a_and_either_b_or_c_and_also_d")),
            ("a & (b | (c & d))", Some("a_and_either_b_or_c_and_d")),
            ("F G a", Some("lasting_a")),
            ("!(a & b) & c", None),
            ("a & (b <-> c)", None),
            ("(x + 1) * y < 3", None),
        ];
        for (formula, name) in cases {
            assert_eq!(spoken(formula).as_deref(), name, "{formula}");
        }
    }
}
