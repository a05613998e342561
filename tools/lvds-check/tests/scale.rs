// SPDX-License-Identifier: GPL-2.0

//! Time and memory on very long captures.

mod common;

use common::{instruments::*, *};
use std::{
    io::{BufWriter, Write},
    process::{Command, Stdio},
};

/// Peak kilobytes and CPU seconds, from GNU `time`.
fn usage(write: impl FnOnce(&mut dyn Write)) -> (f64, f64) {
    let mut child = Command::new("time")
        .args([
            "-f",
            "%M %U",
            env!("CARGO_BIN_EXE_lvds-check"),
            OWN_PANEL,
            "-",
        ])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .expect("this test needs GNU time");
    write(&mut BufWriter::new(child.stdin.take().unwrap()));
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{text}");
    let (kilobytes, seconds) = text.trim().split_once(' ').unwrap();
    (kilobytes.parse().unwrap(), seconds.parse().unwrap())
}

/// `write` gets a number of power cycles, each of 250,000 samples at 100 kHz with a toggling PWM.
fn assert_scales(write: impl Fn(&[Edge], usize, &mut dyn Write)) {
    let mut edges = toggling(
        &cycles(
            [8.0, 210.0, 16.0, 12.0, 100.0, 12.0, 12.0, 210.0, 5.0, 530.0],
            20_000,
        ),
        1000,
        500,
    );
    edges.push((2_479_990, 0, false));
    let [(_, few), (kilobytes, many)] =
        [4, 40].map(|repeats| usage(|out| write(&edges, repeats, out)));
    println!("ten million samples: {many} s of CPU time, {kilobytes} kB");
    assert!(
        kilobytes < 16_000.0 && many < 25.0 * few.max(0.05),
        "{kilobytes} kB, {few} and {many} s"
    );
}

fn write_rows(header: &str, rows: &[String], repeats: usize, out: &mut dyn Write) {
    writeln!(out, "Time [us],{header}").unwrap();
    for (index, row) in rows.iter().cycle().take(rows.len() * repeats).enumerate() {
        writeln!(out, "{},{row}", index * 10).unwrap();
    }
}

#[test]
#[ignore = "slow, and needs GNU time: make bench runs it"]
fn ten_million_bits_take_little_memory_and_linear_time() {
    assert_scales(|edges, repeats, out| {
        let rows: Vec<String> = sampled(edges, 10)
            .into_iter()
            .map(|(_, levels)| bits(levels))
            .collect();
        write_rows(&NAMES.join(","), &rows, repeats, out);
    });
}

#[test]
#[ignore = "slow, and needs GNU time: make bench runs it"]
fn ten_million_voltages_take_little_memory_and_linear_time() {
    assert_scales(|edges, repeats, out| {
        let rows: Vec<String> = volts(edges, 10, BOARD)
            .iter()
            .map(|(_, volts)| format!("{:.3},{:.3}", volts[0], volts[1]))
            .collect();
        write_rows("vdd,lvds", &rows, repeats, out);
    });
}

#[test]
#[ignore = "slow, and needs GNU time: make bench runs it"]
fn a_session_of_ten_million_takes_little_memory_and_linear_time() {
    assert_scales(|edges, repeats, out| {
        let levels: Vec<[bool; 5]> = sampled(edges, 10)
            .into_iter()
            .map(|(_, levels)| levels)
            .collect();
        out.write_all(&session(&levels.repeat(repeats), "100 kHz"))
            .unwrap();
    });
}
