//! Diagnostics as marked source, in the manner of rustc.

use super::text::visible;
use super::{Diagnostic, Position, Severity, SourceFile, Sources, Span};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::collections::BTreeMap;
use std::ops::Range;

/// The most bytes shown of one line: with the gutter, they fit a terminal of 120 columns.
const WINDOW: usize = 110;
/// How many of them precede the first mark, so that it stands in the left half.
const LEAD: usize = 40;
/// The most lines that one label marks, the last one among them. More would push its message off
/// the screen.
const MARKED_LINES: usize = 12;

/// The part of a label that lies on one line.
struct Mark {
    label: usize,
    range: Range<usize>,
    /// The last part has the label's words.
    is_last: bool,
}

/// How rendered text may look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Text alone.
    Plain,
    /// With the escape codes of a terminal.
    Coloured,
}

impl Diagnostic {
    pub fn render(&self, sources: &Sources, style: Style) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(visible(&self.message)));

        // Each file is headed by the place of its first label.
        let mut files: Vec<&SourceFile> = Vec::new();
        for &(span, _) in &self.labels {
            let file = sources.file(span);
            if files.contains(&file) {
                continue;
            }
            files.push(file);
            let Position { line, column } = file.position(span);
            group = group.element(Origin::path(visible(&file.name)).line(line).char_column(column));
            // A snippet for all marked lines would have to hold those between, which may be
            // millions.
            for (line, marks) in self.marks_by_line(sources, file) {
                group = group.element(self.snippet(file, line, &marks));
            }
        }

        // Lines are cut already, so the renderer gets a width at which it cuts nothing.
        let groups = [group];
        let draw = |renderer: Renderer| renderer.term_width(10 * WINDOW).render(&groups);
        let plain = draw(Renderer::plain());
        let text = match style {
            Style::Plain => join_snippets(&plain, &plain),
            Style::Coloured => join_snippets(&plain, &draw(Renderer::styled())),
        };
        match &self.help {
            Some(help) => format!("{text}\nhelp: {}", visible(help)),
            None => text,
        }
    }

    /// The marks on each marked line of `file`.
    fn marks_by_line(&self, sources: &Sources, file: &SourceFile) -> BTreeMap<usize, Vec<Mark>> {
        let mut lines: BTreeMap<usize, Vec<Mark>> = BTreeMap::new();
        for (label, &(span, _)) in self.labels.iter().enumerate() {
            if sources.file(span) != file {
                continue;
            }
            let parts = parts_by_line(file, span);
            for (index, &part) in parts.iter().enumerate() {
                let mark =
                    Mark { label, range: file.range(part), is_last: index + 1 == parts.len() };
                lines.entry(file.line(part)).or_default().push(mark);
            }
        }
        lines
    }

    fn snippet(
        &self,
        file: &SourceFile,
        line: usize,
        marks: &[Mark],
    ) -> Snippet<'static, Annotation<'static>> {
        let whole = file.line_range(line);
        let window = window(&file.text, whole.clone(), marks[0].range.start);
        let before = if window.start > whole.start { "..." } else { "" };
        let after = if window.end < whole.end { "..." } else { "" };
        let text = format!("{before}{}{after}\n", visible(&file.text[window.clone()]));
        let offset = |at: usize| before.len() + visible(&file.text[window.start..at]).len();

        let mut snippet = Snippet::source(text).line_start(line);
        for &Mark { label: index, range: Range { start, end }, is_last } in marks {
            let label = if is_last { &self.labels[index].1[..] } else { "" };
            // A mark beyond the window falls on the dots.
            let range = if start < window.start && end <= window.start {
                0..before.len()
            } else if start >= window.end {
                offset(window.end)..offset(window.end) + after.len()
            } else {
                offset(start.max(window.start))..offset(end.min(window.end))
            };
            let is_primary = index == 0 || self.is_list || self.labels[0].1.is_empty();
            let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            snippet = snippet
                .annotation(kind.span(range).label((!label.is_empty()).then(|| visible(label))));
        }
        snippet
    }
}

/// `span` cut into lines, without their indentation and their comments.
fn parts_by_line(file: &SourceFile, span: Span) -> Vec<Span> {
    let Some((before, last)) = file.slice(span).trim_end().rsplit_once('\n') else {
        return vec![span];
    };
    let mut parts = Vec::new();
    for line in before.lines() {
        let code =
            ["#", "//"].iter().fold(line, |code, mark| code.split(mark).next().unwrap_or(code));
        if !code.trim().is_empty() {
            parts.push(file.span_of(code.trim()));
        }
        if parts.len() + 1 == MARKED_LINES {
            break;
        }
    }
    parts.push(file.span_of(last.trim_start()));
    parts
}

/// The part of the line `whole` that is shown around `focus`.
fn window(text: &str, whole: Range<usize>, focus: usize) -> Range<usize> {
    let lead = focus.saturating_sub(LEAD).max(whole.start);
    let start = if whole.len() <= WINDOW { whole.start } else { lead };
    let boundary = |at: usize| (at..).find(|&at| text.is_char_boundary(at)).unwrap_or(at);
    boundary(start)..boundary(whole.end.min(start + WINDOW))
}

/// The renderer heads each snippet with `:::`, as if from another file. This takes those rows out
/// of `shown`, of which `plain` is the form without colours, and puts dots where lines of a file
/// are left out.
fn join_snippets(plain: &str, shown: &str) -> String {
    let (mut rows, mut last_number) = (Vec::new(), None);
    for (plain, shown) in plain.lines().zip(shown.lines()) {
        let plain = plain.trim();
        if plain == ":::" || (plain == "|" && last_number.is_some()) {
            continue;
        }
        if plain.starts_with("::: ") {
            // This heading does name another file.
            last_number = None;
        } else if let Some(number) =
            plain.split_once('|').and_then(|(gutter, _)| gutter.trim().parse::<usize>().ok())
        {
            if last_number.is_some_and(|last| last + 1 < number) {
                rows.push("...");
            }
            last_number = Some(number);
        }
        rows.push(shown);
    }
    rows.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_over_several_lines_marks_them_all() {
        let mut sources = Sources::default();
        let main = sources.add("main.slugs", b"x: (a & # why\n\n    b) # end\n").unwrap();
        let error = Diagnostic::error("a fault").at(main.span_of(&main.text[3..21]), "here");
        let expected = "\
error: a fault
 --> main.slugs:1:4
  |
1 | x: (a & # why
  |    ^^^^
...
3 |     b) # end
  |     ^^ here";
        assert_eq!(error.render(&sources, Style::Plain), expected);
    }

    #[test]
    fn labels_in_several_files() {
        let mut sources = Sources::default();
        let main = sources.add("main.slugs", b"one\ntwo\nthree\n").unwrap();
        let (one, three) = (main.span_of(&main.text[..3]), main.span_of(&main.text[8..13]));
        let bus = sources.add("bus.slugs", "a busy\n".repeat(9).as_bytes()).unwrap();
        let busy = bus.span_of(&bus.text[58..62]);
        let error = Diagnostic::error("a fault")
            .at(three, "used here")
            .at(busy, "declared here")
            .at(one, "and here");
        let expected = "\
error: a fault
 --> main.slugs:3:1
  |
1 | one
  | --- and here
...
3 | three
  | ^^^^^ used here
 ::: bus.slugs:9:3
  |
9 | a busy
  |   ---- declared here";
        assert_eq!(error.render(&sources, Style::Plain), expected);
    }
}
