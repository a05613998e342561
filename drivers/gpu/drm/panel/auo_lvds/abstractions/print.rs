// SPDX-License-Identifier: GPL-2.0

//! Messages for a kernel whose `vsnprintf` has no `%pA`.
//!
//! The `kernel` crate prints all that it formats through `%pA`, which exists only with
//! `CONFIG_RUST`, and suits only the kernel's own rustc. In a module that carries its Rust support,
//! the build sends the crate's calls of `_printk` and `_dev_printk` here. So `pr_*!`, `dev_*!` and
//! panics work as usual. `seq_print!` does not.

use core::fmt::{
    self,
    Write, //
};
use kernel::{
    prelude::*,
    str::Formatter, //
};

/// Longer messages are cut.
const MAX_LENGTH: usize = 511;

/// Lends `message` to `print` as a C string. It is on the stack, because a commit may not allocate.
#[inline(never)]
pub(super) fn with_c_string(message: fmt::Arguments<'_>, print: impl FnOnce(*const c_char)) {
    let mut text = [0; MAX_LENGTH + 1];
    let _ = Formatter::new(&mut text[..MAX_LENGTH]).write_fmt(message);
    print(text.as_ptr());
}

#[cfg(carries_support)]
mod replacements {
    use super::*;
    use crate::abstractions::bindings;
    use core::mem::MaybeUninit;

    /// Takes the place of `_printk`. ARM and arm64 pass variable arguments as they pass fixed ones.
    ///
    /// # Safety
    ///
    /// `format` must be a level and then `%pA` or `%s: %pA`, and the arguments must suit it.
    #[no_mangle]
    unsafe extern "C" fn panel_rust_printk(
        format: *const c_char,
        first: *const c_void,
        second: MaybeUninit<*const c_void>,
    ) -> c_int {
        // SAFETY: A level has two bytes, and at least three follow it.
        let (name, separator, message) = if unsafe { *format.add(3) } == b's' {
            // SAFETY: This format has a second argument.
            (first.cast(), c": ", unsafe { second.assume_init() })
        } else {
            (c"".as_ptr().cast(), c"", first)
        };
        // SAFETY: The argument of `%pA` points to `fmt::Arguments`.
        with_c_string(unsafe { *message.cast() }, |text| {
            // SAFETY: All four are C strings.
            unsafe { bindings::panel_helper_printk(format, name, separator.as_ptr().cast(), text) }
        });
        0
    }

    /// Takes the place of `_dev_printk`.
    ///
    /// # Safety
    ///
    /// As for that function, with `%pA` as the format.
    #[no_mangle]
    unsafe extern "C" fn panel_rust_dev_printk(
        level: *const c_char,
        dev: *const bindings::device,
        _format: *const c_char,
        message: &fmt::Arguments<'_>,
    ) {
        // SAFETY: The caller answers for `level` and `dev`, and `text` is a C string.
        with_c_string(*message, |text| unsafe {
            bindings::panel_helper_dev_printk(level, dev, text)
        });
    }
}
