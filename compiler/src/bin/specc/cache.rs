//! `specc cache`: finds or empties the cache of `specc run`.

use crate::failure::Answer;
use clap::Subcommand;
use specc::Cache;
use specc_runtime::internal::report;

#[derive(Subcommand)]
pub enum Action {
    /// Print the cache's folder, which SPECC_CACHE_DIR overrides
    Dir,
    /// Remove all that the cache holds
    Clean,
}

pub fn main(action: &Action) -> u8 {
    let outcome = Cache::locate().and_then(|cache| match action {
        Action::Dir => Ok(report::print(format!("{}\n", cache.folder().display()), 0)),
        Action::Clean => cache.clean().map(|()| 0),
    });
    outcome.unwrap_or_else(|error| Answer::Other.fail(&error, None))
}
