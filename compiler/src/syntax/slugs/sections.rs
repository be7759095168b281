//! Splits a file into sections of lines, without their comments.

use crate::source::text::{nearest, quote};
use crate::source::{Diagnostic, Meter, SourceFile};
use crate::syntax::Section;
use crate::syntax::characters::is_blank;
use specc_runtime::internal::Player;

/// What the line that opens a section announces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    Declarations(Player),
    Formulas(Section),
    Include,
    Constants,
    Parameters,
    Definitions,
    Timing,
}

/// The sections that slugs reads under `--nonDeterministicMotion`.
const MOTION_SECTIONS: [&str; 3] = ["MOTION STATE OUTPUT", "MOTION CONTROL OUTPUT", "OTHER OUTPUT"];

impl Header {
    fn all() -> impl Iterator<Item = Header> {
        let declarations = [Player::Environment, Player::System].map(Header::Declarations);
        let others = [
            Header::Include,
            Header::Constants,
            Header::Parameters,
            Header::Definitions,
            Header::Timing,
        ];
        declarations.into_iter().chain(Section::all().map(Header::Formulas)).chain(others)
    }

    /// Whether it belongs to the modelling language, rather than to the game itself.
    fn is_modelling(self) -> bool {
        !matches!(self, Header::Declarations(_) | Header::Formulas(_))
    }

    fn name(self) -> &'static str {
        match self {
            Header::Declarations(Player::Environment) => "INPUT",
            Header::Declarations(Player::System) => "OUTPUT",
            Header::Formulas(section) => section.name(),
            Header::Include => "INCLUDE",
            Header::Constants => "CONSTANTS",
            Header::Parameters => "PARAMETERS",
            Header::Definitions => "DEFINITIONS",
            Header::Timing => "TIMING",
        }
    }

    fn named(text: &str) -> Option<Header> {
        // No name has three words, so a long line need not be read to its end.
        let words = text
            .split(is_blank)
            .filter(|word| !word.is_empty())
            .take(3)
            .collect::<Vec<_>>()
            .join("_");
        Header::all().find(|header| header.name().eq_ignore_ascii_case(&words))
    }
}

/// The comments in `text`, each from its `#` to the end of its line.
pub fn comments(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').filter_map(|line| Some(&line[line.find('#')?..]))
}

/// The lines of `text` that hold more than a comment.
pub fn lines<'a>(text: &'a str, meter: &Meter) -> impl Iterator<Item = &'a str> + use<'a> {
    let meter = meter.clone();
    let lines = text.split('\n').take_while(move |line| meter.advance(line.len() / 16));
    let code = lines.map(|line| line.split_once('#').map_or(line, |(code, _)| code));
    code.map(|line| line.trim_matches(is_blank)).filter(|line| !line.is_empty())
}

/// Whether a line of `source` is a header, as one is in every file that can be read.
pub fn has_section(source: &SourceFile, meter: &Meter) -> bool {
    lines(&source.text, meter).any(|line| matches!(header(source, line), Some(Ok(_))))
}

/// The lines above the first header.
pub fn title<'a>(source: &'a SourceFile, meter: &Meter) -> impl Iterator<Item = &'a str> + use<'a> {
    lines(&source.text, meter).take_while(|line| header(source, line).is_none())
}

/// Each section with the text under its header. Reports bad headers and skipped text.
pub fn split<'a>(
    source: &'a SourceFile,
    meter: &Meter,
    report: &mut impl FnMut(Diagnostic),
) -> Vec<(Header, &'a str)> {
    let (mut sections, mut open, mut title) = (Vec::new(), None, None);
    let mut has_header = false;
    for line in lines(&source.text, meter) {
        let span = source.span_of(line);
        let Some(header) =
            header(source, line).or_else(|| motion(source, line).filter(|_| has_header).map(Err))
        else {
            if !has_header {
                title.get_or_insert(span);
            }
            continue;
        };
        has_header = true;
        sections.extend(
            open.map(|(section, start)| (section, &source.text[start..source.range(span).start])),
        );
        open = header.map_err(&mut *report).ok().map(|section| (section, source.range(span).end));
    }
    sections.extend(open.map(|(section, start)| (section, &source.text[start..])));
    match title {
        _ if !has_header => report(no_section(source, meter)),
        Some(span) => report(
            Diagnostic::warning("text before the first section is skipped")
                .at(span, "")
                .help("start the line with `#` to make it a comment"),
        ),
        None => {}
    }
    sections
}

/// `None` for a line that is not meant as a header.
fn header(source: &SourceFile, line: &str) -> Option<Result<Header, Diagnostic>> {
    let span = source.span_of(line);
    let opened = line.strip_prefix('[');
    let (inside, rest) = match opened.unwrap_or(line).split_once(']') {
        Some((inside, rest)) => (inside, Some(rest)),
        None => (opened?, None),
    };
    let word = inside.trim_matches(is_blank);
    let is_whole = opened.is_some() && rest == Some("");
    let is_word =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_-.@".contains(c));
    match Header::named(word) {
        Some(section) if is_whole => Some(Ok(section)),
        // Variables may have these names, so `[TIMING] -> x` is a formula.
        Some(section) if section.is_modelling() && rest.is_some_and(starts_with_operator) => None,
        // `[input] -> x` is a formula, and only capitals say otherwise.
        Some(section)
            if word == section.name() || rest.is_none_or(|rest| ["", ":"].contains(&rest)) =>
        {
            let help = format!("write `[{}]` on a line of its own", section.name());
            Some(Err(Diagnostic::error("malformed section header").at(span, "").help(help)))
        }
        None if is_whole && (is_word || is_spaced_name(word)) => {
            let names: Vec<&str> = Header::all().map(Header::name).collect();
            let help = match nearest(word, names.iter().copied()) {
                Some(name) => format!("did you mean `[{name}]`?"),
                None => {
                    format!("the sections are {}; to group a formula, use `( )`", names.join(", "))
                }
            };
            Some(Err(Diagnostic::error(format!("unknown section `[{}]`", quote(word)))
                .at(span, "")
                .help(help)))
        }
        _ => None,
    }
}

fn starts_with_operator(text: &str) -> bool {
    let first = text.trim_start_matches(is_blank).chars().next();
    first.is_some_and(|first| !first.is_alphanumeric() && first != ':')
}

/// The error if `line` opens a section of a plug-in.
fn motion(source: &SourceFile, line: &str) -> Option<Diagnostic> {
    let name = line.strip_prefix('[')?.strip_suffix(']')?.trim_matches(is_blank);
    let name = MOTION_SECTIONS.iter().find(|known| known.eq_ignore_ascii_case(name))?;
    let message = format!(
        "[{name}] is a section of slugs' `--nonDeterministicMotion` plug-in, which specc lacks"
    );
    let help = "declare what the controller sets under [OUTPUT]; make the motion's outcome an input, with its rules under [ENV_TRANS]";
    Some(Diagnostic::error(message).at(source.span_of(line), "").help(help))
}

/// Whether `text` is like `SYS TRANS`, which no formula is.
fn is_spaced_name(text: &str) -> bool {
    text.split_once(is_blank).is_some_and(|(player, role)| {
        let role = role.trim_start_matches(is_blank);
        ["ENV", "SYS"].iter().any(|known| known.eq_ignore_ascii_case(player))
            && role.chars().all(char::is_alphabetic)
    })
}

fn no_section(source: &SourceFile, meter: &Meter) -> Diagnostic {
    let is_empty = source.text.trim_matches(is_blank).is_empty();
    let fault = if is_empty { "is empty" } else { "has no section" };
    let first = lines(&source.text, meter).next().map(|line| source.span_of(line));
    Diagnostic::error(format!("`{}` {fault}", source.name))
        .at_each(first.as_slice(), 1)
        .help("a specification has sections such as [INPUT], [OUTPUT] and [SYS_TRANS]")
}
