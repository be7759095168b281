//! Safe binary decision diagrams on CUDD. All of the project's `unsafe` is in this module.
//!
//! Invariant: a [`Bdd`] holds one reference to a live node and keeps its manager alive. Neither
//! type is `Send`, so one thread alone touches a manager. A null result never becomes a handle.

#![allow(unsafe_code)]

mod allocator;
mod ffi;
mod function;
mod fused;
mod manager;

pub(crate) use allocator::keep_heaps_trimmed;
pub use function::Bdd;
pub use manager::Manager;
