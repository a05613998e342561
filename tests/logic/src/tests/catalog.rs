// SPDX-License-Identifier: GPL-2.0

//! The layout of the driver.

use std::{fs, path::Path};

const DRIVER: &str = "drivers/gpu/drm/panel/auo_lvds";

pub fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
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
                !["identify", "panel", "probe", "status"]
                    .into_iter()
                    .any(is_above),
                "{import}"
            );
        }
    }
}
