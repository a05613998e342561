// SPDX-License-Identifier: GPL-2.0

//! Data mappings, two links, and panels that only their node describes.

use super::{
    fake_board::Bench,
    fake_bridge::{model, Bridge, OWN_BACKLIGHT},
};
use crate::{
    edid_builder::{block, with_byte},
    logic::{
        catalog::Part,
        detect::{
            block::BaseBlock,
            link::{check_ports, choose_mapping},
            profile::{Profile, Warn},
        },
        timing::{Axis, Mode},
        units::Kilohertz,
    },
};
use fastrand::Rng;
use lvds_check::Verdict;
use std::cell::RefCell;

type Panel = (&'static str, u32, [u32; 4], [u32; 4], &'static str);

/// The AUO panels that `panel-simple` marks as LVDS in Linux 7.3, with their typical figures: the
/// clock, then active, front porch, sync and back porch in each direction, and the mapping.
#[rustfmt::skip]
const PANEL_SIMPLE: [Panel; 14] = [
    ("b101aw03", 51_450, [1024, 156, 8, 156], [600, 16, 6, 16], "jeida-18"),
    ("b116xw03", 70_589, [1366, 40, 40, 32], [768, 10, 12, 6], "jeida-18"),
    ("g101evn010", 68_930, [1280, 64, 168, 64], [800, 8, 16, 8], "jeida-18"),
    ("g104sn02", 40_000, [800, 40, 216, 128], [600, 10, 35, 2], "vesa-24"),
    ("g104stn01", 40_000, [800, 40, 88, 128], [600, 1, 23, 4], "vesa-24"),
    ("g121ean01", 74_400, [1280, 50, 100, 50], [800, 10, 18, 10], "vesa-24"),
    ("g133han01", 141_200, [1920, 58, 42, 88], [1080, 8, 14, 14], "jeida-24"),
    ("g156han04", 141_000, [1920, 60, 32, 92], [1080, 12, 8, 36], "vesa-24"),
    ("g156xtn01", 76_000, [1366, 33, 67, 94], [768, 4, 4, 30], "vesa-24"),
    ("g185han01", 144_000, [1920, 120, 48, 88], [1080, 10, 5, 5], "vesa-24"),
    ("g190ean01", 108_000, [1280, 184, 102, 122], [1024, 26, 8, 8], "vesa-24"),
    ("p238han01", 142_400, [1920, 70, 40, 70], [1080, 19, 12, 19], "vesa-24"),
    ("p320hvn03", 148_500, [1920, 50, 40, 50], [1080, 17, 11, 17], "vesa-24"),
    ("t215hvn01", 148_800, [1920, 88, 44, 148], [1080, 4, 5, 36], "vesa-24"),
];

fn warnings<T>(action: impl FnOnce(Warn<'_>) -> T) -> (T, Vec<String>) {
    let warnings = RefCell::new(Vec::new());
    let result = action(&|message| warnings.borrow_mut().push(message.to_string()));
    (result, warnings.into_inner())
}

fn mode(clock: u32, horizontal: [u32; 4], vertical: [u32; 4]) -> Mode {
    let axis = |[active, front_porch, sync, back_porch]: [u32; 4]| {
        Axis::new(active, front_porch, sync, back_porch)
    };
    Mode::new(Kilohertz(clock), axis(horizontal), axis(vertical))
}

fn listed(name: &str) -> Profile {
    Profile::named(
        Part {
            model: model(name),
            revision: None,
        },
        None,
        &|_| {},
    )
}

#[test]
fn each_auo_panel_in_panel_simple_lights_from_its_node() {
    for (name, clock, horizontal, vertical, data_mapping) in PANEL_SIMPLE {
        let (mode, ports) = (
            mode(clock, horizontal, vertical),
            if clock > 85_000 { 2 } else { 1 },
        );
        let profile = Profile::from_node(Some(mode), ports).unwrap();
        let (mapping, said) = warnings(|warn| {
            check_ports(&profile, ports, warn);
            choose_mapping(&profile, Some(data_mapping), warn)
        });
        assert_eq!(
            profile
                .modes
                .iter()
                .map(|(mode, _)| *mode)
                .collect::<Vec<_>>(),
            [mode],
            "{name}"
        );
        let bpc = if data_mapping == "jeida-18" { 6 } else { 8 };
        assert_eq!(
            (mapping.data_mapping.name(), mapping.bpc, said),
            (data_mapping, bpc, vec![]),
            "{name}"
        );

        let mut bench = Bench::with(&OWN_BACKLIGHT, false);
        bench.start_recording(false);
        let mut bridge = Bridge::new(
            "unlisted".parse().unwrap(),
            &profile.delays,
            profile.led_driver.as_ref(),
            bench,
        );
        [Bridge::on, Bridge::off, Bridge::settle, Bridge::on]
            .iter()
            .for_each(|step| step(&mut bridge));
        let report = bridge.bench().report(&bridge.datasheet);
        assert_eq!(
            report.rules_with(Verdict::Kept).len(),
            12,
            "{name}\n{report}"
        );
        assert_eq!(bridge.bench().lines_on(), OWN_BACKLIGHT, "{name}");
    }
}

#[test]
fn a_node_with_an_impossible_timing_is_refused() {
    for (clock, horizontal, cause) in [
        (
            170_001,
            [1920, 50, 40, 50],
            "clock-frequency (kHz) is 170001",
        ),
        (0, [1920, 50, 40, 50], "clock-frequency (kHz) is 0"),
        (70_000, [0, 50, 40, 50], "no usable mode"),
        (70_000, [1920, 0, 0, 0], "horizontal total is 1920"),
        (
            70_000,
            [u32::MAX, 1, 1, 1],
            "horizontal total is 4294967295",
        ),
    ] {
        let error =
            Profile::from_node(Some(mode(clock, horizontal, [1080, 4, 5, 36])), 1).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_mapping_and_depth_follow_what_the_panel_takes() {
    let eight_bits = block("AUO", b"B140XW01", [1366, 1500, 768, 790, 71_000]);
    let from_edid = |edid| Profile::from_edid(BaseBlock(&edid), 1, &|_| {}).unwrap();
    let (six, eight) = (
        from_edid(with_byte(eight_bits, 20, 0x90)),
        from_edid(eight_bits),
    );
    let (laptop, industrial) = (listed("B101EW05"), listed("G121EAN01"));
    for (profile, asked, used, bpc, warning) in [
        (&eight, None, "jeida-18", 6, ""),
        (&eight, Some("jeida-24"), "jeida-24", 8, ""),
        (&eight, Some("vesa-24"), "vesa-24", 8, ""),
        (&six, Some("jeida-24"), "jeida-24", 6, ""),
        (
            &six,
            Some("vesa-24"),
            "jeida-18",
            6,
            "expects jeida-18 or jeida-24; ignoring it",
        ),
        (
            &laptop,
            Some("vesa-24"),
            "jeida-18",
            6,
            "expects jeida-18 or jeida-24; ignoring it",
        ),
        (&industrial, Some("jeida-18"), "jeida-18", 6, ""),
        (&industrial, Some("vesa-24"), "vesa-24", 8, ""),
        (&industrial, None, "vesa-24", 8, "data-mapping is missing"),
        (
            &industrial,
            Some("jeida-24"),
            "vesa-24",
            8,
            "expects vesa-24 or jeida-18",
        ),
    ] {
        let (mapping, said) = warnings(|warn| choose_mapping(profile, asked, warn));
        assert_eq!(
            (mapping.data_mapping.name(), mapping.bpc, said.len()),
            (used, bpc, usize::from(!warning.is_empty()))
        );
        assert!(said.concat().contains(warning), "{said:?}");
    }
}

#[test]
fn a_port_too_few_or_too_many_gets_a_warning() {
    let unlisted = |clock| {
        Profile::from_node(Some(mode(clock, [1280, 50, 100, 50], [800, 10, 18, 10])), 1).unwrap()
    };
    let mut fast = listed("G121EAN01");
    fast.offer_clock(Kilohertz(90_000), &|message| panic!("{message}"));
    for (profile, ports, warning) in [
        (unlisted(85_000), 1, ""),
        (unlisted(85_000), 2, ""),
        (unlisted(85_001), 1, "needs two LVDS links"),
        (unlisted(85_001), 2, ""),
        (fast, 1, ""),
        (
            listed("B101EW05"),
            2,
            "the node has 2, but the panel takes only 1",
        ),
    ] {
        let ((), said) = warnings(|warn| check_ports(&profile, ports, warn));
        assert!(
            said.len() == usize::from(!warning.is_empty()) && said.concat().contains(warning),
            "{said:?}"
        );
    }
}

#[test]
fn modes_for_two_links_have_even_horizontal_porches_and_sync() {
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let (ports, clock) = if rng.bool() {
            (2, rng.u32(4000..17_000))
        } else {
            (1, rng.u32(8501..17_000))
        };
        let htotal = 1920 + rng.u32(130..900);
        let edid = block(
            "AUO",
            b"B156HW01 V4",
            [1920, htotal, 1080, 1100, clock * 10],
        );
        let edid = with_byte(with_byte(edid, 62, rng.u8(..60)), 63, rng.u8(1..60));
        let mut profile = Profile::from_edid(BaseBlock(&edid), ports, &|_| {}).unwrap();
        profile.offer_clock(Kilohertz(rng.u32(100_000..170_000)), &|_| {});
        for (mode, _) in profile.modes.iter() {
            let line = mode.horizontal;
            let parts = [line.front_porch, line.sync, line.back_porch];
            assert!(
                parts.iter().all(|part| part % 2 == 0 && *part > 0),
                "seed {seed}: {line:?}"
            );
            assert_eq!(line.total(), htotal.next_multiple_of(2), "seed {seed}");
        }
    }
}
