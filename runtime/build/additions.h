/* What the patches in `patches.rs` call. It follows all of CUDD's own declarations. */

#define IS_STOPPED(dd) ((dd)->terminationCallback && (dd)->terminationCallback((dd)->tcbArg))

/* Asks for the limits every 16,384 recursive steps, which is a few milliseconds, and at every step
 * once one has struck. The recursion then unwinds as it does when memory runs out. */
#define HEED_LIMITS(dd) \
    if (--(dd)->stepsUntilLimits < 0) { \
        (dd)->stepsUntilLimits = 0; \
        if (IS_STOPPED(dd)) return 0; \
        (dd)->stepsUntilLimits = 16384; \
    }

/* CUDD heeds the limits only when it makes a node, which an operation need never do. But each of
 * its recursive operations begins with this macro, which it uses for statistics. */
#undef statLine
#define statLine(dd) HEED_LIMITS(dd)

/* In `sifting.c`. */
int specc_sift(DdManager *dd);

/* In `memory.c`. */
void *specc_new_chunk(DdManager *dd);
DdNode **specc_new_buckets(DdManager *dd, size_t slots);
void specc_free_buckets(DdManager *dd, DdNode **buckets, size_t slots);
void specc_free_slabs(DdManager *dd);

/* The node of the collision `chain` that has these children, or else the sentinel. */
static inline DdNode *search_chain(DdManager *dd, DdNode *chain, DdNode *high, DdNode *low) {
    while (chain != &dd->sentinel && (cuddT(chain) != high || cuddE(chain) != low)) {
        chain = chain->next;
    }
    return chain;
}

/* Whether a node with these children may exist. Most new nodes stand on the newest one, which has
 * no parent yet, not even a dead one. */
static inline int may_exist(DdManager *dd, DdNode *high, DdNode *low) {
    return high != dd->newest && Cudd_Regular(low) != dd->newest;
}

/* Lets a walk over all `buckets` wait for several chains at once. */
static inline void prefetch_chains(DdNode **buckets, size_t place, size_t slots) {
    if (place + 24 >= slots) return;
    __builtin_prefetch(buckets[place + 24]);
    __builtin_prefetch(buckets[place + 12]->next);
}

/* Fetches what a recursive call will read first, while the one before it runs. */
static inline void prefetch_call(DdManager *dd, unsigned slot, DdNode *f, DdNode *g) {
    __builtin_prefetch(&dd->cache[slot]);
    __builtin_prefetch(f);
    __builtin_prefetch(g);
}

static inline void prefetch_and(DdManager *dd, DdNode *f, DdNode *g) {
    prefetch_call(dd, ddCHash2(Cudd_bddAnd, ddMin(f, g), ddMax(f, g), dd->cacheShift), f, g);
}

static inline void prefetch_tagged(DdManager *dd, ptruint tag, DdNode *f, DdNode *g, DdNode *h) {
    prefetch_call(
        dd, ddCHash2(h, (ptruint)f | (tag & 0xe), (ptruint)g | (tag >> 4), dd->cacheShift), f, g);
}

static inline void prefetch_and_exists(DdManager *dd, DdNode *f, DdNode *g, DdNode *cube) {
    prefetch_tagged(dd, DD_BDD_AND_ABSTRACT_TAG, ddMin(f, g), ddMax(f, g), cube);
}

/* Whether enough nodes are alive, without those that only the queue of delayed releases holds. */
static inline int is_due_for_sifting(DdManager *dd) {
    if (dd->keys - dd->dead < dd->nextDyn) return 0;
    cuddClearDeathRow(dd);
    return dd->keys - dd->dead >= dd->nextDyn;
}
