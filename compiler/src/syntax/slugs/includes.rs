//! Finds the files that a file includes, and joins their sections.

use super::sections::{self, Header};
use crate::source::{Diagnostic, Meter, SourceFile, Sources};
use crate::syntax::Reference;
use crate::syntax::characters::is_blank;

/// The text under one header.
#[derive(Clone, Copy)]
pub struct Passage<'a> {
    pub header: Header,
    pub source: &'a SourceFile,
    pub text: &'a str,
}

pub fn references(file: &SourceFile, meter: &Meter) -> Vec<Reference> {
    // Looking for the word is much quicker than splitting a large file once more.
    let may_be_header = |(at, _): (usize, &str)| {
        let word = file.text[at + 1..].trim_start_matches(is_blank).get(.."INCLUDE".len());
        word.is_some_and(|word| word.eq_ignore_ascii_case("INCLUDE"))
    };
    if !meter.watch(file.text.match_indices('[')).any(may_be_header) {
        return Vec::new();
    }
    let mut references = Vec::new();
    for (header, text) in sections::split(file, meter, &mut drop) {
        for line in sections::lines(text, meter).take_while(|_| header == Header::Include) {
            let unquoted = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let path = unquoted.unwrap_or(line).to_owned();
            references.push(Reference { path, span: file.span_of(line) });
        }
    }
    references
}

/// The passages of all files. Those of an included one stand where it is first named.
pub fn passages<'a>(
    sources: &'a Sources,
    meter: &Meter,
    report: &mut impl FnMut(Diagnostic),
) -> Vec<Passage<'a>> {
    let mut passages = Vec::new();
    gather(sources, sources.main(), &mut Vec::new(), &mut passages, meter, report);
    passages
}

fn gather<'a>(
    sources: &'a Sources,
    source: &'a SourceFile,
    seen: &mut Vec<&'a SourceFile>,
    passages: &mut Vec<Passage<'a>>,
    meter: &Meter,
    report: &mut impl FnMut(Diagnostic),
) {
    seen.push(source);
    for (header, text) in sections::split(source, meter, report) {
        passages.push(Passage { header, source, text });
        for line in sections::lines(text, meter).take_while(|_| header == Header::Include) {
            if let Some(file) = sources.linked(source.span_of(line))
                && !seen.contains(&file)
            {
                gather(sources, file, seen, passages, meter, report);
            }
        }
    }
}

/// The comments of `file` that look like the C preprocessor's `#include "bus.slugs"`.
pub fn directives(file: &SourceFile, meter: &Meter) -> Vec<Reference> {
    let mut directives = Vec::new();
    for (at, word) in meter.watch(file.text.match_indices("#include")) {
        let before = file.text[..at].trim_end_matches([' ', '\t']);
        if !before.is_empty() && !before.ends_with('\n') {
            continue;
        }
        let line = file.text[at..].split('\n').next().unwrap_or(word).trim_end_matches(is_blank);
        let path = line[word.len()..].trim_start_matches(is_blank);
        if path.starts_with(['"', '<']) || (path.contains('.') && !path.contains(is_blank)) {
            let path = path.split(['"', '<', '>']).find(|part| !part.is_empty()).unwrap_or(path);
            directives.push(Reference { path: path.to_owned(), span: file.span_of(line) });
        }
    }
    directives
}
