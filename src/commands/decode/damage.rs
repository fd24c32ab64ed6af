//! The crates that read FST panic at some kinds of damage, and at others ask for more memory than
//! there is. A release build catches neither, so the process ends here, with the usual status.

use std::sync::OnceLock;

static MESSAGE: OnceLock<String> = OnceLock::new();

/// From now on, a panic or an abort prints `message` and gives the exit status 2.
pub(super) fn end_with(message: String) {
    MESSAGE.get_or_init(|| message + "\n");
    std::panic::set_hook(Box::new(|_| end(libc::SIGABRT)));
    // SAFETY: the handler makes only calls that are safe in one.
    unsafe { libc::signal(libc::SIGABRT, end as extern "C" fn(_) as libc::sighandler_t) };
}

extern "C" fn end(_signal: libc::c_int) {
    let message = MESSAGE.get().map_or("", String::as_str);
    // SAFETY: the pointer and the length are those of a string that lives for ever.
    unsafe {
        libc::write(2, message.as_ptr().cast(), message.len() as _);
        libc::_exit(2);
    }
}
