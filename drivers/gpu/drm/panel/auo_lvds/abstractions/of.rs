// SPDX-License-Identifier: GPL-2.0

//! Additions to [`kernel::device::property`].
//!
//! C header: [`include/linux/of.h`](srctree/include/linux/of.h)
//!
//! # Examples
//!
//! ```ignore
//! let backlight = of::find_reference(node, c_str!("backlight")).ok_or(ENOENT)?;
//! let has_pwm = backlight.property_present(c_str!("pwms"));
//! ```

use super::bindings;
use core::ptr::{
    self,
    NonNull, //
};
use kernel::{
    device::property::FwNode,
    error::from_err_ptr,
    prelude::*,
    sync::aref::ARef, //
};

pub(super) fn as_raw(node: &FwNode) -> *mut bindings::fwnode_handle {
    // CAST: `FwNode` is a transparent wrapper of an `Opaque<bindings::fwnode_handle>`.
    ptr::from_ref(node).cast_mut().cast()
}

/// Returns the device tree node, valid for as long as `node` is; null for another kind of node.
pub(super) fn as_of_node(node: &FwNode) -> *mut bindings::device_node {
    // SAFETY: `node` is valid.
    unsafe { bindings::panel_helper_to_of_node(as_raw(node)) }
}

/// Returns the node that the phandle in the property `name` refers to.
pub(crate) fn find_reference(node: &FwNode, name: &CStr) -> Option<ARef<FwNode>> {
    // SAFETY: `node` is valid, and `name` is NUL-terminated.
    let found = from_err_ptr(unsafe {
        bindings::fwnode_find_reference(as_raw(node), name.as_char_ptr(), 0)
    });
    // SAFETY: We own a reference to the node that was found, and `FwNode` wraps it transparently.
    Some(unsafe { ARef::from_raw(NonNull::new(found.ok()?)?.cast()) })
}

/// Calls `visit` with the name of each property.
pub(crate) fn for_each_property(node: &FwNode, mut visit: impl FnMut(&CStr)) {
    let node = as_of_node(node);
    if node.is_null() {
        return;
    }
    // This is `for_each_property_of_node`.
    // SAFETY: `node` is a valid device tree node.
    let mut property = unsafe { (*node).properties };
    while !property.is_null() {
        // SAFETY: A property lasts as long as its node, even if it has been removed.
        let (name, next) = unsafe { ((*property).name, (*property).next) };
        // SAFETY: Its name is NUL-terminated, and lasts as long.
        visit(unsafe { CStr::from_char_ptr(name) });
        property = next;
    }
}
