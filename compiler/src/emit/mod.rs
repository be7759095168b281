//! Writes what the passes have made, for people and other tools. Nothing here solves or does I/O.
//! Each folder imports only those above it.

#[cfg(feature = "library")]
pub mod json;

pub mod records;

pub mod solver;

#[cfg(feature = "library")]
pub mod controller;

#[cfg(feature = "library")]
pub mod drawing;

#[cfg(feature = "library")]
pub mod mealy;
