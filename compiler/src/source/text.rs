//! Users' text, made safe to show and to name things after.

use rustc_hash::FxHashMap;
use textwrap::{Options, WordSeparator, WordSplitter, WrapAlgorithm};

/// The longest quotation in a message or comment, in characters. With its place, it still fits a
/// line.
const QUOTE_LENGTH: usize = 72;

/// Whether `c` could end a line, move a cursor or reorder what a reader sees.
fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// `text` with every hidden character replaced by one visible one.
pub fn visible(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        _ if is_hidden(c) => '\u{fffd}',
        _ => c,
    };
    text.chars().map(shown).collect()
}

/// The start of `text` on one line.
pub fn quote(text: &str) -> String {
    let words = text.split_whitespace().flat_map(|word| word.chars().chain([' ']));
    let start: String = words.take(QUOTE_LENGTH + 2).collect();
    match start.trim_end().chars().count() > QUOTE_LENGTH {
        true => visible(&start.chars().take(QUOTE_LENGTH - 1).chain(['…']).collect::<String>()),
        false => visible(start.trim_end()),
    }
}

/// All words of `text`, safe to show, on lines of at most `width` columns. A longer word has a
/// line to itself.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    // Each choice is stated, since another crate's features would change the defaults.
    let options = Options::new(width)
        .break_words(false)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation)
        .wrap_algorithm(WrapAlgorithm::FirstFit);
    let words = visible(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    textwrap::fill(&words, options).lines().map(str::to_owned).collect()
}

/// `text`, indented by one level.
pub fn indented(text: &str) -> String {
    textwrap::indent(text, "    ")
}

/// `text` as a Markdown code span, from which it cannot break out.
pub fn code_span(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0) + 1);
    let pad = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{pad}{}{pad}{fence}", visible(text))
}

/// A double-quoted string in the syntax that dot and HOA share.
pub fn quoted(text: &str) -> String {
    let lines: Vec<String> = text
        .split('\n')
        .map(|line| visible(line).replace('\\', "\\\\").replace('"', "\\\""))
        .collect();
    format!("\"{}\"", lines.join("\\n"))
}

/// `count` things, with the noun in the right number.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The one of `candidates` that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    // One edit for every three letters, as rustc allows.
    let tolerance = word.chars().count().div_ceil(3);
    // Distances take quadratic time, so long words are skipped. A letter has at most four bytes.
    let comparable = |candidate: &&str| {
        word.len() < 100 && candidate.len().abs_diff(word.len()) <= 4 * tolerance
    };
    let scored = candidates
        .into_iter()
        .filter(comparable)
        .map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name));
    let close =
        |&(distance, _): &(usize, &str)| distance <= tolerance && distance < word.chars().count();
    scored.filter(close).min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

/// The advice to write the [nearest] of `candidates` instead of `word`.
pub fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    nearest(word, candidates).map(|name| format!("did you mean `{}`?", quote(name)))
}

/// `text` in ASCII snake case. It may be empty or start with a digit.
pub fn snake_case(text: &str) -> String {
    let mut name = String::new();
    let mut after_lower = false;
    for c in text.chars() {
        match c {
            'A'..='Z' if after_lower => name.extend(['_', c.to_ascii_lowercase()]),
            _ if c.is_ascii_alphanumeric() => name.push(c.to_ascii_lowercase()),
            _ if c.is_alphanumeric() => name += &format!("_u{:x}_", c as u32),
            _ => name.push('_'),
        }
        after_lower = c.is_ascii_lowercase();
    }
    name.split('_').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_")
}

/// Hands out distinct identifiers, by default those of Rust.
pub struct Names {
    /// Each name in use, with the last suffix that was tried for it.
    taken: FxHashMap<String, usize>,
    is_keyword: fn(&str) -> bool,
}

impl Default for Names {
    fn default() -> Names {
        Names::avoiding(|name| name == "gen" || syn::parse_str::<syn::Ident>(name).is_err())
    }
}

impl Names {
    pub fn avoiding(is_keyword: fn(&str) -> bool) -> Names {
        Names { taken: FxHashMap::default(), is_keyword }
    }

    pub fn reserving(names: &[&str]) -> Names {
        let taken = names.iter().map(|&name| (name.to_owned(), 1)).collect();
        Names { taken, ..Names::default() }
    }

    /// `wish`, which holds only characters of identifiers, or the nearest name that is free and no
    /// keyword.
    pub fn fresh(&mut self, wish: &str) -> String {
        let base = match wish.starts_with(unicode_ident::is_xid_start) {
            false => format!("v{wish}"),
            true if (self.is_keyword)(wish) => {
                format!("{wish}_")
            }
            true => wish.to_owned(),
        };
        let mut name = base.clone();
        while self.taken.contains_key(&name) {
            let suffix = self.taken.get_mut(&base).expect("the base was the first to be taken");
            *suffix += 1;
            name = format!("{}_{suffix}", base.trim_end_matches('_'));
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

/// Hands out distinct names for the signals of a circuit or a machine.
#[derive(Default)]
pub struct Symbols(rustc_hash::FxHashSet<String>);

impl Symbols {
    /// `wish` as it is, for formats that take any line of text.
    pub fn verbatim(&mut self, wish: &str) -> String {
        let mut name = wish.replace(is_hidden, "\u{fffd}");
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    /// `wish` in printable ASCII without blanks, as Verilog and VCD want it.
    pub fn fresh(&mut self, wish: &str) -> String {
        // Preprocessors of Verilog act on these four even inside an escaped name.
        let plain = |c: char| {
            if c.is_ascii_graphic() && !"`\"/\\".contains(c) {
                c.to_string()
            } else {
                format!("_u{:x}_", c as u32)
            }
        };
        self.verbatim(&wish.chars().map(plain).collect::<String>())
    }
}
