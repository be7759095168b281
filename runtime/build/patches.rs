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

/// The fields that `additions.h`, `memory.c` and `sifting.c` keep in a manager.
const FIELDS: &str = "
    DdNode sentinel;
    int stepsUntilLimits;
    DdNode *newest;
    struct Slab *slabs;
    void *freeBlocks[32];
    size_t futileSifting;";

/// A file, a piece of its text, and what replaces it.
const REPLACEMENTS: &[(&str, &str, &str)] = &[
    ("cuddInt.h", "    DdNode sentinel;", FIELDS),
    ("cuddInt.h", "#endif /* _CUDDINT */", "#include \"additions.h\"\n#endif"),
    ("cuddTable.c", "ALLOC(DdManager,1)", "calloc(1, sizeof(DdManager))"),
    // Pairs of variables are sifted by forecast.
    ("cuddReorder.c", "cuddTreeSifting(table,heuristic)", "specc_sift(table)"),
    // Nodes, and the buckets that a table grows into, come from the manager's slabs.
    ("cuddTable.c", "ALLOC(DdNode,DD_MEM_CHUNK + 1)", "specc_new_chunk(unique)"),
    ("cuddReorder.c", "ALLOC(DdNode,DD_MEM_CHUNK + 1)", "specc_new_chunk(table)"),
    ("cuddReorder.c", "ALLOC(DdNode, DD_MEM_CHUNK + 1)", "specc_new_chunk(table)"),
    ("cuddTable.c", "ALLOC(DdNodePtr, slots)", "specc_new_buckets(unique, slots)"),
    ("cuddTable.c", "FREE(oldnodelist)", "specc_free_buckets(unique, oldnodelist, oldslots)"),
    ("cuddReorder.c", "ALLOC(DdNodePtr, newxslots)", "specc_new_buckets(table, newxslots)"),
    ("cuddReorder.c", "FREE(xlist)", "specc_free_buckets(table, xlist, xslots)"),
    (
        "cuddTable.c",
        "FREE(unique->subtables[i].nodelist)",
        "specc_free_buckets(unique, unique->subtables[i].nodelist, unique->subtables[i].slots)",
    ),
    ("cuddTable.c", "FREE(memlist);", ""),
    ("cuddTable.c", "FREE(unique->acache);", "FREE(unique->acache); specc_free_slabs(unique);"),
    // Each link of a collision chain is a miss in the processor's cache.
    ("cuddInt.h", "DD_MAX_SUBTABLE_DENSITY 4", "DD_MAX_SUBTABLE_DENSITY 2"),
    // So chains are not kept sorted: a node goes in front, and is searched for only if it may
    // exist. CUDD's other searches belong to functions that the runtime never calls.
    ("cuddTable.c", "while (T < cuddT(looking", "while (0 && T < cuddT(looking"),
    ("cuddTable.c", "while (T == cuddT(looking", "while (0 && T == cuddT(looking"),
    (
        "cuddTable.c",
        "if (T == cuddT(looking) && E == cuddE(looking)) {",
        "if (may_exist(unique, T, E)
            && (looking = search_chain(unique, looking, T, E)) != &unique->sentinel) {",
    ),
    ("cuddTable.c", "looking->index = index;", "looking->index = index; unique->newest = looking;"),
    ("cuddReorder.c", "ddTotalNumberSwapping++;", "ddTotalNumberSwapping++; table->newest = NULL;"),
    ("cuddReorder.c", "while (f1 ", "while (0 && f1 "),
    ("cuddReorder.c", "while (f11 ", "while (0 && f11 "),
    ("cuddReorder.c", "while (f10 ", "while (0 && f10 "),
    ("cuddReorder.c", "while (newf1 ", "while (0 && newf1 "),
    ("cuddReorder.c", "newf1 = *previousP;", "newf1 = search_chain(table, *previousP, f11, f01);"),
    ("cuddReorder.c", "newf0 = *previousP;", "newf0 = search_chain(table, *previousP, f10, f00);"),
    // Misses that overlap cost little more than one.
    (
        "cuddTable.c",
        "while (node != sentinel) {\n\t\tnext = node->next;\n\t\tif (node->ref",
        "prefetch_chains(nodelist, j, slots);
        while (node != sentinel) { next = node->next; if (node->ref",
    ),
    (
        "cuddTable.c",
        "evenP = &(nodelist[j<<1]);",
        "prefetch_chains(oldnodelist, j, oldslots); evenP = &(nodelist[j<<1]);",
    ),
    (
        "cuddReorder.c",
        "previousP = &(xlist[i]);",
        "prefetch_chains(xlist, i, xslots); previousP = &(xlist[i]);",
    ),
    ("cuddReorder.c", "f = xlist[i];", "prefetch_chains(xlist, i, xslots); f = xlist[i];"),
    (
        "cuddReorder.c",
        "previousP = &(ylist[i]);",
        "prefetch_chains(ylist, i, yslots); previousP = &(ylist[i]);",
    ),
    (
        "cuddBddIte.c",
        "t = cuddBddAndRecur(manager, fv, gv);",
        "prefetch_and(manager, fv, gv); prefetch_and(manager, fnv, gnv);
        t = cuddBddAndRecur(manager, fv, gv);",
    ),
    (
        "cuddAndAbs.c",
        "if (topcube == top) {",
        "DdNode *rest = topcube == top ? cuddT(cube) : cube;
        prefetch_and_exists(manager, ft, gt, rest); prefetch_and_exists(manager, fe, ge, rest);
        if (topcube == top) {",
    ),
    // A larger computed table takes half of all the memory, and saves no time.
    ("cuddInt.h", "DD_MAX_CACHE_TO_SLOTS_RATIO 4", "DD_MAX_CACHE_TO_SLOTS_RATIO 2"),
    // CUDD grows its tables rather than collect, until they are mostly garbage and no longer fit
    // that cache. A few generations of dead nodes are enough for one iteration to revive the last
    // one's.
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
    // The queue of delayed releases. Clearing one of CUDD's size would be most of a small job.
    ("cuddTable.c", "1 << cuddComputeFloorLog2(unique->looseUpTo >> 2)", "256"),
    // CUDD gives that queue up if it may sift, since what waits there would count as alive. Then
    // each step releases the nodes that the next one revives.
    ("cuddAPI.c", "unique->deathRowDepth = 1;", "return;"),
    (
        "cuddTable.c",
        "unique->keys - (unique->dead & unique->countDead) >= unique->nextDyn &&",
        "is_due_for_sifting(unique) &&",
    ),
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
