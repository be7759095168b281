/* Sifts pairs of variables: each in turn goes to the place where the nodes are fewest. It is moved
 * only if `forecast.c` promises a gain, and straight there. */
#include "util.h"
#include "cuddInt.h"
#include "forecast.h"

/* A pair goes no further once the nodes are this many times the fewest on its way. */
#define MOST_GROWTH 1.2
/* A real move may take this many times as many, since it starts from a newer order than its
 * forecast. */
#define MOST_REAL_GROWTH (1.1 * MOST_GROWTH)
/* A move must save one node in this many. */
#define LEAST_GAIN 2000
/* A snapshot serves until one node in this many has been saved. */
#define STALE_GAIN 50

typedef struct {
    int index;
    unsigned nodes;
} Pair;

static int place_of(DdManager *dd, int index) { return dd->perm[index] / 2; }

static int are_paired(DdManager *dd) {
    for (int index = 0; index < dd->size; index++) {
        if (dd->perm[index] != 2 * place_of(dd, index & ~1) + index % 2) return 0;
    }
    return dd->map != NULL && dd->size % 2 == 0;
}

static int widest_first(const void *first, const void *second) {
    const Pair *own = first, *other = second;
    return own->nodes != other->nodes ? (own->nodes < other->nodes ? 1 : -1)
                                      : own->index - other->index;
}

/* Moves the pair of `index` by one place towards `target`. Fails if memory runs out. */
static int step(DdManager *dd, int index, int target) {
    int place = place_of(dd, index), level = 2 * (target < place ? place - 1 : place);
    return cuddSwapInPlace(dd, level + 1, level + 2) && cuddSwapInPlace(dd, level, level + 1) &&
           cuddSwapInPlace(dd, level + 2, level + 3) && cuddSwapInPlace(dd, level + 1, level + 2);
}

/* Moves it to the best place on its way to `target`, since the forecast may be an old one. Between
 * two steps the order is sound, so the limits are heeded there. */
static int move(DdManager *dd, int index, int target) {
    int best = place_of(dd, index);
    size_t fewest = dd->keys;
    while (place_of(dd, index) != target && dd->keys <= MOST_REAL_GROWTH * fewest &&
           !IS_STOPPED(dd)) {
        if (!step(dd, index, target)) return 0;
        if (dd->keys < fewest) {
            best = place_of(dd, index);
            fewest = dd->keys;
        }
    }
    while (place_of(dd, index) != best && !IS_STOPPED(dd)) {
        if (!step(dd, index, best)) return 0;
    }
    return 1;
}

/* Sifts these `pairs` in turn. `order` is room for the indices of all levels. */
static int sift(DdManager *dd, const Pair *pairs, int count, int *order) {
    Snapshot *snapshot = NULL;
    size_t at_snapshot = 0, at_gain = dd->keys, futile = 0;
    int is_sound = 1;
    for (int turn = 0; turn < count && is_sound && !IS_STOPPED(dd); turn++) {
        if (snapshot == NULL || dd->keys + at_snapshot / STALE_GAIN < at_snapshot) {
            specc_free_snapshot(snapshot);
            if ((snapshot = specc_take_snapshot(dd)) == NULL) break;
            memcpy(order, dd->invperm, dd->size * sizeof(int));
            at_snapshot = dd->keys;
        }
        int index = pairs[turn].index, place = 0;
        while (order[2 * place] != index) place++;
        Forecast best = specc_best_move(snapshot, place, MOST_GROWTH);
        if (best.gain > dd->keys / LEAST_GAIN) {
            is_sound = move(dd, index, place_of(dd, order[2 * best.place]));
        }

        /* Give up after many nodes without a gain of a hundredth. */
        futile += dd->keys;
        if (dd->keys + at_gain / 100 < at_gain) {
            at_gain = dd->keys;
            futile = 0;
        }
        if (dd->futileSifting > 0 && futile > dd->futileSifting) break;
    }
    specc_free_snapshot(snapshot);
    return is_sound;
}

int specc_sift(DdManager *dd) {
    if (!are_paired(dd)) return 1;
    int count = dd->size / 2, *order = ALLOC(int, dd->size), is_sound = 1;
    Pair *pairs = ALLOC(Pair, count);
    if (order != NULL && pairs != NULL) {
        for (int place = 0; place < count; place++) {
            DdSubtable *tables = &dd->subtables[2 * place];
            pairs[place] = (Pair){dd->invperm[2 * place], tables[0].keys + tables[1].keys};
        }
        qsort(pairs, count, sizeof(Pair), widest_first);
        is_sound = sift(dd, pairs, ddMin(count, dd->siftMaxVar), order);
    }
    free(order);
    free(pairs);
    return is_sound;
}
