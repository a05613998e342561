// SPDX-License-Identifier: GPL-2.0

//! The modules use each other in one direction.

use std::{fs, path::Path};

/// Returns the text of a module's file, or of all the files in its folder.
fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .map(|entry| source(&entry.unwrap().path()))
            .collect(),
        Err(_) if path.extension().is_some() => fs::read_to_string(path).unwrap(),
        Err(_) => source(&path.with_extension("rs")),
    }
}

#[test]
fn a_module_uses_only_those_before_it() {
    for (folder, order) in [
        ("", "encoding channel read edges rules check output"),
        ("", "rules read"),
        ("", "rules edges"),
        (
            "read/csv",
            "digits fields sigrok block settings header time_base",
        ),
    ] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("src")
            .join(folder);
        let order: Vec<&str> = order.split(' ').collect();
        for (index, module) in order.iter().enumerate() {
            let text = source(&folder.join(module));
            for later in &order[index + 1..] {
                let is_used = [" ", "{", "::"]
                    .iter()
                    .any(|before| text.contains(&format!("{before}{later}::")));
                assert!(!is_used, "{module} uses {later}");
            }
        }
    }
}
