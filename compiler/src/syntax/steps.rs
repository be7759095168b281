//! Bounds the work of expanding quantifiers, definitions and constants.

use crate::source::{Diagnostic, Meter, Span};

/// The most steps that the expansion of one language may take.
#[derive(Clone, Copy)]
pub struct StepLimit {
    pub steps: usize,
    /// How to make a specification fit.
    pub help: &'static str,
}

impl StepLimit {
    pub fn error(self, span: Span) -> Diagnostic {
        Diagnostic::error(format!("the expansion takes more than {} steps", self.steps))
            .at(span, "the limit is reached here")
            .help(self.help)
    }
}

/// The steps that an expansion has taken. They count towards its limit, and advance the meter.
#[derive(Clone)]
pub struct Steps {
    taken: usize,
    limit: StepLimit,
    pub meter: Meter,
}

impl Steps {
    pub fn new(limit: StepLimit, meter: &Meter) -> Steps {
        Steps { taken: 0, limit, meter: meter.clone() }
    }

    /// Counts steps where no error can be returned. The next [`Steps::spend`] reports the excess.
    pub fn count(&mut self, steps: usize) {
        self.taken = self.taken.saturating_add(steps);
        self.meter.advance(steps);
    }

    /// Counts the steps that the text at `span` is about to take.
    pub fn spend(&mut self, steps: usize, span: Span) -> Result<(), Diagnostic> {
        self.count(steps);
        if self.is_exhausted() { Err(self.limit.error(span)) } else { Ok(()) }
    }

    /// Whether the expansion must end, since it has passed its limit or the meter has stopped.
    pub fn is_exhausted(&self) -> bool {
        self.taken > self.limit.steps || self.meter.is_stopped()
    }
}
