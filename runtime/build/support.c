/* Stands in for CUDD's safe_mem.c and cpu_time.c, and adds what CUDD 3.0.0 exports and 2.5.1 does not. */
#include <stdio.h>
#include <stdlib.h>

#include "cudd.h"

/* A failed allocation must reach the caller as a null pointer: CUDD's own handler exits with status 1. */
static void ignore_failure(long size) { (void)size; }

_Thread_local void (*MMoutOfMemory)(long) = ignore_failure;

char *MMalloc(long size) { return malloc(size > 0 ? (size_t)size : 1); }

char *MMrealloc(char *block, long size) { return realloc(block, size > 0 ? (size_t)size : 1); }

/* CUDD makes this system call for every block of nodes. The runtime keeps the time itself. */
long util_cpu_time(void) { return 0; }

/* These two are macros in 2.5.1. */
DdNode *(Cudd_T)(DdNode *node) { return Cudd_T(node); }

DdNode *(Cudd_E)(DdNode *node) { return Cudd_E(node); }
