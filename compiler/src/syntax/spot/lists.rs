//! The lists of inputs and outputs, as flags and partition files give them.

use super::lexer::unquote;
use crate::source::Diagnostic;
use crate::source::text::{quote, visible};
use std::borrow::Cow;

/// The items of each side's list, with their quotes. A side without a list has all other names in
/// the formula.
#[derive(Clone, Debug, Default)]
pub struct Signals {
    pub(super) inputs: Option<Vec<String>>,
    pub(super) outputs: Option<Vec<String>>,
}

impl Signals {
    /// From the texts of `--ins` and `--outs`.
    pub fn new(inputs: Option<&str>, outputs: Option<&str>) -> Signals {
        let list = |text| items(text, |c| c == ',').map(str::to_owned).collect();
        Signals { inputs: inputs.map(list), outputs: outputs.map(list) }
    }

    /// Adds the names in the `text` of a partition file, which is called `name`.
    pub fn read_partition(&mut self, name: &str, text: &str) -> Result<(), Diagnostic> {
        let error = |line_suffix: String, cause: String| {
            Diagnostic::error(format!("{}{line_suffix}: {cause}", visible(name)))
                .help("a partition file has the lines `.inputs a b` and `.outputs x y`")
        };
        let mut side = None;
        for (number, line) in (1..).zip(text.lines()) {
            let words = items(line, |c| c == ',' || c.is_whitespace());
            for word in words.take_while(|word| !word.starts_with('#')) {
                let (keyword, first) = match word.split_once(':') {
                    Some((keyword, first)) if word.starts_with('.') => (keyword, first),
                    _ if word.starts_with('.') => (word, ""),
                    _ => ("", word.trim_start_matches(':')),
                };
                side = match (&keyword.to_lowercase()[..], side) {
                    (".inputs", _) => Some(self.inputs.get_or_insert_default()),
                    (".outputs", _) => Some(self.outputs.get_or_insert_default()),
                    ("", Some(same)) => Some(same),
                    _ => {
                        let cause =
                            format!("expected `.inputs` or `.outputs`, not `{}`", quote(word));
                        return Err(error(format!(":{number}"), cause));
                    }
                };
                if let Some(list) = side.as_mut().filter(|_| !first.is_empty()) {
                    list.push(first.to_owned());
                }
            }
        }
        side.map(drop).ok_or_else(|| error(String::new(), "it lists no signals".to_owned()))
    }
}

/// The parts of `text` between the separators that stand outside quotes.
fn items(mut text: &str, is_separator: fn(char) -> bool) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches(|c: char| is_separator(c) || c.is_whitespace());
        let quoted = unquote(text).map_or(0, |(_, length)| length);
        let length = text[quoted..].find(is_separator).map_or(text.len(), |end| quoted + end);
        let item;
        (item, text) = text.split_at(length);
        Some(item.trim_end()).filter(|item| !item.is_empty())
    })
}

/// The names in one `item` of a list. Blanks part them, unless `formula` has a name with those
/// blanks.
pub(super) fn names<'a>(item: &'a str, formula: &str) -> Vec<Cow<'a, str>> {
    let is_one_name = item.contains(char::is_whitespace)
        && !item.starts_with('"')
        && [format!("\"{item}\""), format!("({item})")].iter().any(|name| formula.contains(name));
    if is_one_name {
        return vec![item.into()];
    }
    let name = |word: &'a str| match unquote(word) {
        Some((name, length)) if length == word.len() => name,
        _ => word.into(),
    };
    items(item, char::is_whitespace).map(name).filter(|name| !name.is_empty()).collect()
}
