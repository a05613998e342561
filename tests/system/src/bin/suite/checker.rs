// SPDX-License-Identifier: GPL-2.0

//! The check can fail, and the recording script gives it what it needs.

use crate::Suite;
use anyhow::{Context, Result};
use lvds_check::Verdict;
use serde_json::Value;
use std::fs;
use system_tests::{shell, variations::as_tablet, Guest, Kernel, Pins, MODELS};

pub fn add(suite: &mut Suite) {
    suite.add("mainline_s_panel_lvds_breaks_five_rules", || {
        let outcome = as_tablet(Guest::new(Kernel::Imx6ul, "b101ew05"))
            .run("load_driver panel_lvds; client cycles=3")?;
        let broken = outcome.pins().report().rules_with(Verdict::Broken);
        assert_eq!(
            broken,
            [
                "LVDS on to VLED on",
                "VLED on to PWM on",
                "PWM off to VLED off",
                "VLED off to LVDS off",
                "VDD off to VDD on"
            ]
        );
        Ok(())
    });
    suite.add("a_trace_that_lacks_any_one_edge_fails", || {
        let outcome = Guest::new(Kernel::Imx6ul, "b101ew05")
            .run("load_driver; mark cycles; client cycles=3; sleep 1; mark end")?;
        outcome.pins().assert_cycles(3);
        let edges: Vec<&str> = outcome.trace_in("cycles").collect();
        assert_eq!(edges.len(), 30);
        for edge in edges {
            let trace = outcome.section("trace").replace(edge, "");
            let report = Pins::read(&trace, outcome.map(), "b101ew05")?.report();
            let short_count = report
                .findings
                .iter()
                .take(8)
                .any(|finding| finding.count < 3);
            assert!(
                report.verdict() == Verdict::Broken || short_count,
                "without {edge}\n{report}"
            );
        }
        Ok(())
    });

    for model in [MODELS[0], MODELS[2]] {
        suite.add(format!("a_recording_of_{model}_passes"), move || {
            let report = record(Guest::new(Kernel::Imx6ul, model), "panel_auo_lvds")?;
            let rules = report["rules"].as_array().context("no rules")?;
            assert!(
                rules.len() >= 10 && rules.iter().all(|rule| rule["verdict"] == "kept"),
                "{report:#}"
            );
            Ok(())
        });
    }
    suite.add("a_recording_of_panel_lvds_fails", || {
        let report = record(
            as_tablet(Guest::new(Kernel::Imx6ul, "b101ew05")),
            "panel_lvds",
        )?;
        let rules = report["rules"].as_array().context("no rules")?;
        let kept: Vec<_> = rules
            .iter()
            .filter(|rule| rule["verdict"] != "broken")
            .map(|rule| &rule["rule"])
            .collect();
        assert_eq!(
            kept,
            [
                "VDD on to LVDS on",
                "LVDS off to VDD off",
                "inputs high without VDD"
            ],
            "{report:#}"
        );
        Ok(())
    });
}

/// Runs `lvds-record` under the framebuffer console, and then the command that it prints.
fn record(guest: Guest, driver: &str) -> Result<Value> {
    let outcome = guest
        .kernel_arguments("drm_kms_helper.fbdev_emulation=1")
        .run(&format!("load_driver {driver}; sleep 3; cd /tmp; section advice; lvds-record cycle.trace; section file; cat cycle.trace"))?;
    let scratch = tempfile::tempdir()?;
    fs::write(scratch.path().join("cycle.trace"), outcome.section("file"))?;
    let command = outcome
        .section("advice")
        .lines()
        .last()
        .context("no advice")?;
    let json = shell(
        scratch.path(),
        &format!("PATH=$CARGO_TARGET_DIR/debug:$PATH; {command} --json || [ $? = 1 ]"),
    )?;
    Ok(serde_json::from_str(&json)?)
}
