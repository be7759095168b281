//! Why a solve ended without a verdict.

use std::fmt;

/// The result of anything that a limit can interrupt.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a solve ended without a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The time limit passed.
    Timeout,
    /// The memory limit was reached, or the system refused more memory.
    OutOfMemory,
    /// [`Cancel::cancel`](crate::Cancel::cancel) was called.
    Cancelled,
    /// The strategy needs more memory states than a controller may have.
    StrategyTooLarge,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Error::Timeout => "the time limit was reached",
            Error::OutOfMemory => "the memory limit was reached",
            Error::Cancelled => "the solve was cancelled",
            Error::StrategyTooLarge => "the strategy needs too many memory states",
        })
    }
}

impl std::error::Error for Error {}
