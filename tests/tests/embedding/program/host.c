/* Uses two solvers, each from a library of its own, beside the CUDD in `own_cudd.c`. */
#include <stdio.h>

#include "lost.h"
#include "won.h"

extern const char *MMoutOfMemory;
const char *Cudd_ReadOne(void);

int main(void) {
    puts(Cudd_ReadOne());
    puts(MMoutOfMemory);
    puts(won_status_text(won_solve(won_solver_new(), NULL, NULL)));
    puts(lost_status_text(lost_solve(lost_solver_new(), NULL, NULL)));
    return 0;
}
