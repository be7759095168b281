//! The most permissive controller that stays winning.

use super::{Destination, Format, Written};
use crate::api::{Options, Result, Spec};
use crate::circuit::Encoding;
use crate::controller;
use crate::emit::controller::ShieldSource;
use std::sync::Arc;

/// Corrects an agent's outputs only where they would lose. It keeps the goals possible, and does
/// not pursue them.
pub struct Shield {
    encoding: Arc<Encoding>,
    options: Options,
    shield: controller::Shield,
}

impl Spec {
    /// The shield, unless the specification is unrealizable.
    pub fn shield(&self, options: &Options) -> Result<Option<Shield>> {
        options.run(&self.sources, |job| {
            let (encoding, Options { init, limits, .. }) = (self.game(job)?.clone(), options);
            let solver =
                job.engine().latched(&encoding, &encoding.model.requirements(), job.budget)?;
            let shield = controller::Shield::new(&encoding, &solver, *init, limits, job.budget)?;
            Ok(shield.map(|shield| Shield { encoding, options: options.clone(), shield }))
        })
    }
}

impl Shield {
    /// Like [`Controller::write`](super::Controller::write), but only as Rust, C or Python.
    pub fn write(&self, destination: impl Into<Destination>) -> Result<Written> {
        let destination = destination.into();
        destination.format().check_for_shield()?;
        self.options.run(&self.encoding.model.sources, |job| {
            job.budget.enter("writing");
            let code = ShieldSource::new(&self.encoding, &self.shield);
            let text = match destination.format() {
                Format::Rust => code.rust(),
                Format::Python => code.python(),
                _ => destination.c_text(
                    || code.c_alone(),
                    || code.c_header(),
                    |name| code.c_source(name),
                )?,
            };
            destination.save(text, &[("nodes", self.shield.branches.len())])
        })
    }
}
