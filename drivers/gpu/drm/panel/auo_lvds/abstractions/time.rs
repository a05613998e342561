// SPDX-License-Identifier: GPL-2.0

//! Precise sleeps, on the clock that runs through suspend.
//!
//! # Examples
//!
//! ```ignore
//! let vdd_on_at = time::since_boot();
//! // Whatever happens here counts toward the 30 ms.
//! time::sleep_until(vdd_on_at + 30_000_000);
//! ```

use super::bindings;
use kernel::prelude::*;

/// How late a sleep may end. `fsleep` allows a quarter of the delay, and `msleep` two ticks.
const SLACK_US: c_ulong = 100;

/// How much of a precise sleep is spent spinning.
const SPIN_US: c_ulong = 1000;

/// The longest single sleep, which needs no 64-bit division.
const MAX_SLEEP_NS: u32 = u32::MAX;

/// Returns the nanoseconds since the kernel started, time spent asleep included.
///
/// Not an `Instant<BootTime>`, which cannot say how long ago the kernel started. The trait that
/// can has another name from Linux 7.4 on.
pub(crate) fn since_boot() -> i64 {
    // SAFETY: It has no preconditions.
    unsafe { bindings::panel_helper_ktime_get_boottime() }
}

/// Sleeps, uninterruptibly, until [`since_boot`] has reached `deadline`.
pub(crate) fn sleep_until(deadline: i64) {
    wait(deadline, 0);
}

/// Sleeps like [`sleep_until`], for a wait that must not be much too long either.
///
/// Without high-resolution timers, or on a busy CPU, a sleep ends at a tick. This one takes a tick
/// that comes just before the deadline and spins from there, instead of waiting for the next.
pub(crate) fn sleep_precisely_until(deadline: i64) {
    wait(deadline, SPIN_US);
}

fn wait(deadline: i64, spin_us: c_ulong) {
    loop {
        let now = since_boot();
        if now >= deadline {
            return;
        }
        let ns = deadline.abs_diff(now).try_into().unwrap_or(MAX_SLEEP_NS);
        // CAST: An `unsigned long` has at least 32 bits.
        let us = ns.div_ceil(1000) as c_ulong;
        let Some(us @ 1..) = us.checked_sub(spin_us) else {
            core::hint::spin_loop();
            continue;
        };
        // SAFETY: It takes no pointers; the range is in order and the state is a sleeping one.
        unsafe { bindings::usleep_range_state(us, us + SLACK_US, bindings::TASK_UNINTERRUPTIBLE) };
    }
}
