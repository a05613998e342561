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
        // SAFETY: The mutex is initialised statically.
        unsafe { bindings::panel_helper_mutex_lock(lock) };
        // SAFETY: While we hold the mutex, no other reference to the value exists.
        let value = unsafe { &mut *self.0.get() };
        let result = f(value);
        // SAFETY: Locked above.
        unsafe { bindings::panel_helper_mutex_unlock(lock) };
        result
    }
}
