// SPDX-License-Identifier: GPL-2.0

//! The places that must list every model, and the layout of the driver.

use crate::logic::catalog::PARTS;
use std::{fs, path::Path};

const DRIVER: &str = "drivers/gpu/drm/panel/auo_lvds";

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

#[test]
fn every_model_is_listed_wherever_it_must_be() {
    const SCHEMA: &str = "Documentation/devicetree/bindings/display/panel/auo,lvds-panel.yaml";
    let mut outdated = Vec::new();
    let mut require = |file: &str, text: &str, times: usize| {
        let found = fs::read_to_string(root().join(file)).unwrap_or_default();
        if found.matches(text).count() < times {
            outdated.push(format!("{file} needs '{}' {times} time(s)", text.trim()));
        }
    };
    for part in PARTS {
        let model = part.model.name.to_lowercase();
        let name = part
            .revision
            .map_or(model.clone(), |number| format!("{model}-v{number}"));
        let is_first = PARTS
            .iter()
            .find(|other| other.is_model_of(*part))
            .unwrap()
            .revision
            == part.revision;
        // Once to select the schema, and once to allow the compatible.
        require(SCHEMA, &format!("- auo,{name}\n"), 2);
        require(
            "debian/panel-auo-lvds-dkms.udev",
            &format!("auo,{name}|"),
            1,
        );
        require(
            &format!("tools/lvds-check/datasheets/{name}.toml"),
            "version = ",
            1,
        );
        require("Documentation/device-tree.md", &format!("`auo,{name}`"), 1);
        if part.model.led_driver.is_none() {
            require("tools/lvds-check/lvds-record", &name, 1);
        }
        if is_first {
            require("README.md", &format!("`auo,{name}`"), 1);
            require("Documentation/panels.md", part.model.name, 3);
        }
    }
    assert!(outdated.is_empty(), "out of date:\n{}", outdated.join("\n"));
}

/// `logic/` is compiled alone here, and `abstractions/` alone with the example driver.
#[test]
fn board_uses_only_logic_and_abstractions() {
    for entry in fs::read_dir(root().join(DRIVER).join("board")).unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap();
        let imports = text
            .split("use crate::")
            .skip(1)
            .filter_map(|rest| rest.split(';').next());
        for import in imports {
            let is_above =
                |name| import.starts_with(name) || import.contains(&format!("\n    {name}"));
            assert!(
                !["panel", "probe", "status"].into_iter().any(is_above),
                "{import}"
            );
        }
    }
}
