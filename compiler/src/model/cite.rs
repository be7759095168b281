//! How a requirement is named in messages, plays and generated code. No other file spells its
//! location.

use super::{Model, RequirementId, Title};
use crate::source::text::{quote, snake_case, visible};
use crate::source::{Diagnostic, Span};

/// Of a name or a value in a label, which is itself only part of an identifier.
const LONGEST_LABEL_PART: usize = 40;
/// The instances of one quantified line that a mark lists.
const LISTED_INSTANCES: usize = 4;

impl Title {
    /// Such as `i = 2, j = 0`.
    pub(super) fn values(&self) -> String {
        let each = self.bindings.iter().map(|(name, value)| format!("{name} = {value}"));
        quote(&each.collect::<Vec<_>>().join(", "))
    }

    /// Such as `deadline, i = 2`.
    fn words(&self) -> String {
        let parts = self.name.iter().map(|name| quote(name)).chain([self.values()]);
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    }
}

fn label_part(text: &str) -> String {
    let mut part = snake_case(&text.replace('-', " minus "));
    part.truncate(LONGEST_LABEL_PART);
    part
}

impl Model {
    /// The requirement's name and quantified values, if it has any.
    pub fn title(&self, id: RequirementId) -> Option<&Title> {
        let title = self[id].title.as_deref();
        title.filter(|title| title.name.is_some() || !title.bindings.is_empty())
    }

    /// A name that can be part of an identifier: its own, or else `line_12`, or `bus_slugs_line_12`
    /// in an included file. The values of its quantifiers follow, as in `deadline_i_2`.
    pub fn label(&self, id: RequirementId) -> String {
        let (origin, line, title) = (self[id].origin, self.line(id), self.title(id));
        let name = title.and_then(|title| title.name.as_deref()).map(label_part);
        let name = name.filter(|name| name.starts_with(|c: char| c.is_ascii_alphabetic()));
        let mut label = name.unwrap_or_else(|| match self.sources.included_file(origin) {
            None => format!("line_{line}"),
            Some(file) => format!("{}_line_{line}", snake_case(file.base_name())),
        });
        for (name, value) in title.iter().flat_map(|title| &title.bindings) {
            label += &format!("_{}_{}", label_part(name), label_part(value));
        }
        label
    }

    /// The requirement's location, for a reader who knows the main file: `line 12`, or
    /// `bus.slugs:12` in an included one. Its title follows, as in `line 12, deadline, i = 2`.
    pub fn place(&self, id: RequirementId) -> String {
        self.place_of(self[id].origin) + &self.title_after_place(id)
    }

    fn title_after_place(&self, id: RequirementId) -> String {
        self.title(id).map(|title| format!(", {}", title.words())).unwrap_or_default()
    }

    /// Like [`Model::place`], for anything that was written.
    pub fn place_of(&self, span: Span) -> String {
        let line = self.sources.line(span);
        match self.sources.included_file(span) {
            None => format!("line {line}"),
            Some(file) => format!("{}:{line}", visible(file.base_name())),
        }
    }

    /// The locations of these requirements, for a reader of generated code:
    /// `main.slugs:3, 7-9, bus.slugs:12`. A single one has its title too.
    pub fn places_with_files(&self, ids: &[RequirementId]) -> String {
        let file = |id: &RequirementId| self.sources.file(self[*id].origin);
        let mut cited = Vec::new();
        for run in ids.chunk_by(|a, b| file(a) == file(b)) {
            let mut lines: Vec<usize> = run.iter().map(|&id| self.line(id)).collect();
            lines.sort_unstable();
            lines.dedup();
            let range = |lines: &[usize]| match lines {
                [first, .., last] => format!("{first}-{last}"),
                _ => lines[0].to_string(),
            };
            let ranges: Vec<String> = lines.chunk_by(|a, b| a + 1 == *b).map(range).collect();
            cited.push(format!("{}:{}", visible(file(&run[0]).base_name()), ranges.join(", ")));
        }
        let title = if let &[id] = ids { self.title_after_place(id) } else { String::new() };
        cited.join(", ") + &title
    }

    /// The requirement as it was written, without its comments, and with the values of its
    /// quantifiers.
    pub fn text(&self, id: RequirementId) -> String {
        let (mut text, mut rest) = (String::new(), self[id].origin);
        let bindings = self.title(id).map_or(&[][..], |title| &title.bindings);
        let first = self.gaps.partition_point(|gap| gap.start < rest.start);
        for &gap in self.gaps[first..].iter().take_while(|&&gap| self[id].origin.contains(gap)) {
            let written = self.sources.slice(gap);
            let binding = bindings.iter().rfind(|(name, _)| name == written);
            // A comment is dropped. A bound name stays if it has no single value in this
            // requirement.
            let unbound = if written.starts_with(['#', '/', '-']) { " " } else { written };
            text += self.sources.slice(Span { end: gap.start, ..rest });
            text += binding.map_or(unbound, |(_, value)| value);
            rest.start = gap.end;
        }
        text + self.sources.slice(rest)
    }

    /// The start of its [text](Model::text), on one line and safe to show.
    pub fn excerpt(&self, id: RequirementId) -> String {
        quote(&self.text(id))
    }

    /// Where these requirements were written. The instances of a quantified line count once.
    pub fn spans(&self, ids: &[RequirementId]) -> Vec<Span> {
        let mut spans: Vec<Span> = ids.iter().map(|&id| self[id].origin).collect();
        spans.dedup();
        spans
    }

    /// `diagnostic` with marks on the first `most` lines of these requirements, each with its name
    /// and the values of its quantifiers.
    pub fn mark(&self, diagnostic: Diagnostic, ids: &[RequirementId], most: usize) -> Diagnostic {
        let first = diagnostic.labels.len();
        let mut diagnostic = diagnostic.at_each(&self.spans(ids), most);
        diagnostic.is_list = first == 0;
        let runs = ids.chunk_by(|&a, &b| self[a].origin == self[b].origin);
        for (run, (_, label)) in runs.zip(&mut diagnostic.labels[first..]) {
            let Some(title) = self.title(run[0]) else { continue };
            // One instance may give several requirements.
            let values = run.iter().filter_map(|&id| self.title(id)).map(Title::values);
            let mut values: Vec<String> = values.collect();
            values.dedup();
            let mut parts = vec![title.words()];
            parts.extend(values.into_iter().skip(1).filter(|values| !values.is_empty()));
            if parts.len() > LISTED_INSTANCES {
                let hidden = parts.split_off(LISTED_INSTANCES - 1).len();
                parts.push(format!("{hidden} others"));
            }
            parts.extend(Some(std::mem::take(label)).filter(|more| !more.is_empty()));
            *label = parts.join("; ");
        }
        diagnostic
    }

    /// `error`, which was found in this requirement. If it lies in a definition or holds for one
    /// value of a quantifier, it marks the requirement too.
    pub fn with_use(&self, error: Diagnostic, id: RequirementId) -> Diagnostic {
        let origin = self[id].origin;
        let is_inside = error.labels.first().is_none_or(|&(span, _)| origin.contains(span));
        let values = self.title(id).map(Title::values).filter(|values| !values.is_empty());
        match (is_inside, values) {
            (true, None) => error,
            (true, Some(values)) => error.at(origin, format!("with {values}")),
            (false, None) => error.at(origin, "used here"),
            (false, Some(values)) => error.at(origin, format!("used here, with {values}")),
        }
    }

    fn line(&self, id: RequirementId) -> usize {
        self.sources.line(self[id].origin)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Sources;
    use crate::syntax::{self, Reading};

    #[test]
    fn a_requirement_is_cited_by_its_file_name_and_values() {
        let main = "[OUTPUT]\na[-1..0]\n[SYS_TRANS]\na[0] & # why\n# more\n  a[0]' # after\n\
                    steadyState: forall i in -1..0: a[i] -> exists j in i..0: a[j]'\n[INCLUDE]\nbus.slugs";
        let mut sources = Sources::default();
        let main = sources.add("specs/main.slugs", main.as_bytes()).unwrap();
        let link = syntax::slugs::references(main, &Default::default())[0].span;
        sources.add("specs/bus.slugs", b"[SYS_TRANS]\n!a[0]\n").unwrap();
        sources.link(link, 1);
        let tree = syntax::parse(&sources, &Reading::default(), &Default::default()).unwrap();
        let model = Model::new(&sources, tree, &Default::default()).unwrap();
        let all = model.requirements();
        let cited = |k: usize| [model.label(all[k]), model.place(all[k]), model.excerpt(all[k])];
        assert_eq!(cited(0), ["line_4", "line 4", "a[0] & a[0]'"]);
        assert_eq!(
            cited(1),
            [
                "steady_state_i_minus_1",
                "line 7, steadyState, i = -1",
                "a[-1] -> exists j in -1..0: a[j]'"
            ]
        );
        assert_eq!(cited(3), ["bus_slugs_line_2", "bus.slugs:2", "!a[0]"]);
        assert_eq!(model.places_with_files(&all), "main.slugs:4, 7, bus.slugs:2");
        assert_eq!(model.places_with_files(&all[2..3]), "main.slugs:7, steadyState, i = 0");
    }
}
