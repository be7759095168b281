//! Tests of single passes that need the whole pipeline to make their input.

mod chain;
mod monitors;
mod mutations;
mod operators;
mod order;
mod sharing;
mod verify;
mod words;

use super::route::Translation;
use super::settings::Settings;
use crate::circuit::Encoding;
use crate::model::{Binding, RequirementId};
use crate::source::{Result, Sources};
use specc_runtime::Options;
use specc_runtime::internal::{Budget, supervise};

fn read(sources: &Sources, budget: &Budget) -> Result<Encoding> {
    let mut model = super::route::model(sources, &Default::default(), budget)?;
    model.parameters.bind(&[], Binding::Constants)?;
    Encoding::new(model, budget)
}

fn on_deep_stack<T: Send>(job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    supervise(&Options::new(), &Budget::default(), job)?
}

/// The objective of `requirements` with all its states in latches.
fn monitored<'a>(
    encoding: &'a Encoding,
    requirements: &[RequirementId],
    budget: &Budget,
) -> Result<Translation<'a>> {
    Translation::new(encoding, requirements, &Settings::default().with_latches(), budget)
}
