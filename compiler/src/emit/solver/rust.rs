//! Small tools for writing Rust that people read.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// Generated lines are no longer than this, unless a single name or term is.
pub const WIDTH: usize = 120;
/// The width at which lists of words are wrapped.
const LIST_WIDTH: usize = 110;

pub fn identifier(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// A doc comment of one line, which must hold no line break.
pub fn doc(line: &str) -> TokenStream {
    let line = if line.is_empty() { String::new() } else { format!(" {line}") };
    quote!(#[doc = #line])
}

/// `words` on lines of a readable width, each after `indent`.
pub fn wrapped<'a>(words: impl IntoIterator<Item = &'a str>, indent: &str) -> Vec<String> {
    let (mut lines, mut width): (Vec<String>, usize) = (Vec::new(), 0);
    for word in words {
        width += word.chars().count() + 1;
        match lines.last_mut() {
            Some(line) if width <= LIST_WIDTH => line.extend([" ", word]),
            _ => {
                lines.push(format!("{indent}{word}"));
                width = indent.len() + word.chars().count();
            }
        }
    }
    lines
}

/// Each line of `text` after `mark`. The text must hold no hidden character but its line breaks.
pub fn comment(mark: &str, text: &str) -> String {
    text.split('\n').map(|line| format!("{mark} {line}").trim_end().to_owned() + "\n").collect()
}

/// `items`, formatted and with blank lines between them.
pub fn print(items: impl IntoIterator<Item = TokenStream>) -> String {
    let print = |item: TokenStream| {
        prettyplease::unparse(&syn::parse2(item).expect("generated items parse"))
    };
    items.into_iter().map(print).collect::<Vec<_>>().join("\n")
}
