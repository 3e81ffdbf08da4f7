//! Keeps the server's memory close to what its calls have claimed.

/// Has glibc return each large block to the system when it is freed.
///
/// By default it stops doing so once one such block has been freed. The buffers of uploads that were refused halfway
/// then stay in the heap as holes, which no claim covers. In a flood they add a fifth to the server's memory.
pub fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code)]
    // SAFETY: `mallopt` takes two integers, and locks the heap while it changes the setting.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10);
    }
}
