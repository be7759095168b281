//! What several commands share.

pub mod c_files;
pub mod folder;
pub mod json;
pub mod prompt;
pub mod session;
pub mod shield;
pub mod solver_cache;
pub mod summary;
pub mod toolchain;
pub mod trace_file;
pub mod tuning;
pub mod watchdog;
pub mod workspace;
