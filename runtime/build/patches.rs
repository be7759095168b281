//! Edits to the build's own copy of CUDD 2.5.1. Each says how often it matches, and any other
//! number fails the build.

use std::collections::BTreeMap;

/// The text of each file, by its name.
pub type Files = BTreeMap<&'static str, String>;

/// Globals that become thread-local. Left shared, they corrupt managers that run on different
/// threads. Each entry has a file, a number of declarations, and the text that ends them.
const GLOBALS: &[(&str, usize, &str)] = &[
    ("cuddCache.c", 1, "MMoutOfMemory;"),
    ("cuddInit.c", 1, "MMoutOfMemory;"),
    ("cuddLCache.c", 3, "MMoutOfMemory;"),
    ("cuddLevelQ.c", 1, "MMoutOfMemory;"),
    ("cuddRef.c", 1, "(*MMoutOfMemory)(long);"),
    ("cuddReorder.c", 1, "*entry;"),
    ("cuddReorder.c", 1, "ddTotalNumberSwapping;"),
    ("cuddReorder.c", 2, "MMoutOfMemory;"),
    ("cuddTable.c", 4, "MMoutOfMemory;"),
    ("cuddUtil.c", 1, "*background, *zero;"),
    ("cuddZddReord.c", 1, "MMoutOfMemory;"),
    ("util.h", 1, "(*MMoutOfMemory) (long);"),
];

/// The fields that `additions.h`, `memory.c` and `sifting.c` keep in a manager.
const FIELDS: &str = "
    DdNode sentinel;
    int stepsUntilLimits;
    DdNode *newest;
    struct Slab *slabs;
    void *freeBlocks[32];
    size_t futileSifting;";

/// A file, a number of matches, the text that matches, and what replaces it.
const REPLACEMENTS: &[(&str, usize, &str, &str)] = &[
    ("cuddInt.h", 1, "    DdNode sentinel;", FIELDS),
    ("cuddInt.h", 1, "#endif /* _CUDDINT */", "#include \"additions.h\"\n#endif"),
    ("cuddTable.c", 1, "ALLOC(DdManager,1)", "calloc(1, sizeof(DdManager))"),
    // Pairs of variables are sifted by forecast.
    ("cuddReorder.c", 2, "cuddTreeSifting(table,heuristic)", "specc_sift(table)"),
    // Nodes, and the buckets that a table grows into, come from the manager's slabs.
    ("cuddTable.c", 2, "ALLOC(DdNode,DD_MEM_CHUNK + 1)", "specc_new_chunk(unique)"),
    ("cuddReorder.c", 1, "ALLOC(DdNode,DD_MEM_CHUNK + 1)", "specc_new_chunk(table)"),
    ("cuddReorder.c", 1, "ALLOC(DdNode, DD_MEM_CHUNK + 1)", "specc_new_chunk(table)"),
    ("cuddTable.c", 4, "ALLOC(DdNodePtr, slots)", "specc_new_buckets(unique, slots)"),
    ("cuddTable.c", 4, "FREE(oldnodelist)", "specc_free_buckets(unique, oldnodelist, oldslots)"),
    ("cuddReorder.c", 1, "ALLOC(DdNodePtr, newxslots)", "specc_new_buckets(table, newxslots)"),
    ("cuddReorder.c", 1, "FREE(xlist)", "specc_free_buckets(table, xlist, xslots)"),
    (
        "cuddTable.c",
        1,
        "FREE(unique->subtables[i].nodelist)",
        "specc_free_buckets(unique, unique->subtables[i].nodelist, unique->subtables[i].slots)",
    ),
    ("cuddTable.c", 1, "FREE(memlist);", ""),
    ("cuddTable.c", 1, "FREE(unique->acache);", "FREE(unique->acache); specc_free_slabs(unique);"),
    // Each link of a collision chain is a miss in the processor's cache.
    ("cuddInt.h", 1, "DD_MAX_SUBTABLE_DENSITY 4", "DD_MAX_SUBTABLE_DENSITY 2"),
    // So chains are not kept sorted: a node goes in front, and is searched for only if it may
    // exist. CUDD's other searches belong to functions that the runtime never calls.
    ("cuddTable.c", 4, "while (T < cuddT(looking", "while (0 && T < cuddT(looking"),
    ("cuddTable.c", 4, "while (T == cuddT(looking", "while (0 && T == cuddT(looking"),
    (
        "cuddTable.c",
        1,
        "if (T == cuddT(looking) && E == cuddE(looking)) {",
        "if (may_exist(unique, T, E)
            && (looking = search_chain(unique, looking, T, E)) != &unique->sentinel) {",
    ),
    (
        "cuddTable.c",
        2,
        "looking->index = index;",
        "looking->index = index; unique->newest = looking;",
    ),
    (
        "cuddReorder.c",
        1,
        "ddTotalNumberSwapping++;",
        "ddTotalNumberSwapping++; table->newest = NULL;",
    ),
    ("cuddReorder.c", 2, "while (f1 ", "while (0 && f1 "),
    ("cuddReorder.c", 2, "while (f11 ", "while (0 && f11 "),
    ("cuddReorder.c", 2, "while (f10 ", "while (0 && f10 "),
    ("cuddReorder.c", 2, "while (newf1 ", "while (0 && newf1 "),
    (
        "cuddReorder.c",
        3,
        "newf1 = *previousP;",
        "newf1 = search_chain(table, *previousP, f11, f01);",
    ),
    (
        "cuddReorder.c",
        3,
        "newf0 = *previousP;",
        "newf0 = search_chain(table, *previousP, f10, f00);",
    ),
    // Misses that overlap cost little more than one.
    (
        "cuddTable.c",
        1,
        "while (node != sentinel) {\n\t\tnext = node->next;\n\t\tif (node->ref",
        "prefetch_chains(nodelist, j, slots);
        while (node != sentinel) { next = node->next; if (node->ref",
    ),
    (
        "cuddTable.c",
        1,
        "evenP = &(nodelist[j<<1]);",
        "prefetch_chains(oldnodelist, j, oldslots); evenP = &(nodelist[j<<1]);",
    ),
    (
        "cuddReorder.c",
        1,
        "previousP = &(xlist[i]);",
        "prefetch_chains(xlist, i, xslots); previousP = &(xlist[i]);",
    ),
    ("cuddReorder.c", 2, "f = xlist[i];", "prefetch_chains(xlist, i, xslots); f = xlist[i];"),
    (
        "cuddReorder.c",
        1,
        "previousP = &(ylist[i]);",
        "prefetch_chains(ylist, i, yslots); previousP = &(ylist[i]);",
    ),
    (
        "cuddBddIte.c",
        1,
        "t = cuddBddAndRecur(manager, fv, gv);",
        "prefetch_and(manager, fv, gv); prefetch_and(manager, fnv, gnv);
        t = cuddBddAndRecur(manager, fv, gv);",
    ),
    (
        "cuddAndAbs.c",
        1,
        "if (topcube == top) {",
        "DdNode *rest = topcube == top ? cuddT(cube) : cube;
        prefetch_and_exists(manager, ft, gt, rest); prefetch_and_exists(manager, fe, ge, rest);
        if (topcube == top) {",
    ),
    // A larger computed table takes half of all the memory, and saves no time.
    ("cuddInt.h", 1, "DD_MAX_CACHE_TO_SLOTS_RATIO 4", "DD_MAX_CACHE_TO_SLOTS_RATIO 2"),
    // CUDD grows its tables rather than collect, until they are mostly garbage and no longer fit
    // that cache. A few generations of dead nodes are enough for one iteration to revive the last
    // one's.
    (
        "cuddTable.c",
        2,
        "((unique->dead > unique->minDead) ||",
        "((unique->dead > unique->minDead)
            || (unique->dead > 30000 && unique->dead / 12 > unique->keys - unique->dead) ||",
    ),
    // After sifting, CUDD would sift again at twice the nodes that are left, however few those are.
    ("cuddReorder.c", 1, "table->reorderings < 20 || nextDyn", "nextDyn"),
    ("cuddReorder.c", 1, "table->nextDyn += 20;", "table->nextDyn += table->nextDyn / 4;"),
    // An interrupted comparison must not be remembered as false.
    (
        "cuddBddIte.c",
        1,
        "cuddCacheInsert2(dd,(DD_CTFP)Cudd_bddLeq",
        "HEED_LIMITS(dd);\n    cuddCacheInsert2(dd,(DD_CTFP)Cudd_bddLeq",
    ),
    // The queue of delayed releases. Clearing one of CUDD's size would be most of a small job.
    ("cuddTable.c", 1, "1 << cuddComputeFloorLog2(unique->looseUpTo >> 2)", "256"),
    // CUDD gives that queue up if it may sift, since what waits there would count as alive. Then
    // each step releases the nodes that the next one revives.
    ("cuddAPI.c", 1, "unique->deathRowDepth = 1;", "return;"),
    (
        "cuddTable.c",
        1,
        "unique->keys - (unique->dead & unique->countDead) >= unique->nextDyn &&",
        "is_due_for_sifting(unique) &&",
    ),
    // An embedded solver never prints, not even when memory runs out.
    (
        "util.h",
        1,
        "#include <ctype.h>",
        "#include <ctype.h>\n#undef fprintf\n#define fprintf(...) 0",
    ),
];

/// Makes every edit in `files`.
pub fn apply(files: &mut Files) -> Result<(), String> {
    for &(name, expected, ending) in GLOBALS {
        edit(files, name, expected, ending, |text| make_thread_local(text, ending))?;
    }
    for &(name, expected, old, new) in REPLACEMENTS {
        edit(files, name, expected, old, |text| {
            (text.replace(old, new), text.matches(old).count())
        })?;
    }
    Ok(())
}

/// Changes the file `name` by `patch`, which also tells how often it found `pattern`.
fn edit(
    files: &mut Files,
    name: &str,
    expected: usize,
    pattern: &str,
    patch: impl FnOnce(&str) -> (String, usize),
) -> Result<(), String> {
    let text = files.get_mut(name).ok_or_else(|| format!("{name} is patched but not compiled"))?;
    let (patched, found) = patch(text);
    if found != expected {
        return Err(format!(
            "{name} has `{pattern}` {found} times, not {expected}: \
             these are not the sources of CUDD 2.5.1"
        ));
    }
    *text = patched;
    Ok(())
}

/// Marks the declarations that end in `ending`, and counts them.
fn make_thread_local(text: &str, ending: &str) -> (String, usize) {
    let mut found = 0;
    let mut patched = String::new();
    for line in text.lines() {
        let first_word = line.split_whitespace().next().unwrap_or_default();
        if line.trim_end().ends_with(ending) && ["static", "extern", "int"].contains(&first_word) {
            found += 1;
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
    (patched, found)
}
