// SPDX-License-Identifier: GPL-2.0

//! Reading an EDID before there is a connector.
//!
//! C header: [`include/drm/drm_edid.h`](srctree/include/drm/drm_edid.h)
//!
//! # Examples
//!
//! ```ignore
//! let bus = DdcBus::get(dev)?;
//! let edid = bus.read_edid().ok_or(EIO)?;
//! let revision = edid.base_block()[19];
//! ```

use super::{
    bindings,
    of, //
};
use core::ptr::NonNull;
use kernel::{
    c_str,
    device::Device,
    prelude::*, //
};

const BLOCK_LEN: usize = 128;

/// A complete EDID with valid checksums.
///
/// # Invariants
///
/// We own the `drm_edid`, nothing changes it, `drm_edid_valid` holds for it, and `drm_edid_raw`
/// does not return null for it.
pub(crate) struct Edid(NonNull<bindings::drm_edid>);

// SAFETY: It is plain memory, which any thread may free.
unsafe impl Send for Edid {}
// SAFETY: Nothing changes it, by the type invariant.
unsafe impl Sync for Edid {}

impl Edid {
    /// Returns the first block.
    pub(crate) fn base_block(&self) -> &[u8; BLOCK_LEN] {
        // SAFETY: By the type invariant `drm_edid_raw` returns the data, which is at least one
        // block long and lives, unchanged, for as long as `self`.
        unsafe { &*bindings::drm_edid_raw(self.as_raw()).cast() }
    }

    pub(super) fn as_raw(&self) -> *const bindings::drm_edid {
        self.0.as_ptr()
    }

    /// # Safety
    ///
    /// `raw` must be null, or a `drm_edid` that the caller owns and gives up.
    pub(super) unsafe fn validate(raw: *const bindings::drm_edid) -> Option<Self> {
        // INVARIANT: We own it, and it is dropped at once unless it is valid.
        let edid = Self(NonNull::new(raw.cast_mut())?);
        // SAFETY: The caller guarantees that `raw` is a live `drm_edid`.
        let edid = unsafe { bindings::drm_edid_valid(edid.as_raw()) }.then_some(edid)?;
        // An HF-EEODB makes an EDID valid even if its base block counts more blocks than it has,
        // but `drm_edid_raw` refuses such an EDID.
        // SAFETY: It is a live `drm_edid`.
        let data = unsafe { bindings::drm_edid_raw(edid.as_raw()) };
        (!data.is_null()).then_some(edid)
    }
}

impl Drop for Edid {
    fn drop(&mut self) {
        // SAFETY: We own it by the type invariant, and do not use it again.
        unsafe { bindings::drm_edid_free(self.as_raw()) };
    }
}

/// The I2C bus of a display's EEPROM. Its driver cannot be unbound until this is dropped.
///
/// # Invariants
///
/// We hold a reference to the adapter and to its module.
pub(crate) struct DdcBus(NonNull<bindings::i2c_adapter>);

impl DdcBus {
    /// Finds the bus in the `ddc-i2c-bus` property.
    ///
    /// Fails with `EPROBE_DEFER` if it is not there yet, and `ENODEV` if its node is disabled.
    pub(crate) fn get(dev: &Device) -> Result<Self> {
        let node = dev
            .fwnode()
            .and_then(|own| of::find_reference(own, c_str!("ddc-i2c-bus")))
            .ok_or(ENOENT)?;
        // SAFETY: We hold a reference to `node`.
        let adapter = unsafe { bindings::i2c_get_adapter_by_fwnode(of::as_raw(&node)) };
        // SAFETY: We hold a reference to `node`.
        let available = unsafe { bindings::fwnode_device_is_available(of::as_raw(&node)) };
        // INVARIANT: `i2c_get_adapter_by_fwnode` took both references.
        NonNull::new(adapter)
            .map(Self)
            .ok_or(if available { EPROBE_DEFER } else { ENODEV })
    }

    /// Returns whether an EEPROM answers.
    pub(crate) fn probe_ddc(&self) -> bool {
        // SAFETY: The adapter is valid by the type invariant.
        unsafe { bindings::drm_probe_ddc(self.0.as_ptr()) }
    }

    /// Reads the EDID; `None` if its base block is unreadable, corrupt or truncated.
    pub(crate) fn read_edid(&self) -> Option<Edid> {
        // SAFETY: The adapter is valid by the type invariant.
        let base = unsafe { bindings::drm_edid_read_base_block(self.0.as_ptr()) };
        if base.is_null() {
            return None;
        }
        // SAFETY: The helper returned a new `drm_edid`.
        let complete = unsafe { Edid::validate(base) };
        // A good base block is incomplete only if it announces an extension, which the helpers
        // read only for a connector.
        complete.or_else(|| self.read_edid_briefly())
    }

    /// Reads the EDID in a single attempt. [`Self::read_edid`] takes 50 ms over a bad block.
    ///
    /// An extension that is bad or missing is left out, as the DRM core does.
    pub(crate) fn read_edid_briefly(&self) -> Option<Edid> {
        const EXTENSION_COUNT: usize = 126;
        const CHECKSUM: usize = 127;
        let parse = |data: &[u8]| {
            // SAFETY: `data` is readable and is copied, and the result is null or new.
            unsafe { Edid::validate(bindings::drm_edid_alloc(data.as_ptr().cast(), data.len())) }
        };

        // A panel's EEPROM has room for one extension.
        let mut data = [0; 2 * BLOCK_LEN];
        let (base, extension) = data.split_at_mut(BLOCK_LEN);
        self.read_block(0, base)?;
        let extensions = base[EXTENSION_COUNT];
        if extensions == 1 && self.read_block(BLOCK_LEN as u8, extension).is_some() {
            if let Some(whole) = parse(&data) {
                return Some(whole);
            }
        }
        // The sum stays what it was, right or wrong.
        data[EXTENSION_COUNT] = 0;
        data[CHECKSUM] = data[CHECKSUM].wrapping_add(extensions);
        parse(&data[..BLOCK_LEN])
    }

    fn read_block(&self, mut offset: u8, block: &mut [u8]) -> Option<()> {
        let message = |flags, buf, len| bindings::i2c_msg {
            addr: bindings::DDC_ADDR as u16,
            flags,
            len,
            buf,
        };
        let mut messages = [
            message(0, &raw mut offset, 1),
            message(
                bindings::I2C_M_RD as u16,
                block.as_mut_ptr(),
                block.len().try_into().ok()?,
            ),
        ];
        // SAFETY: The adapter is valid by the type invariant, and each of the two messages points
        // to as many bytes as it says. Without `I2C_M_DMA_SAFE` those may be on the stack.
        let done = unsafe { bindings::i2c_transfer(self.0.as_ptr(), messages.as_mut_ptr(), 2) };
        (done == 2).then_some(())
    }
}

impl Drop for DdcBus {
    fn drop(&mut self) {
        // SAFETY: This gives up the two references that we hold by the type invariant.
        unsafe { bindings::i2c_put_adapter(self.0.as_ptr()) };
    }
}
