// SPDX-License-Identifier: GPL-2.0

//! A file per channel, captures of separate runs, and columns that are hard to name.

mod common;

use common::{instruments::*, *};
use std::io::Read;

fn samples(gaps: [f64; 10], start: i64) -> Vec<(f64, [f64; 5])> {
    volts(
        &toggling(&cycles(gaps.map(|gap| gap + 8.0), start), 4000, 2000),
        200,
        BOARD,
    )
}

#[test]
fn files_of_one_channel_each_share_their_time_base() {
    for (gaps, status) in [(GOOD, 0), (with_gap(1, 150.0), 1)] {
        let samples = samples(gaps, 20_000);
        let layouts = [0, 1, 2, 3, 4].map(|channel| one_channel(&samples, channel));
        for (layout, (layout_name, _)) in layouts[0].iter().enumerate() {
            let file = |channel: usize| layouts[channel][layout].1.as_bytes();
            let named: Vec<_> = [
                "vdd.csv",
                "LVDS.csv",
                "vled.csv",
                "BL_PWM.csv",
                "en.csv",
                "spare.csv",
            ]
            .into_iter()
            .zip([0, 1, 2, 3, 4, 3].map(file))
            .collect();
            let names: Vec<&str> = named.iter().map(|file| file.0).collect();
            let (code, text) = command(&named, &[&[OWN_PANEL, "--strict"], &names[..]].concat());
            assert!(
                code == status
                    && text.contains("0 not checked")
                    && text.contains("unused: spare.csv"),
                "{}: {text}",
                layout_name
            );

            let numbered = [("C1Trace.csv", file(1)), ("C2Trace.csv", file(2))];
            for (flag, expected) in [
                ("--map=lvds=C1Trace,vled=C2Trace", status),
                ("--map=lvds=C1Trace,vled=C3Trace", 2),
            ] {
                let (code, text) =
                    command(&numbered, &[OWN_PANEL, "C1Trace.csv", "C2Trace.csv", flag]);
                assert_eq!(code, expected, "{text}");
            }
            let (_, text) = command(
                &named,
                &[OWN_PANEL, "LVDS.csv", "vled.csv", "--separate-runs"],
            );
            assert!(
                text.contains("LVDS on to VLED on at least 200 ms - - not checked"),
                "{text}"
            );
        }
    }
}

#[test]
fn separate_runs_cover_the_rules_between_them() {
    let supplies = scope_of(&samples(GOOD, 20_000), &[0, 1, 2]);
    for (gaps, status, part) in [
        (GOOD, 0, "0 not checked"),
        (with_gap(3, 190.0), 1, "BROKEN (in b)"),
    ] {
        let backlight = scope_of(&samples(gaps, 77_000), &[2, 3, 4]);
        let files = [("a", supplies.as_bytes()), ("b", backlight.as_bytes())];
        assert_eq!(command(&files, &[OWN_PANEL, "a", "--strict"]).0, 2);
        let (code, text) = command(&files, &[OWN_PANEL, "a", "b", "--strict", "--svg=out.svg"]);
        assert!(code == status && text.contains(part), "{text}");

        let renamed = [&supplies, &backlight]
            .map(|file| format!("TIME,CH1,CH2,CH3\n{}", file.split_once('\n').unwrap().1));
        let files = [("a", renamed[0].as_bytes()), ("b", renamed[1].as_bytes())];
        let maps = [
            "--map=vdd=CH1,lvds=CH2,vled=CH3",
            "--map=vled=CH1,pwm=CH2,en=CH3",
        ];
        assert_eq!(
            command(&files, &[OWN_PANEL, "a", "b", "--strict", maps[0], maps[1]]).0,
            status
        );
    }
}

#[test]
fn equal_names_are_told_apart_by_position_or_by_scope() {
    let column = |file: &str, map| {
        let report = check(file, map)?;
        Ok::<_, String>(worst(&report, "VDD off to VDD on"))
    };
    let table = |names| format!("Time [s],{names}\n0.1,1,1\n0.2,0,0\n0.3,1,0\n0.9,1,1\n");
    assert!(column(&table("vdd,vdd"), "")
        .unwrap_err()
        .contains("by its position (1, 2)"));
    assert_eq!(column(&table("vdd,vdd"), "vdd=2"), Ok(700.0));
    assert_eq!(column(&table("2,1"), "vdd=2"), Ok(100.0), "a name wins");

    let dump = "$timescale 1 us $end\n$scope module top $end\n$scope module a $end\n$var wire 1 ! vdd $end\n$upscope $end\n\
        $scope module b $end\n$var wire 1 ? vdd $end\n$upscope $end\n$upscope $end\n$enddefinitions $end\n\
        #0 1! 1?\n#200000 0! 0?\n#300000 1!\n#900000 1?\n";
    for (map, millis) in [
        ("vdd=top.a.vdd", 100.0),
        ("vdd=b.vdd", 700.0),
        ("vdd=2", 700.0),
    ] {
        assert_eq!(column(dump, map), Ok(millis), "{map}");
    }
}

#[test]
fn a_wrong_map_is_reported_before_the_rows_are_read() {
    let rows = "0.5,0\n".repeat(1_000_000);
    let mut rest = rows.as_bytes();
    let options = lvds_check::Options {
        map: "vdd=D9".parse().unwrap(),
        ..Default::default()
    };
    let error = lvds_check::Capture::open(b"Time [s],D0\n".chain(&mut rest), &options)
        .err()
        .unwrap();
    assert!(format!("{error:#}").contains("--map names 'D9'"));
    assert!(rest.len() > rows.len() * 9 / 10);
}

#[test]
fn a_time_base_that_is_in_doubt_is_refused() {
    let rows =
        |step: f64| lines((0..200).map(|index| format!("{:.4},0.1", f64::from(index) * step)));
    for (file, cause) in [
        (rows(0.5), "the time base is unclear"),
        (
            format!("Frequency,CH1\n(Hz),(V)\n{}", rows(0.001)),
            "the time base is unclear",
        ),
        (
            "CH1,CH2\n0.1,0.2\n0.3,0.1\n0.1,0.1\n".into(),
            "the time base is unclear",
        ),
        (
            format!("Sample Interval,5e-4\nTime,CH1\n{}", rows(0.5)),
            "disagrees with the stated sample interval",
        ),
        (
            format!("Sample Interval,5e-4,\nData,\n{}", rows(0.5)),
            "not by the stated sample interval",
        ),
    ] {
        let error = check(&file, "vdd=1").unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_binary_file_is_to_be_exported_as_csv() {
    let waveform: Vec<u8> = b":WFMPRE:BYT_NR 1;:CURVE #44000"
        .iter()
        .copied()
        .chain((1..=255).cycle().take(4000))
        .collect();
    for file in [
        b"<SALEAE>\0\0\0\0\x01\0".to_vec(),
        zip(&[("meta.json", b"{}")]),
        zip(&[("header", b"[version]")]),
        waveform,
    ] {
        let error = check(file, "").unwrap_err();
        assert!(error.contains("export the capture as CSV"), "{error}");
    }
}
