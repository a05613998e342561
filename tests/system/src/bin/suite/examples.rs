// SPDX-License-Identifier: GPL-2.0

//! The examples for real boards take no pin that their board uses.

use crate::Suite;
use anyhow::{anyhow, Result};
use fdt::{node::FdtNode, Fdt};
use std::{collections::BTreeSet, fs};
use system_tests::shell;

pub const BOARDS: [&str; 5] = [
    "imx6q-sabresd-b133xw01",
    "imx8mm-evk-sn65dsi83-b089aw01",
    "imx8mp-evk-b101ew05",
    "stm32mp257f-ev1-b089aw01",
    "tegra20-acer-a500-b101ew05",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Pin {
    /// A GPIO or a PWM: its controller's phandle, and its number there.
    Line(u32, u32),
    /// As the pin controller counts.
    Pad(u32),
}

pub fn add(suite: &mut Suite) {
    for board in BOARDS {
        suite.add(format!("{board}_takes_only_free_pins"), move || {
            assert_eq!(clashes(board, "")?, [""; 0]);
            Ok(())
        });
    }
    suite.add("a_pin_that_is_taken_is_noticed", || {
        for (board, gpio, user) in [
            (BOARDS[3], "gpiog 14", "@41"),
            // An interrupt, and the console's pad.
            (BOARDS[0], "gpio6 7", "egalax"),
            (BOARDS[2], "gpio5 24", "serial"),
        ] {
            let found = clashes(board, &format!("&panel_vled {{ gpio = <&{gpio} 0>; }};"))?;
            assert!(
                found.iter().any(|clash| clash.contains(user)),
                "{gpio}: {found:?}"
            );
        }
        assert_eq!(fs::read_dir("/src/dts/boards")?.count(), BOARDS.len());
        Ok(())
    });
}

fn cells(node: FdtNode<'_, '_>, property: &str) -> Vec<u32> {
    let bytes = node
        .property(property)
        .map_or(&[][..], |property| property.value);
    bytes
        .chunks_exact(4)
        .map(|cell| u32::from_be_bytes(cell.try_into().unwrap()))
        .collect()
}

fn enabled<'b, 'a>(node: FdtNode<'b, 'a>, nodes: &mut Vec<FdtNode<'b, 'a>>) {
    if node
        .property("status")
        .and_then(|status| status.as_str())
        .is_none_or(|status| status == "okay")
    {
        nodes.push(node);
        node.children().for_each(|child| enabled(child, nodes));
    }
}

/// The lines in a list of phandles with arguments, and the pads of those that are GPIOs.
fn lines(tree: &Fdt<'_>, mut list: &[u32], count: &str, pins: &mut BTreeSet<Pin>) {
    while let [phandle, rest @ ..] = list {
        let controller = tree.find_phandle(*phandle);
        let arguments = controller.map_or(0, |node| {
            cells(node, count)
                .first()
                .map_or(0, |&count| count as usize)
        });
        if let (Some(controller), Some(&line)) = (controller, rest.first()) {
            if count == "#pwm-cells" || controller.property("gpio-controller").is_some() {
                pins.insert(Pin::Line(*phandle, line));
            }
            let ranges = cells(controller, "gpio-ranges");
            let range = ranges
                .chunks(4)
                .find(|range| (range[1]..range[1] + range[3]).contains(&line));
            pins.extend(range.map(|range| Pin::Pad(range[2] + line - range[1])));
        }
        list = rest.get(arguments..).unwrap_or_default();
    }
}

/// The pads in an i.MX or STM32 pin group.
fn pads(group: FdtNode<'_, '_>, pins: &mut BTreeSet<Pin>) {
    pins.extend(
        cells(group, "fsl,pins")
            .chunks(6)
            .map(|pin| Pin::Pad(pin[0] / 4)),
    );
    pins.extend(cells(group, "pinmux").iter().map(|pin| Pin::Pad(pin >> 8)));
    group.children().for_each(|child| pads(child, pins));
}

fn pins_of(tree: &Fdt<'_>, node: FdtNode<'_, '_>) -> BTreeSet<Pin> {
    let mut pins = BTreeSet::new();
    for name in node.properties().map(|property| property.name) {
        let list = cells(node, name);
        match name {
            "pwms" => lines(tree, &list, "#pwm-cells", &mut pins),
            "interrupts-extended" => lines(tree, &list, "#interrupt-cells", &mut pins),
            "interrupt-parent" => {
                let first: Vec<u32> = list
                    .into_iter()
                    .chain(cells(node, "interrupts"))
                    .take(3)
                    .collect();
                lines(tree, &first, "#interrupt-cells", &mut pins);
            }
            "pinctrl-0" => list
                .iter()
                .filter_map(|&group| tree.find_phandle(group))
                .for_each(|group| pads(group, &mut pins)),
            _ if node.property("gpio-hog").is_some() || name == "ngpios" => {}
            _ if name.ends_with("gpios") || name.ends_with("gpio") => {
                lines(tree, &list, "#gpio-cells", &mut pins)
            }
            _ => {}
        }
    }
    for hog in node
        .children()
        .filter(|child| child.property("gpio-hog").is_some())
    {
        lines(
            tree,
            &[cells(node, "phandle"), cells(hog, "gpios")].concat(),
            "#gpio-cells",
            &mut pins,
        );
    }
    pins
}

/// Each pair of a node that the example adds or changes, and another that has one of its pins.
fn clashes(board: &str, change: &str) -> Result<Vec<String>> {
    let scratch = tempfile::tempdir()?;
    fs::write(
        scratch.path().join("board.dts"),
        format!("#include \"boards/{board}.dts\"\n{change}"),
    )?;
    shell(
        scratch.path(),
        "(cd /src; tests/scripts/fetch-kernel main); /src/scripts/compile-dts /cache/linux-main board.dts board.dtb",
    )?;
    let blob = fs::read(scratch.path().join("board.dtb"))?;
    let tree = Fdt::new(&blob).map_err(|error| anyhow!("{error}"))?;
    let mut nodes = Vec::new();
    enabled(
        tree.find_node("/").ok_or_else(|| anyhow!("no root"))?,
        &mut nodes,
    );
    nodes.retain(|node| node.name != "__symbols__");

    let pins: Vec<_> = nodes.iter().map(|&node| pins_of(&tree, node)).collect();
    let is_ours = |node: &FdtNode<'_, '_>| {
        let compatible = node
            .compatible()
            .map_or("", |compatible| compatible.first());
        node.name.starts_with("regulator-panel-")
            || compatible.starts_with("auo,")
            || compatible == "ti,sn65dsi83"
    };
    let mut found = Vec::new();
    for (ours, node) in nodes.iter().enumerate().filter(|(_, node)| is_ours(node)) {
        assert!(!pins[ours].is_empty(), "{}", node.name);
        for other in (0..nodes.len()).filter(|&other| other != ours) {
            found.extend(
                pins[ours]
                    .intersection(&pins[other])
                    .map(|pin| format!("{} and {}: {pin:?}", node.name, nodes[other].name)),
            );
        }
    }
    Ok(found)
}
