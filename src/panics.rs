//! Catches a panic without letting Rust print it.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::{Once, OnceLock};

type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;

/// A Rust host shares the panic hook with us, and its own panics must still be told.
static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
}

fn hook(info: &PanicHookInfo<'_>) {
    if let (false, Some(host_hook)) = (CATCHING.get(), HOST_HOOK.get()) {
        host_hook(info);
    }
}

pub fn catch<T>(work: impl FnOnce() -> T) -> std::thread::Result<T> {
    static INSTALL: Once = Once::new();
    // The hook cannot be changed by a thread that is unwinding.
    if !INSTALL.is_completed() && !std::thread::panicking() {
        INSTALL.call_once(|| {
            HOST_HOOK.get_or_init(panic::take_hook);
            panic::set_hook(Box::new(hook));
        });
    }
    let was_catching = CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(was_catching);
    outcome
}
