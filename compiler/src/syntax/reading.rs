//! What every language's reader is told, and the choice among them.

use super::{Language, Signals, Tree, slugs, spectra, spot, tlsf};
use crate::source::text::{did_you_mean, quote};
use crate::source::{Diagnostic, Failure, Meter, SourceFile, Sources, Span};
use specc_runtime::internal::{Budget, Timing};

/// The choices that give a text its meaning.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// Overrules what the text looks like.
    pub language: Option<Language>,
    /// With these, the text is a bare formula and in none of the languages.
    pub signals: Option<Signals>,
    /// Overrules what the text says.
    pub timing: Option<Timing>,
    /// Whether a controller is for the formula as written, whatever TLSF's `TARGET` says.
    pub ignores_target: bool,
    /// Names with the values that `--set` gave them. Of two for one name, the later counts.
    pub values: Vec<(String, String)>,
}

impl Reading {
    /// The value that was set for the integer constant `name`, which is declared at `span`.
    pub fn integer(&self, name: &str, span: Span) -> Result<Option<i64>, Diagnostic> {
        let Some((_, value)) = self.values.iter().rfind(|(other, _)| other == name) else {
            return Ok(None);
        };
        value.parse().map(Some).map_err(|_| {
            Diagnostic::error(format!("cannot set `{}` to `{}`", quote(name), quote(value)))
                .at(span, "declared here")
                .help("a constant takes a whole number of at most 64 bits")
        })
    }

    /// An error for each value that was set for none of the `known` names.
    pub fn unknown_values(&self, known: &[&str], meter: &Meter) -> Vec<Diagnostic> {
        let is_unknown = |(name, _): &&(String, String)| !meter.watch(known).any(|it| it == name);
        let mut errors = Vec::new();
        for (name, _) in self.values.iter().filter(is_unknown) {
            let help =
                did_you_mean(name, meter.watch(known).copied()).unwrap_or_else(|| match known {
                    [] => "it declares nothing that can be set".to_owned(),
                    _ => format!("it has {}", quote(&known.join(", "))),
                });
            let message = format!("cannot set `{}`: no such constant or parameter", quote(name));
            errors.push(Diagnostic::error(message).help(help));
        }
        errors
    }

    /// The language of all `sources`, which the main file decides.
    pub fn language_of(&self, sources: &Sources, meter: &Meter) -> Language {
        self.stated_language(sources.main(), meter).unwrap_or(Language::Slugs)
    }

    /// The language that was asked for, or else the one that `file` shows.
    fn stated_language(&self, file: &SourceFile, meter: &Meter) -> Option<Language> {
        self.language.or_else(|| Language::of(file, meter))
    }
}

/// A file that another includes or imports.
pub struct Reference {
    /// Relative to the folder of the file that names it.
    pub path: String,
    pub span: Span,
}

/// The files that `file` names. They must be loaded before [`parse`].
pub fn references(file: &SourceFile, language: Language, meter: &Meter) -> Vec<Reference> {
    match language {
        Language::Slugs => slugs::references(file, meter),
        Language::Spectra => spectra::references(file, meter),
        Language::Tlsf => Vec::new(),
    }
}

/// Fails only if `budget` runs out. The faults of the text are among the errors of the tree.
pub fn parse(sources: &Sources, reading: &Reading, budget: &Budget) -> Result<Tree, Failure> {
    parse_metered(sources, reading, &Meter::new(budget))
}

pub(super) fn parse_metered(
    sources: &Sources,
    reading: &Reading,
    meter: &Meter,
) -> Result<Tree, Failure> {
    let main = sources.main();
    let stated = reading.stated_language(main, meter);
    let language = stated.unwrap_or(Language::Slugs);
    let mut tree = match (&reading.signals, language) {
        (Some(signals), _) => spot::parse(main, signals, reading, meter),
        (None, Language::Slugs) => slugs::parse(sources, reading, meter),
        (None, Language::Tlsf) => tlsf::parse(main, reading, meter),
        (None, Language::Spectra) => spectra::parse(sources, reading, meter),
    };
    if !tree.errors.is_empty()
        && let Some(cause) = mistaken_kind(main, reading, stated, meter)
    {
        tree.errors = vec![cause];
    }
    tree.timing = reading.timing.unwrap_or(tree.timing);
    tree.fixes_start = reading.signals.is_some() || language == Language::Tlsf;
    meter.finish(tree)
}

/// The error, if `file` was refused because it is a bare formula and was not read as one, or the
/// other way round.
fn mistaken_kind(
    file: &SourceFile,
    reading: &Reading,
    language: Option<Language>,
    meter: &Meter,
) -> Option<Diagnostic> {
    let name = &file.name;
    match (&reading.signals, language) {
        (Some(_), Some(language)) if !spot::is_formula(file, meter) => {
            let message = format!("`{name}` is in {}, and no bare formula", language.name());
            let help = "it declares its own signals: leave out `--ins`, `--outs` and `--part-file`";
            Some(Diagnostic::error(message).help(help))
        }
        (None, None) if file.extension() == "ltl" || spot::is_formula(file, meter) => {
            let message =
                format!("`{name}` is a bare formula, and nothing says what its inputs are");
            let help =
                "name them with `--ins`, its outputs with `--outs`, or both with `--part-file`";
            Some(Diagnostic::error(message).help(help))
        }
        _ => None,
    }
}
