//! glibc keeps what a thread has freed for that thread, where it would count against the limit on
//! memory of the next solve.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
unsafe extern "C" {
    safe fn malloc_trim(padding: usize) -> std::ffi::c_int;
    safe fn mallopt(setting: std::ffi::c_int, value: std::ffi::c_int) -> std::ffi::c_int;
}

/// Hands free memory back to the system, but for that at the top of a thread's heap.
pub fn return_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    malloc_trim(0);
}

/// Lets little free memory gather at the top of each heap. This holds for the whole process, so
/// an embedded solver leaves it alone.
pub fn keep_heaps_trimmed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const M_TRIM_THRESHOLD: std::ffi::c_int = -1;
        // glibc starts with this value, and unless it is set raises it as tables are freed.
        mallopt(M_TRIM_THRESHOLD, 128 << 10);
    }
}
