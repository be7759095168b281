//! `specc synth --shield`: writes the most permissive controller that stays winning.

use super::c_files::Header;
use super::session::Session;
use super::summary::Summary;
use crate::controller::Shield;
use crate::driver::files;
use crate::emit::controller::ShieldSource;
use crate::source::{Diagnostic, Result};
use specc_runtime::Verdict;
use specc_runtime::internal::report;
use std::path::Path;

/// What a shield can be written in.
pub enum Language {
    Rust,
    C(Option<Header>),
    Python,
}

/// Writes the shield to `output`. The `language` is absent if the user's format is another.
pub fn write(
    session: &Session,
    language: Option<Language>,
    output: Option<&Path>,
    stats: bool,
) -> Result<u8> {
    let language = language.ok_or_else(|| {
        Diagnostic::error("a shield is written only as Rust, C or Python")
            .help("pass `--format rust`, `c` or `python`, or end the name in .rs, .c, .h or .py")
    })?;
    let encoding = session.read_checked()?;
    let solver =
        session.engine().latched(&encoding, &encoding.model.requirements(), &session.budget)?;
    let mut summary = Summary::new(session, stats);
    let shield = Shield::new(&encoding, &solver, session.init, &session.options, &session.budget)?;
    session.watchdog.stop();
    let Some(shield) = shield else {
        summary.note("help: `specc explain` says why".to_owned());
        return Ok(summary.tell(Verdict::Unrealizable, report::status(Verdict::Unrealizable)));
    };
    session.budget.enter("writing");
    let source = ShieldSource::new(&encoding, &shield);
    let text = match language {
        Language::Rust => source.rust(),
        Language::Python => source.python(),
        Language::C(None) => source.c_alone(),
        Language::C(Some(header)) => source.c_source(header.save(&source.c_header())?),
    };
    summary.set("verified", false);
    summary.sizes([("nodes", shield.branches.len()), ("bytes", text.len())]);
    summary.note("The shield keeps the goals possible, and does not pursue them.".to_owned());
    let done = report::status(Verdict::Realizable);
    let status = match output {
        Some(path) => files::write(path, text.as_bytes()).map(|()| done)?,
        None => report::print(text, done),
    };
    Ok(if status == done { summary.tell(Verdict::Realizable, status) } else { status })
}
