//! Runs the passes: their settings, the route through them, the files around them, and the build
//! API.

mod choice;
pub mod embed;
pub mod files;
pub mod overwrite;
#[cfg(feature = "cli")]
pub mod probe;
pub mod route;
pub mod saved_tuning;
pub mod settings;
#[cfg(feature = "cli")]
mod split;
#[cfg(feature = "cli")]
pub mod synthesis;
#[cfg(all(test, feature = "cli"))]
mod tests;
#[cfg(feature = "cli")]
pub mod tune;
