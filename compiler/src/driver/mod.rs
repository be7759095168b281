//! Runs the passes: their settings, the route through them, and the engine behind every request.

mod choice;
pub mod embed;
#[cfg(feature = "cli")]
pub mod engine;
pub mod files;
pub mod generate;
pub mod overwrite;
mod reduce;
mod reductions;
pub mod route;
pub mod saved_tuning;
pub mod settings;
#[cfg(feature = "cli")]
pub mod synthesis;
#[cfg(test)]
mod tests;
#[cfg(feature = "cli")]
pub mod tune;
