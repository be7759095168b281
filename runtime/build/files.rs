//! The files of C that the runtime is built from.

/// CUDD's files that a solver spends its time in.
pub const HOT: &[&str] = &[
    "cudd/cuddAPI.c",
    "cudd/cuddAndAbs.c",
    "cudd/cuddBddAbs.c",
    "cudd/cuddBddIte.c",
    "cudd/cuddCache.c",
    "cudd/cuddCof.c",
    "cudd/cuddCompose.c",
    "cudd/cuddGenCof.c",
    "cudd/cuddInteract.c",
    "cudd/cuddLCache.c",
    "cudd/cuddRef.c",
    "cudd/cuddReorder.c",
    "cudd/cuddTable.c",
    "cudd/cuddUtil.c",
];

/// CUDD's files that set a manager up, or that the others need in order to link. They are compiled
/// without optimisation, which is quick.
pub const COLD: &[&str] = &[
    "cudd/cuddAddAbs.c",
    "cudd/cuddAddApply.c",
    "cudd/cuddAddIte.c",
    "cudd/cuddAddNeg.c",
    "cudd/cuddApprox.c",
    "cudd/cuddCheck.c",
    "cudd/cuddInit.c",
    "cudd/cuddLevelQ.c",
    "cudd/cuddLiteral.c",
    "cudd/cuddSat.c",
    "cudd/cuddSubsetSP.c",
    "cudd/cuddZddFuncs.c",
    "cudd/cuddZddGroup.c",
    "cudd/cuddZddIsop.c",
    "cudd/cuddZddLin.c",
    "cudd/cuddZddReord.c",
    "cudd/cuddZddSetop.c",
    "cudd/cuddZddSymm.c",
    "util/datalimit.c",
    "epd/epd.c",
    "mtr/mtrBasic.c",
    "mtr/mtrGroup.c",
    "st/st.c",
];

pub const HEADERS: &[&str] = &[
    "cudd/cudd.h",
    "cudd/cuddInt.h",
    "epd/epd.h",
    "mtr/mtr.h",
    "mtr/mtrInt.h",
    "st/st.h",
    "util/util.h",
];

/// The runtime's additions to CUDD, each with its text.
pub const OWN: &[(&str, &str)] = &[
    ("additions.h", include_str!("additions.h")),
    ("forecast.c", include_str!("forecast.c")),
    ("forecast.h", include_str!("forecast.h")),
    ("leases.h", include_str!("leases.h")),
    ("memory.c", include_str!("memory.c")),
    ("operations.c", include_str!("operations.c")),
    ("sifting.c", include_str!("sifting.c")),
    ("support.c", include_str!("support.c")),
];
