/* Stands in for CUDD's safe_mem.c and cpu_time.c, and adds what CUDD 3.0.0 exports and 2.5.1 does not. */
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "util.h"
#include "cuddInt.h"

/* BDD operations touch memory at random, so large tables and the nodes of large jobs go on huge pages. */
#define HUGE_PAGE ((size_t)2 << 20)
#define CHUNK_BYTES ((DD_MEM_CHUNK + 1) * sizeof(DdNode))

/* A failed allocation must reach the caller as a null pointer: CUDD's own handler exits with status 1. */
static void ignore_failure(long size) { (void)size; }

_Thread_local void (*MMoutOfMemory)(long) = ignore_failure;

static char *allocate_aligned(size_t size, int is_huge) {
    void *block;
    if (posix_memalign(&block, HUGE_PAGE, size) != 0) return NULL;
#ifdef MADV_HUGEPAGE
    if (is_huge) madvise(block, size, MADV_HUGEPAGE);
#endif
    return block;
}

char *MMalloc(long size) {
    return (size_t)size >= HUGE_PAGE ? allocate_aligned((size_t)size, 1) : malloc(size > 0 ? (size_t)size : 1);
}

char *MMrealloc(char *block, long size) { return realloc(block, size > 0 ? (size_t)size : 1); }

/* Chunks of nodes are cut from slabs. A manager stays on its thread, so a slab does too. */
typedef struct {
    size_t used_bytes, live_chunks;
} Slab;

static _Thread_local Slab *open_slab;

void *specc_new_chunk(void) {
    if (open_slab == NULL || open_slab->used_bytes + CHUNK_BYTES > HUGE_PAGE) {
        /* A small job never fills its first slab, and should not pay for a whole huge page. */
        Slab *slab = (Slab *)allocate_aligned(HUGE_PAGE, open_slab != NULL);
        if (slab == NULL) return NULL;
        *slab = (Slab){.used_bytes = 64};
        open_slab = slab;
    }
    open_slab->live_chunks++;
    open_slab->used_bytes += CHUNK_BYTES;
    return (char *)open_slab + open_slab->used_bytes - CHUNK_BYTES;
}

void specc_free_chunk(void *chunk) {
    Slab *slab = (Slab *)((uintptr_t)chunk & ~(uintptr_t)(HUGE_PAGE - 1));
    if (--slab->live_chunks > 0) return;
    if (slab == open_slab) open_slab = NULL;
    free(slab);
}

/* CUDD makes this system call for every chunk of nodes. The runtime keeps the time itself. */
long util_cpu_time(void) { return 0; }

/* These two are macros in 2.5.1. */
DdNode *(Cudd_T)(DdNode *node) { return Cudd_T(node); }

DdNode *(Cudd_E)(DdNode *node) { return Cudd_E(node); }
