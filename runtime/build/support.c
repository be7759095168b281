/* Stands in for CUDD's cpu_time.c, and adds functions that CUDD 2.5.1 does not export. */
#include "util.h"
#include "cuddInt.h"

/* CUDD makes this system call for every chunk of nodes. The runtime keeps the time itself. */
long util_cpu_time(void) { return 0; }

void specc_set_futile_sifting(DdManager *dd, size_t nodes) { dd->futileSifting = nodes; }

/* These two are macros in 2.5.1. */
DdNode *(Cudd_T)(DdNode *node) { return Cudd_T(node); }

DdNode *(Cudd_E)(DdNode *node) { return Cudd_E(node); }
