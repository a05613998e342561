// SPDX-License-Identifier: GPL-2.0

//! The driver's kernel-free files, compiled for the host and tested there.

pub mod edid_builder;

/// Mounts the driver's files where their `crate::` paths expect them.
macro_rules! driver_files {
    ($($path:literal $name:ident,)*) => {$(
        #[cfg(test)]
        #[allow(dead_code, unused_imports, reason = "the rest of the driver is not here")]
        #[path = $path]
        mod $name;
    )*};
}

driver_files! {
    "../../../drivers/gpu/drm/panel/auo_lvds/backlight.rs" backlight,
    "../../../drivers/gpu/drm/panel/auo_lvds/catalog/mod.rs" catalog,
    "../../../drivers/gpu/drm/panel/auo_lvds/edid.rs" edid,
    "../../../drivers/gpu/drm/panel/auo_lvds/hardware.rs" hardware,
    "../../../drivers/gpu/drm/panel/auo_lvds/identify.rs" identify,
    "../../../drivers/gpu/drm/panel/auo_lvds/lines.rs" lines,
    "../../../drivers/gpu/drm/panel/auo_lvds/profile.rs" profile,
    "../../../drivers/gpu/drm/panel/auo_lvds/sequence.rs" sequence,
    "../../../drivers/gpu/drm/panel/auo_lvds/timing.rs" timing,
    "../../../drivers/gpu/drm/panel/auo_lvds/units.rs" units,
}

#[cfg(test)]
mod tests {
    mod duty;
    mod fake_board;
    mod identification;
    mod modes;
    mod power;
}
