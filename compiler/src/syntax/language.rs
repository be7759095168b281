//! The languages that specc reads, and how a text shows which it is in.

use super::characters::is_blank;
use super::{slugs, tlsf};
use crate::source::{Meter, SourceFile};

/// The language of a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Language {
    /// specc's own, which extends that of slugs
    Slugs,
    /// The Temporal Logic Synthesis Format of SYNTCOMP
    Tlsf,
    /// The language of the Spectra tools
    Spectra,
}

const SPECTRA_OPENINGS: [&str; 3] = ["import", "module", "spec"];
/// What a Spectra file starts with if it lacks its `module`.
const SPECTRA_DECLARATIONS: [&str; 6] = ["env", "sys", "asm", "gar", "assumption", "guarantee"];

impl Language {
    /// The language that the text of `file` shows, or else the one that its extension names.
    pub(crate) fn of(file: &SourceFile, meter: &Meter) -> Option<Language> {
        let named = match &file.extension()[..] {
            "slugs" | "slugsin" | "structuredslugs" => Some(Language::Slugs),
            "tlsf" => Some(Language::Tlsf),
            "spectra" => Some(Language::Spectra),
            _ => None,
        };
        let first = first_word(&file.text, meter);
        let shows = |language: &Language| match language {
            Language::Slugs => slugs::has_section(file, meter),
            Language::Tlsf => tlsf::has_block(file, meter),
            Language::Spectra => SPECTRA_OPENINGS.contains(&first),
        };
        // Slugs skips any text before its first section, so a header outweighs the first word.
        let candidates = [Language::Slugs, Language::Tlsf, Language::Spectra];
        let shown = named.into_iter().chain(candidates).find(shows);
        shown.or(named).or(SPECTRA_DECLARATIONS.contains(&first).then_some(Language::Spectra))
    }

    /// What messages call it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Language::Slugs => "specc's language",
            Language::Tlsf => "TLSF",
            Language::Spectra => "Spectra",
        }
    }
}

/// The word that `text` starts with, after the comments of Spectra.
fn first_word<'a>(mut text: &'a str, meter: &Meter) -> &'a str {
    while meter.advance(1) {
        text = text.trim_start_matches(is_blank);
        let end = match text.get(..2) {
            Some("//" | "--") => "\n",
            Some("/*") => "*/",
            _ => {
                return text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("");
            }
        };
        text = text[2..].split_once(end).map_or("", |(_, rest)| rest);
    }
    ""
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Sources;

    #[test]
    fn the_content_tells_the_language_and_else_the_extension() {
        use Language::{Slugs, Spectra, Tlsf};
        let cases = [
            ("a", "// a\n/* b /* c */ d */ INFO{", Some(Tlsf)),
            ("a", "-- a\nmodule Lift", Some(Spectra)),
            ("a", "import \"a.spectra\"", Some(Spectra)),
            ("a", "env boolean x;", Some(Spectra)),
            ("a", "INFO about a lift\n[ input ] # of slugs\nx", Some(Slugs)),
            ("a", "module of a lift\n[SYS TRANS]", Some(Slugs)),
            ("a", "INFORMATION", None),
            ("a", "/* INFO", None),
            ("a", "", None),
            ("a.TLSF", "# a heading\nINFO {", Some(Tlsf)),
            ("a.tlsf", "[INPUT]", Some(Slugs)),
            ("a.slugs", "env inputs", Some(Slugs)),
            ("a.slugs", "INFO {", Some(Tlsf)),
            ("a.spectra", "modul Lift", Some(Spectra)),
            ("a.spectra", "module Lift /*\n[INPUT]\n*/", Some(Spectra)),
        ];
        for (name, text, language) in cases {
            let mut sources = Sources::default();
            let file = sources.add(name, text.as_bytes()).unwrap();
            assert_eq!(Language::of(file, &Meter::default()), language, "{name}: {text}");
        }
    }
}
