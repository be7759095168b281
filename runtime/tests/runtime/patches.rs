//! Sources that differ from CUDD 2.5.1 where a patch applies fail the build.

#[path = "../../build/patches.rs"]
mod build_script;

use build_script::{Files, apply};

#[test]
fn a_patch_that_matches_too_seldom_or_too_often_is_refused() {
    for matches in [0, 9] {
        let text = "extern Handler MMoutOfMemory;\n";
        let mut files = Files::from([("cuddCache.c", text.repeat(matches))]);
        let error = apply(&mut files).unwrap_err();
        assert!(error.contains(&format!("`MMoutOfMemory;` {matches} times, not 1")), "{error}");
    }
}
