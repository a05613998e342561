// SPDX-License-Identifier: GPL-2.0

//! Work that runs later, and cannot outlive its owner.
//!
//! `kernel::workqueue` cannot cancel, so its work could run after the module has gone.
//!
//! C header: [`include/linux/workqueue.h`](srctree/include/linux/workqueue.h)
//!
//! # Examples
//!
//! ```ignore
//! // `PowerOff` implements `WorkItem`.
//! let work = Work::new(Arc::new(PowerOff, GFP_KERNEL)?)?;
//! work.queue_delayed(20);
//! work.cancel_sync();
//! ```

use super::bindings;
use kernel::{
    prelude::*,
    sync::Arc,
    types::Opaque, //
};

/// What a [`Work`] does.
pub(crate) trait WorkItem: Send + Sync {
    /// May sleep; calls do not overlap.
    fn run(&self);
}

#[repr(C)]
struct Item {
    work: Opaque<bindings::delayed_work>,
    job: Arc<dyn WorkItem>,
}

/// A job that can be scheduled again and again. Dropping it cancels it, or waits for it.
///
/// # Invariants
///
/// The item's `work` is initialised, and calls [`run`].
pub(crate) struct Work(Pin<KBox<Item>>);

// SAFETY: Work may be queued and cancelled on any thread, and the job is `Send` and `Sync`.
unsafe impl Send for Work {}
// SAFETY: As above; the workqueue code does its own locking.
unsafe impl Sync for Work {}

impl Work {
    pub(crate) fn new(job: Arc<dyn WorkItem>) -> Result<Self> {
        let item = KBox::pin(
            Item {
                work: Opaque::zeroed(),
                job,
            },
            GFP_KERNEL,
        )?;
        // SAFETY: The item is pinned, and nothing else refers to it yet.
        unsafe { bindings::panel_helper_init_delayed_work(item.work.get(), Some(run)) };
        // INVARIANT: Initialised just above.
        Ok(Self(item))
    }

    /// Runs it now, ahead of ordinary tasks. If it is running, it runs once more.
    pub(crate) fn queue_highpri(&self) {
        // SAFETY: The work is initialised by the type invariant, and the queue is set up at boot.
        unsafe {
            bindings::panel_helper_queue_delayed_work(bindings::system_highpri_wq, self.as_raw(), 0)
        };
    }

    /// Runs it after a delay, but not while the machine suspends.
    pub(crate) fn queue_delayed(&self, delay_ms: u32) {
        // SAFETY: The work is initialised by the type invariant, and the queue is set up at boot.
        unsafe {
            bindings::panel_helper_queue_delayed_work(
                bindings::system_freezable_wq,
                self.as_raw(),
                delay_ms,
            )
        };
    }

    /// Keeps it from starting. The job itself may call this.
    pub(crate) fn cancel(&self) {
        // SAFETY: The work is initialised by the type invariant.
        unsafe { bindings::cancel_delayed_work(self.as_raw()) };
    }

    /// Cancels it, and waits for it if it has started.
    pub(crate) fn cancel_sync(&self) {
        // SAFETY: The work is initialised by the type invariant.
        unsafe { bindings::cancel_delayed_work_sync(self.as_raw()) };
    }

    fn as_raw(&self) -> *mut bindings::delayed_work {
        self.0.work.get()
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        self.cancel_sync();
    }
}

/// # Safety
///
/// `work` must be that of an [`Item`] that lasts until this returns, which `Drop` sees to.
unsafe extern "C" fn run(work: *mut bindings::work_struct) {
    const _: () = assert!(core::mem::offset_of!(bindings::delayed_work, work) == 0);
    // SAFETY: Guaranteed by the caller; `Item` is `repr(C)`, and starts with the work.
    unsafe { &*work.cast::<Item>() }.job.run();
}
