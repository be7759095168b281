/* Stands for the CUDD of a host program. A solver that called it would get no manager, and a
 * solver that defined these names too would take the host's calls or fail to link. */
#include <stddef.h>

const char *MMoutOfMemory = "a host's variable";

void *Cudd_Init(void) { return NULL; }

const char *Cudd_ReadOne(void) { return "a host's function"; }

void *MMalloc(void) { return NULL; }

void *st_init_table(void) { return NULL; }
