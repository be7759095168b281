//! A file missing from `SOURCES` would be missing from every generated crate.

use specc_runtime::internal::SOURCES;
use std::path::Path;

#[test]
fn every_source_file_is_listed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut pending = vec![root.join("src"), root.join("build")];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let entries = SOURCES.iter().filter(|(name, _)| root.join(name) == path);
            assert_eq!(entries.count(), 1, "src/sources.rs must list {} once", path.display());
        }
    }
}
