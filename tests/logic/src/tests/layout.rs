// SPDX-License-Identifier: GPL-2.0

//! A file's folder says what it may use, and no imports run in a circle.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};
use syn::{visit::Visit, UseTree};

type Module = Vec<String>;

/// Every path that a file imports or spells out.
#[derive(Default)]
struct Paths(Vec<Module>);

impl Paths {
    fn flatten(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => self.flatten(&with(&path.ident), &path.tree),
            UseTree::Name(name) => self.0.push(with(&name.ident)),
            UseTree::Rename(rename) => self.0.push(with(&rename.ident)),
            UseTree::Glob(_) => self.0.push(prefix.to_vec()),
            UseTree::Group(group) => group
                .items
                .iter()
                .for_each(|item| self.flatten(prefix, item)),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.flatten(&[], &item.tree);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.0.push(
                path.segments
                    .iter()
                    .map(|part| part.ident.to_string())
                    .collect(),
            );
        }
        syn::visit::visit_path(self, path);
    }
}

fn read_folder(folder: &Path, module: &[String], files: &mut BTreeMap<Module, Vec<Module>>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let own = match stem {
            "mod" | "panel_auo_lvds" => module.to_vec(),
            _ => [module, &[stem.into()]].concat(),
        };
        if path.is_dir() {
            read_folder(&path, &own, files);
        } else if path.extension() == Some("rs".as_ref()) && !stem.ends_with("_generated") {
            let mut paths = Paths::default();
            paths.visit_file(&syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap());
            files.insert(own, paths.0);
        }
    }
}

/// For each of the driver's files, the others that it uses.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut files = BTreeMap::new();
    let driver = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../drivers/gpu/drm/panel/auo_lvds"
    );
    read_folder(Path::new(driver), &[], &mut files);
    assert!(files.len() > 30, "the driver has moved");

    let resolve = |from: &Module, path: &Module| {
        let ups = path.iter().take_while(|&part| part == "super").count();
        let mut target = match path[0].as_str() {
            "crate" => path[1..].to_vec(),
            _ => [&from[..from.len() - ups], &path[ups..]].concat(),
        };
        while !files.contains_key(&target) {
            target.pop();
        }
        (target != *from).then_some(target)
    };
    files
        .iter()
        .map(|(file, paths)| {
            (
                file.clone(),
                paths
                    .iter()
                    .filter_map(|path| resolve(file, path))
                    .collect(),
            )
        })
        .collect()
}

#[test]
fn a_folder_uses_only_those_below_it() {
    for (file, used) in imports() {
        let allowed: &[&str] = match file.first().map(String::as_str) {
            Some("logic") => &["logic"],
            Some("abstractions") => &["abstractions"],
            Some("board") => &["board", "logic", "abstractions"],
            _ => continue,
        };
        for other in used {
            assert!(
                other
                    .first()
                    .is_some_and(|folder| allowed.contains(&folder.as_str())),
                "{file:?} uses {other:?}"
            );
        }
    }
}

#[test]
fn no_imports_run_in_a_circle() {
    let mut left = imports();
    while let Some(leaf) = left
        .iter()
        .find(|(_, used)| used.iter().all(|other| !left.contains_key(other)))
        .map(|(file, _)| file.clone())
    {
        left.remove(&leaf);
    }
    assert!(left.is_empty(), "{:?}", left.keys());
}
