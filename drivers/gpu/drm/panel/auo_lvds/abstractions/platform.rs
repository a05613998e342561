// SPDX-License-Identifier: GPL-2.0

//! A platform driver for device tree nodes, with one shape on every supported kernel.

use kernel::{
    device::{Bound, Core, Device},
    of, platform,
    prelude::*,
};

/// A driver. The value exists while the device is bound, and its `Drop` is the removal.
pub(crate) trait Driver: Sized + Send + 'static {
    /// The data of a line in the match table.
    type IdInfo: 'static;

    /// The match table, from [`of_device_table`].
    const OF_ID_TABLE: of::IdTable<Self::IdInfo>;

    /// Binds to `dev`, which matched the line with `info`.
    fn probe(dev: &Device<Bound>, info: &Self::IdInfo) -> Result<Self>;
}

/// Defines a match table, and the aliases by which the module is loaded.
macro_rules! of_device_table {
    ($name:ident, $info_type:ty, [$(($compatible:literal, $info:expr)),* $(,)?]) => {
        #[cfg(of_table_has_two_names)]
        kernel::of_device_table!($name, MODULE_OF_TABLE, $info_type, [
            $((kernel::of::DeviceId::new(kernel::c_str!($compatible)), $info)),*
        ]);
        #[cfg(not(of_table_has_two_names))]
        kernel::of_device_table!($name, $info_type, [
            $((kernel::of::DeviceId::new(kernel::c_str!($compatible)), $info)),*
        ]);
    };
}
pub(crate) use of_device_table;

/// The `type` for `module_platform_driver!`.
pub(crate) struct Adapter<T>(T);

impl<T: Driver> platform::Driver for Adapter<T> {
    type IdInfo = T::IdInfo;
    #[cfg(driver_has_data_type)]
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<T::IdInfo>> = Some(T::OF_ID_TABLE);

    #[cfg(probe_returns_box)]
    fn probe(dev: &platform::Device<Core>, info: Option<&T::IdInfo>) -> Result<Pin<KBox<Self>>> {
        // Allocated first, so that nothing can fail once the driver has made itself visible.
        let memory = KBox::new_uninit(GFP_KERNEL)?;
        Ok(KBox::write(memory, Self(T::probe(dev.as_ref(), info.ok_or(ENODEV)?)?)).into())
    }

    #[cfg(not(any(probe_returns_box, driver_has_data_type)))]
    fn probe(dev: &platform::Device<Core>, info: Option<&T::IdInfo>) -> impl PinInit<Self, Error> {
        Self::initialiser(dev.as_ref(), info)
    }

    #[cfg(driver_has_data_type)]
    fn probe<'bound>(
        dev: &'bound platform::Device<Core<'_>>,
        info: Option<&'bound T::IdInfo>,
    ) -> impl PinInit<Self, Error> + 'bound {
        Self::initialiser(dev.as_ref(), info)
    }
}

#[cfg(not(probe_returns_box))]
impl<T: Driver> Adapter<T> {
    /// It runs after the allocation, so that nothing can fail once the driver is visible.
    fn initialiser<'a, 'b>(
        dev: &'a Device<Bound>,
        info: Option<&'b T::IdInfo>,
    ) -> impl PinInit<Self, Error> + use<'a, 'b, T> {
        pin_init::pin_init_scope(move || {
            let driver = Self(T::probe(dev, info.ok_or(ENODEV)?)?);
            Ok::<_, Error>(Ok::<_, Error>(driver))
        })
    }
}
