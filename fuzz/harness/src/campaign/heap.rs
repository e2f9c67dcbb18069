//! Keeps a long campaign's resident memory flat.

/// Gives free heap back to the system. glibc keeps all that lies below a live block, so the process
/// would otherwise stay as large as its largest outcome made it.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code)]
pub fn release_free_pages() {
    // SAFETY: this is glibc's declaration. The function takes any size, on any thread.
    unsafe extern "C" {
        safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
    }
    malloc_trim(0);
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn release_free_pages() {}
