//! Runs the passes: their settings, the route through them, the engine behind every request, and
//! the files that they read and write.

mod choice;
pub mod files;
pub mod generate;
pub mod overwrite;
mod reduce;
mod reductions;
pub mod route;
pub mod saved_tuning;
pub mod settings;
#[cfg(test)]
mod tests;

#[cfg(feature = "library")]
pub mod engine;
#[cfg(feature = "library")]
pub mod folder;
#[cfg(feature = "library")]
pub mod solver_cache;
#[cfg(feature = "library")]
pub mod synthesis;
#[cfg(feature = "library")]
mod toolchain;
#[cfg(feature = "library")]
pub mod trace_file;
#[cfg(feature = "library")]
pub mod tune;
#[cfg(feature = "library")]
pub mod workspace;
