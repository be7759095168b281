//! The C functions that the runtime calls, linked by the private names that `build/prefix.rs` gives
//! them. The functions that `cudd-sys` declares would reach another CUDD in the program, or none.

use cudd_sys::cudd::DD_TERMINATION_HANDLER;
use std::ffi::{c_int, c_long, c_uint, c_void};

// The two functions here are written in Rust, and only handle the tag of a pointer.
pub use cudd_sys::cudd::{Cudd_ErrorType, Cudd_IsComplement, Cudd_Not, Cudd_ReorderingType};
pub use cudd_sys::{DdManager, DdNode};

type Dd = *mut DdManager;
type Node = *mut DdNode;

macro_rules! prefixed {
    ($(fn $name:ident($($parameter:ty),*) $(-> $result:ty)?;)*) => {
        unsafe extern "C" {$(
            #[link_name = concat!(env!("SPECC_SYMBOL_PREFIX"), stringify!($name))]
            pub fn $name($(_: $parameter),*) $(-> $result)?;
        )*}
    };
}

/// Declares functions of CUDD, and has the compiler check each signature against `cudd-sys`. That
/// crate spells C's `void` as a result of type `c_void`.
macro_rules! checked {
    ($(fn $name:ident($($parameter:ty),*) $(-> $result:ty)?;)*) => {$(
        prefixed! { fn $name($($parameter),*) $(-> $result)?; }
        const _: unsafe extern "C" fn($($parameter),*) -> checked!(@result $($result)?) =
            cudd_sys::cudd::$name;
    )*};
    (@result) => { c_void };
    (@result $result:ty) => { $result };
}

// A manager's life and limits
checked! {
    fn Cudd_Init(c_uint, c_uint, c_uint, c_uint, usize) -> Dd;
    fn Cudd_Quit(Dd);
    fn Cudd_RegisterTerminationCallback(Dd, DD_TERMINATION_HANDLER, *mut c_void);
    fn Cudd_ReadErrorCode(Dd) -> Cudd_ErrorType;
    fn Cudd_ClearErrorCode(Dd);
}

// Counters
checked! {
    fn Cudd_CheckZeroRef(Dd) -> c_int;
    fn Cudd_ReadCacheLookUps(Dd) -> f64;
    fn Cudd_ReadDead(Dd) -> c_uint;
    fn Cudd_ReadKeys(Dd) -> c_uint;
    fn Cudd_ReadMemoryInUse(Dd) -> usize;
    fn Cudd_ReadNodeCount(Dd) -> c_long;
    fn Cudd_ReadPeakNodeCount(Dd) -> c_long;
    fn Cudd_ReadReorderings(Dd) -> c_uint;
}

// Variables and their order
checked! {
    fn Cudd_bddIthVar(Dd, c_int) -> Node;
    fn Cudd_ReadSize(Dd) -> c_int;
    fn Cudd_ReadPerm(Dd, c_int) -> c_int;
    fn Cudd_SetVarMap(Dd, *mut Node, *mut Node, c_int) -> c_int;
    fn Cudd_ReduceHeap(Dd, Cudd_ReorderingType, c_int) -> c_int;
    fn Cudd_AutodynEnable(Dd, Cudd_ReorderingType);
    fn Cudd_AutodynDisable(Dd);
    fn Cudd_ReorderingStatus(Dd, *mut Cudd_ReorderingType) -> c_int;
    fn Cudd_ReadNextReordering(Dd) -> c_uint;
    fn Cudd_SetNextReordering(Dd, c_uint);
}

// Nodes
checked! {
    fn Cudd_ReadOne(Dd) -> Node;
    fn Cudd_ReadLogicZero(Dd) -> Node;
    fn Cudd_Ref(Node);
    fn Cudd_DelayedDerefBdd(Dd, Node);
    fn Cudd_NodeReadIndex(Node) -> c_uint;
    fn Cudd_T(Node) -> Node;
    fn Cudd_E(Node) -> Node;
    fn Cudd_DagSize(Node) -> c_int;
}

// Operations
checked! {
    fn Cudd_bddAnd(Dd, Node, Node) -> Node;
    fn Cudd_bddAndLimit(Dd, Node, Node, c_uint) -> Node;
    fn Cudd_bddOr(Dd, Node, Node) -> Node;
    fn Cudd_bddXor(Dd, Node, Node) -> Node;
    fn Cudd_bddIte(Dd, Node, Node, Node) -> Node;
    fn Cudd_bddExistAbstract(Dd, Node, Node) -> Node;
    fn Cudd_bddAndAbstract(Dd, Node, Node, Node) -> Node;
    fn Cudd_bddRestrict(Dd, Node, Node) -> Node;
    fn Cudd_bddConstrain(Dd, Node, Node) -> Node;
    fn Cudd_bddVarMap(Dd, Node) -> Node;
    fn Cudd_bddVectorCompose(Dd, Node, *mut Node) -> Node;
    fn Cudd_bddLeq(Dd, Node, Node) -> c_int;
    fn Cudd_Support(Dd, Node) -> Node;
}

// The additions in `build/operations.c` and `build/support.c`
prefixed! {
    fn specc_preimage(Dd, Node, Node, Node) -> Node;
    fn specc_least_value(Dd, Node, Node) -> Node;
    fn specc_set_futile_sifting(Dd, usize);
}
