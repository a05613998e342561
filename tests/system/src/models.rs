// SPDX-License-Identifier: GPL-2.0

//! The models that the guests run, and what their datasheets say.

use crate::variations::volts;
use anyhow::Result;
use lvds_check::{rules::built_in_names, Datasheet};
use std::path::Path;

/// Returns each compatible, without `auo,`, that both the driver and `lvds-check` list. A revision
/// of a model that is listed as a whole is left out.
pub fn models() -> Vec<&'static str> {
    let catalog = include_str!("../../../drivers/gpu/drm/panel/auo_lvds/logic/catalog/mod.rs");
    let first_compatibles = catalog
        .lines()
        .filter_map(|line| line.split_once(": \"auo,")?.1.split('"').next());
    first_compatibles
        .filter(|name| built_in_names().contains(name))
        .collect()
}

/// Returns the device tree source of a panel on an emulated board.
pub fn panel_source(model: &str) -> Result<String> {
    let datasheet: Datasheet = model.parse()?;
    let mut source = format!("#define COMPATIBLE \"auo,{model}\"\n");
    if let Some((vled, pwm)) = datasheet
        .led_driver
        .and_then(|led| led.vled_volts.zip(led.pwm_hertz))
    {
        let volts = if vled.contains(12.0) {
            12.0
        } else {
            (vled.min + vled.max) / 2.0
        };
        let hertz = 1000f64.clamp(pwm.min, pwm.max);
        source += &format!(
            "#define VLED_UV {:.0}\n#define PWM_NS {:.0}\n",
            volts * 1e6,
            1e9 / hertz
        );
    }
    source += "#include \"panel.dtsi\"\n";
    if let Some(vdd) = datasheet.vdd.volts.filter(|vdd| !vdd.contains(3.3)) {
        let millivolts = ((vdd.min + vdd.max) * 500.0) as u32;
        source += &volts("vdd", millivolts, millivolts);
        source += "\n";
    }
    if let Some(picture) = datasheet.picture {
        if picture.data_mapping != "jeida-18" {
            source += &format!(
                "&panel {{ data-mapping = \"{}\"; }};\n",
                picture.data_mapping
            );
        }
        if picture.links == 2 {
            source += "#include \"second-link.dtsi\"\n&lvds_port { lvds_out_even: endpoint@1 { reg = <1>; }; };\n";
        }
    }
    if Path::new(&format!("/src/tests/boards/panels/{model}.dtsi")).exists() {
        source += &format!("#include \"panels/{model}.dtsi\"\n");
    }
    Ok(source)
}
