// SPDX-License-Identifier: GPL-2.0

//! State that outlives a binding.

use super::bindings;
use core::cell::UnsafeCell;

/// A static with a lock, which all of them share.
///
/// That lock is in C, because one from `global_lock!` would have to be initialised by every module
/// that uses these abstractions.
pub(super) struct Global<T>(UnsafeCell<T>);

// SAFETY: The value is reached only through `with`, which holds the lock.
unsafe impl<T: Send> Sync for Global<T> {}

impl<T> Global<T> {
    pub(super) const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    /// Lends the value to `f`, which must not use a `Global` itself.
    pub(super) fn with<R>(&self, f: impl FnOnce(&mut T) -> R) -> R {
        let lock = &raw mut bindings::panel_helper_global_lock;
        // SAFETY: The mutex is initialised statically, and while we hold it the value is ours.
        unsafe {
            bindings::panel_helper_mutex_lock(lock);
            let result = f(&mut *self.0.get());
            bindings::panel_helper_mutex_unlock(lock);
            result
        }
    }
}
