//! Edits to the build's own copy of CUDD 2.5.1. One that no longer matches fails the build.

use crate::Result;

/// Globals that the runtime reaches. Left shared, they corrupt managers that run on different
/// threads.
const GLOBALS: &[(&str, &str)] = &[
    ("cuddAnneal.c", "ddTotalNumberSwapping;"),
    ("cuddCache.c", "MMoutOfMemory;"),
    ("cuddGroup.c", "*entry;"),
    ("cuddGroup.c", "ddTotalNumberSwapping;"),
    ("cuddGroup.c", "originalSize;"),
    ("cuddInit.c", "MMoutOfMemory;"),
    ("cuddLCache.c", "MMoutOfMemory;"),
    ("cuddLevelQ.c", "MMoutOfMemory;"),
    ("cuddLinear.c", "*entry;"),
    ("cuddLinear.c", "ddTotalNumberSwapping;"),
    ("cuddRef.c", "(*MMoutOfMemory)(long);"),
    ("cuddReorder.c", "*entry;"),
    ("cuddReorder.c", "ddTotalNumberSwapping;"),
    ("cuddReorder.c", "MMoutOfMemory;"),
    ("cuddSymmetry.c", "*entry;"),
    ("cuddSymmetry.c", "ddTotalNumberSwapping;"),
    ("cuddTable.c", "MMoutOfMemory;"),
    ("cuddUtil.c", "*background, *zero;"),
    ("cuddWindow.c", "ddTotalNumberSwapping;"),
    ("cuddZddReord.c", "MMoutOfMemory;"),
    ("util.h", "(*MMoutOfMemory) (long);"),
];

/// Asks for the limits every 16,384 recursive steps, which is a few milliseconds, and at every step
/// once one has struck. The recursion then unwinds as it does when memory runs out.
const HEEDING: &str = "\
#define HEED_LIMITS(dd) \\
    if (--(dd)->stepsUntilLimits < 0) { \\
        (dd)->stepsUntilLimits = 0; \\
        if (IS_STOPPED(dd)) return 0; \\
        (dd)->stepsUntilLimits = 16384; \\
    }
#define DD_MEM_CHUNK";

/// A file, a piece of its text, and what replaces it.
const REPLACEMENTS: &[(&str, &str, &str)] = &[
    // Sifting by groups must heed the runtime's limits too, and one group can take seconds. Between
    // two moves the order is sound, though it may be poor.
    (
        "cuddInt.h",
        "#define DD_MEM_CHUNK",
        "#define IS_STOPPED(dd) \
            ((dd)->terminationCallback && (dd)->terminationCallback((dd)->tcbArg))\n\
         #define DD_MEM_CHUNK",
    ),
    ("cuddGroup.c", ">= table->siftMaxSwap", ">= table->siftMaxSwap || IS_STOPPED(table)"),
    ("cuddGroup.c", "L <= limitSize)", "L <= limitSize && !IS_STOPPED(table))"),
    ("cuddGroup.c", "R < limitSize)", "R < limitSize && !IS_STOPPED(table))"),
    (
        "cuddGroup.c",
        "(move->size == size) return",
        "(move->size == size || IS_STOPPED(table)) return",
    ),
    // Nodes come from the slabs of `support.c`.
    (
        "cuddInt.h",
        "#define DD_MEM_CHUNK",
        "void *specc_new_chunk(void);\nvoid specc_free_chunk(void *);\n#define DD_MEM_CHUNK",
    ),
    ("cuddTable.c", "ALLOC(DdNode,DD_MEM_CHUNK + 1)", "specc_new_chunk()"),
    ("cuddTable.c", "FREE(memlist)", "specc_free_chunk(memlist)"),
    ("cuddReorder.c", "ALLOC(DdNode,DD_MEM_CHUNK + 1)", "specc_new_chunk()"),
    ("cuddReorder.c", "ALLOC(DdNode, DD_MEM_CHUNK + 1)", "specc_new_chunk()"),
    // Each link of a collision chain is a miss in the processor's cache.
    ("cuddInt.h", "DD_MAX_SUBTABLE_DENSITY 4", "DD_MAX_SUBTABLE_DENSITY 2"),
    // CUDD grows its tables rather than collect, until they are mostly garbage and no longer fit that
    // cache. A few generations of dead nodes are enough for one iteration to revive the last one's.
    (
        "cuddTable.c",
        "((unique->dead > unique->minDead) ||",
        "((unique->dead > unique->minDead)
            || (unique->dead > 30000 && unique->dead / 12 > unique->keys - unique->dead) ||",
    ),
    // After sifting, CUDD would sift again at twice the nodes that are left, however few those are.
    ("cuddReorder.c", "table->reorderings < 20 || nextDyn", "nextDyn"),
    ("cuddReorder.c", "table->nextDyn += 20;", "table->nextDyn += table->nextDyn / 4;"),
    // CUDD heeds the limits only when it makes a node, which an operation need never do.
    ("cuddInt.h", "#define DD_MEM_CHUNK", HEEDING),
    ("cuddAndAbs.c", "statLine(manager);", "HEED_LIMITS(manager);"),
    ("cuddBddAbs.c", "statLine(manager);", "HEED_LIMITS(manager);"),
    ("cuddBddIte.c", "statLine(manager);", "HEED_LIMITS(manager);"),
    ("cuddBddIte.c", "statLine(dd);", "HEED_LIMITS(dd);"),
    // An interrupted comparison must not be remembered as false.
    (
        "cuddBddIte.c",
        "cuddCacheInsert2(dd,(DD_CTFP)Cudd_bddLeq",
        "HEED_LIMITS(dd);\n    cuddCacheInsert2(dd,(DD_CTFP)Cudd_bddLeq",
    ),
    ("cuddCompose.c", "statLine(manager);", "HEED_LIMITS(manager);"),
    ("cuddGenCof.c", "statLine(dd);", "HEED_LIMITS(dd);"),
    ("cuddInt.h", "    DdNode sentinel;", "    DdNode sentinel;\n    int stepsUntilLimits;"),
    (
        "cuddTable.c",
        "unique->gcEnabled = 1;",
        "unique->gcEnabled = 1;\n    unique->stepsUntilLimits = 0;",
    ),
    // The queue of delayed releases. Clearing one of CUDD's size would be most of a small job.
    ("cuddTable.c", "1 << cuddComputeFloorLog2(unique->looseUpTo >> 2)", "256"),
    // An embedded solver never prints, not even when memory runs out.
    ("util.h", "#include <ctype.h>", "#include <ctype.h>\n#undef fprintf\n#define fprintf(...) 0"),
];

/// The text of the file `name` with all its patches.
pub fn apply(name: &str, mut text: String) -> Result<String> {
    for (_, global) in GLOBALS.iter().filter(|(file, _)| *file == name) {
        text = make_thread_local(&text, global).ok_or_else(|| mismatch(name, global))?;
    }
    for (_, old, new) in REPLACEMENTS.iter().filter(|(file, ..)| *file == name) {
        if !text.contains(old) {
            return Err(mismatch(name, old).into());
        }
        text = text.replace(old, new);
    }
    Ok(text)
}

fn mismatch(name: &str, expected: &str) -> String {
    format!("{name} lacks `{expected}`: these are not the sources of CUDD 2.5.1")
}

/// Marks every declaration that ends in `global`, or returns `None` if there is none.
fn make_thread_local(text: &str, global: &str) -> Option<String> {
    let mut found = false;
    let mut patched = String::new();
    for line in text.lines() {
        let first_word = line.split_whitespace().next().unwrap_or_default();
        if line.trim_end().ends_with(global) && ["static", "extern", "int"].contains(&first_word) {
            found = true;
            let marked = match first_word {
                "int" => "_Thread_local int".to_owned(),
                storage => format!("{storage} _Thread_local"),
            };
            patched += &line.replacen(first_word, &marked, 1);
        } else {
            patched += line;
        }
        patched.push('\n');
    }
    found.then_some(patched)
}
