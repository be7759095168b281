//! Why a solve ended without a verdict, or a controller without an answer.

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
    /// The value of the parameter with this name is outside its declared range, or the `state`
    /// to take over from is.
    OutOfRange(&'static str),
    /// [`Init::Robotics`](crate::Init::Robotics) was asked of a solver for TLSF or for a bare
    /// formula.
    FixedStart,
    /// The answer needs a game that was too large to generate, and no easier game gives it.
    TooLarge,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Error::Timeout => "the time limit was reached",
            Error::OutOfMemory => "the memory limit was reached",
            Error::Cancelled => "the solve was cancelled",
            Error::TooLarge => "the answer needs the whole game, which was too large to generate",
            Error::FixedStart => {
                "TLSF and bare formulas fix how play starts, so the robotics start does not apply"
            }
            Error::OutOfRange(name) => return write!(f, "`{name}` is out of range"),
        })
    }
}

impl std::error::Error for Error {}

/// The values given to a controller are ones that the specification rules out. The controller is
/// unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BrokenAssumption {
    /// An integer is outside its declared range.
    Range,
    /// The first values break an initial condition, or the controller cannot win from them.
    Initial,
    /// The step breaks a line of `[ENV_TRANS]`.
    Step,
}

impl fmt::Display for BrokenAssumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            BrokenAssumption::Range => "a value is out of its range",
            BrokenAssumption::Initial => "the controller cannot start from these values",
            BrokenAssumption::Step => "the inputs break a line of [ENV_TRANS]",
        })
    }
}

impl std::error::Error for BrokenAssumption {}
