//! The files of a specification, and spans in them.
//!
//! All files share one range of offsets, as in rustc's `SourceMap`. So a span takes eight bytes, of
//! which there may be thirty million, and still names its file.

use super::{Diagnostic, limits};
use specc_runtime::internal::{self, NoText};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// The text of the file called `name`.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    internal::decode(bytes)
        .map_err(|NoText { fault, help }| Diagnostic::error(format!("`{name}` {fault}")).help(help))
}

/// A range of bytes in one of the [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "library", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The least span that holds both, which must lie in one file.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// The files of one specification. Clones share their text.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Arc<Vec<SourceFile>>,
    /// The file, by its index, that each inclusion or import leads to.
    links: BTreeMap<Span, usize>,
    /// The size of all files before they were decoded.
    bytes: usize,
}

impl Sources {
    /// Decodes a file and gives it the next offsets. The first one is the [main](Sources::main)
    /// file.
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<&SourceFile, Diagnostic> {
        // Decoding at most triples a file, so within this limit every offset fits in 32 bits.
        if self.bytes + bytes.len() > limits::FILE_BYTES {
            let others = if self.files.is_empty() { "" } else { ", with the files before it," };
            let message =
                format!("`{name}`{others} is larger than {} MiB", limits::FILE_BYTES >> 20);
            return Err(Diagnostic::error(message).help(limits::HOW_TO_SHRINK));
        }
        let text = decode(name, bytes)?;
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(at, _)| at as u32 + 1));
        // One offset is skipped, so that the end of a file is not the start of the next.
        let start = self.files.last().map_or(0, |last| last.span_of(&last.text).end + 1);
        self.bytes += bytes.len();
        let file = SourceFile { name: name.to_owned(), text, start, line_starts };
        Arc::make_mut(&mut self.files).push(file);
        Ok(&self.files[self.files.len() - 1])
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// Notes that the path at `span` names the file at this `index`.
    pub fn link(&mut self, span: Span, index: usize) {
        self.links.insert(span, index);
    }

    /// The file that the path at `span` names.
    pub fn linked(&self, span: Span) -> Option<&SourceFile> {
        self.links.get(&span).map(|&index| &self.files[index])
    }

    /// Each inclusion or import, with the index of the file that it names.
    pub fn links(&self) -> impl Iterator<Item = (Span, usize)> {
        self.links.iter().map(|(&span, &index)| (span, index))
    }

    /// The first inclusion of the file that `span` lies in.
    pub fn inclusion(&self, span: Span) -> Option<Span> {
        let file = self.included_file(span)?;
        self.links().find(|&(_, index)| self.files[index] == *file).map(|(span, _)| span)
    }

    /// The file that the user named.
    pub fn main(&self) -> &SourceFile {
        &self.files[0]
    }

    /// The file that `span` lies in.
    pub fn file(&self, span: Span) -> &SourceFile {
        &self.files[self.files.partition_point(|file| file.start <= span.start) - 1]
    }

    /// The file that `span` lies in, unless that is the main one.
    pub fn included_file(&self, span: Span) -> Option<&SourceFile> {
        Some(self.file(span)).filter(|&file| file != self.main())
    }

    pub fn slice(&self, span: Span) -> &str {
        self.file(span).slice(span)
    }

    /// The line of its own file on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        self.file(span).line(span)
    }
}

/// One of the [`Sources`]. Its methods take only spans that lie in it.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// As the user gave it.
    pub name: String,
    /// Lines end in `\n` alone.
    pub text: String,
    /// The offset of its first byte.
    start: u32,
    /// Places in `text`.
    line_starts: Vec<u32>,
}

impl PartialEq for SourceFile {
    fn eq(&self, other: &SourceFile) -> bool {
        self.start == other.start
    }
}

impl SourceFile {
    /// The name without its folders, which generated files must not hold.
    pub fn base_name(&self) -> &str {
        Path::new(&self.name).file_name().and_then(|name| name.to_str()).unwrap_or(&self.name)
    }

    /// The extension of its name in lower case, which is empty if there is none.
    pub fn extension(&self) -> String {
        Path::new(&self.name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// The range of `span` in [`SourceFile::text`].
    pub fn range(&self, span: Span) -> Range<usize> {
        (span.start - self.start) as usize..(span.end - self.start) as usize
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.range(span)]
    }

    /// The span of `part`, which is a slice of the text.
    pub fn span_of(&self, part: &str) -> Span {
        let start = self.start + (part.as_ptr() as usize - self.text.as_ptr() as usize) as u32;
        Span { start, end: start + part.len() as u32 }
    }

    /// The line on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start <= span.start - self.start)
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        let line = self.line(span);
        let before = &self.text[self.line_range(line).start..self.range(span).start];
        Position { line, column: before.chars().count() + 1 }
    }

    /// The range of a line in [`SourceFile::text`], without its end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let end = self.line_starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        self.line_starts[line - 1] as usize..end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_names_its_file() {
        let mut sources = Sources::default();
        for (name, text) in [("main", "a\nbc"), ("empty", ""), ("last", "d\r\né f")] {
            sources.add(name, text.as_bytes()).unwrap();
        }
        for file in sources.files() {
            for end in [&file.text[..0], &file.text[file.text.len()..]] {
                assert_eq!(sources.file(file.span_of(end)).name, file.name);
            }
        }
        let last = &sources.files()[2];
        let span = last.span_of(last.text.rsplit(' ').next().unwrap());
        assert_eq!(
            (sources.slice(span), last.position(span)),
            ("f", Position { line: 2, column: 3 })
        );
        assert_eq!(sources.included_file(span), Some(last));
        assert_eq!(sources.included_file(Span::default()), None);
        assert_eq!(size_of::<Span>(), 8);
    }

    #[test]
    fn the_limit_holds_for_all_files_together() {
        let mut sources = Sources::default();
        sources.add("main", b"a").unwrap();
        sources.bytes = limits::FILE_BYTES - 1;
        sources.add("fits", b"b").unwrap();
        let error = sources.add("last", b"c").unwrap_err();
        assert_eq!(error.message, "`last`, with the files before it, is larger than 128 MiB");
    }
}
