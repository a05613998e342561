// SPDX-License-Identifier: GPL-2.0

//! Mainline's PWM and GPIO drivers, unchanged, behind the panel's pins.

use crate::{assert_all_in, assert_no_message, Suite};
use anyhow::Result;
use lvds_check::Channel::{En, Lvds, Pwm, Vled};
use system_tests::{Guest, Kernel, Outcome};

const CYCLES: &str = "load_driver; mark cycles; client cycles=2";
const SUSPEND: &str = "echo devices >/sys/power/pm_test; echo freeze >/sys/power/state";
/// The i.MX93's driver reads its number of channels from this register.
const TPM_CHANNELS: &str = "loader,addr=0x900004,data=4,data-len=4";

/// Replaces the i.MX6UL's PWM with another controller, whose registers are in the on-chip RAM.
fn with_pwm(compatible: &str, period: u32) -> Guest {
    Guest::new(Kernel::Imx6ul, "b101ew05")
        .device(TPM_CHANNELS)
        .dts(&format!(
            r#"/delete-node/ &ocram; &pwm1 {{ status = "disabled"; }};
            / {{ pwm_clock: pwm-clock {{ compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <24000000>; }};
                other_pwm: pwm@900000 {{ compatible = "{compatible}"; reg = <0x900000 0x1000>; #pwm-cells = <3>;
                    clocks = <&pwm_clock>, <&pwm_clock>; clock-names = "fck", "tbclk"; }}; }};"#
        ))
        .panel(&format!("pwms = <&other_pwm 0 {period} 0>;"))
}

/// Returns a script that starts the controller's second channel, as another device would.
fn use_other_channel(period: u32) -> String {
    format!("cd /sys/class/pwm/pwmchip0; echo 1 >export; echo {period} >pwm1/period; echo 1000 >pwm1/duty_cycle; echo 1 >pwm1/enable")
}

#[track_caller]
fn assert_quiet(outcome: &Outcome) {
    assert_no_message(outcome);
    let log = outcome.section("log");
    assert!(
        !log.lines()
            .any(|line| line.starts_with("<3>") && line.contains("900000.pwm")),
        "{log}"
    );
}

pub fn add(suite: &mut Suite) {
    suite.add("imx_tpm_lights_and_suspends", || {
        let outcome = with_pwm("fsl,imx7ulp-pwm", 2_000_000).run(&format!(
            "modprobe pwm_imx_tpm; {CYCLES}; mark sleep; {SUSPEND}; client on '{SUSPEND}' off"
        ))?;
        assert_quiet(&outcome);
        outcome.pins().assert_cycles(4);
        Ok(())
    });
    suite.add("imx_tpm_is_restarted_for_a_clamped_period", || {
        let outcome = with_pwm("fsl,imx7ulp-pwm", 20_000_000)
            .run(&format!("modprobe pwm_imx_tpm; {CYCLES}"))?;
        assert_eq!(outcome.messages().len(), 1, "{:?}", outcome.messages());
        assert_eq!(outcome.pins().pulses(), [(4_900_000, 79.5); 2]);
        outcome.pins().assert_cycles(2);
        Ok(())
    });
    suite.add(
        "imx_tpm_with_a_shared_period_keeps_the_period_of_the_node",
        || {
            let script = format!(
                "modprobe pwm_imx_tpm; {}; {CYCLES}; {SUSPEND} || true",
                use_other_channel(100_000)
            );
            let outcome = with_pwm("fsl,imx7ulp-pwm", 100_000).run(&script)?;
            assert_eq!(
                outcome.messages()[1..],
                [
                    "pwms: the controller refuses 1020000 ns; using the node's 100000 ns",
                    // Its driver forgets the period in suspend, and then refuses both channels.
                    "cannot switch pwms: EBUSY"
                ]
            );
            assert_eq!(outcome.pins().pulses(), [(100_000, 79.5); 2]);
            Ok(())
        },
    );
    suite.add("tiehrpwm_shares_its_period_without_a_message", || {
        let script = format!(
            "modprobe pwm_tiehrpwm; {}; {CYCLES}; unbind_panel",
            use_other_channel(2_000_000)
        );
        let outcome = with_pwm("ti,am3352-ehrpwm", 2_000_000).run(&script)?;
        assert_quiet(&outcome);
        outcome.pins().assert_cycles(2);
        Ok(())
    });
    suite.add("rcar_stops_although_it_refuses_zero_duty", || {
        let outcome =
            with_pwm("renesas,pwm-rcar", 2_000_000).run(&format!("modprobe pwm_rcar; {CYCLES}"))?;
        assert_quiet(&outcome);
        outcome.pins().assert_cycles(2);
        Ok(())
    });
    suite.add("rcar_lights_without_led_en", || {
        let guest = with_pwm("renesas,pwm-rcar", 2_000_000).without(&["led-enable-gpios"]);
        let outcome = guest.run(&format!("modprobe pwm_rcar; {CYCLES}"))?;
        assert_quiet(&outcome);
        let pins = outcome
            .pins_mapped("vdd=gpio513,vled=gpio514,lvds=gpio516,pwm=pwmchip0.0")
            .tied(En);
        // A disabled PWM may be high, so VLED must not come early.
        assert_all_in(&pins.gaps((Lvds, true), (Vled, true)), 200.0..=201.0);
        assert_eq!(pins.times(Pwm, true).len(), 2);
        pins.assert_cycles(2);
        Ok(())
    });
    suite.add("led_en_on_max732x_draws_no_kernel_warning", expander);
    suite.add(
        "a_shared_enable_gpio_lets_its_other_user_probe",
        shared_gpio,
    );
}

/// Its driver has no `get_direction`. An EEPROM stands in for the chip, and acknowledges its writes.
fn expander() -> Result<()> {
    let outcome = Guest::new(Kernel::Imx6ul, "b101ew05")
        .device("at24c-eeprom,bus=i2c-bus.0,address=0x58,rom-size=512")
        .dts(r#"&i2c1 { status = "okay"; expander: gpio@58 { compatible = "maxim,max7320"; reg = <0x58>; gpio-controller; #gpio-cells = <2>; }; };"#)
        .panel("led-enable-gpios = <&expander 0 0>;")
        .run(&format!("modprobe gpio_max732x; {CYCLES}"))?;
    assert_no_message(&outcome);
    let written = outcome.trace_in("cycles").filter_map(|line| {
        line.split_once("gpio_value: ")?
            .1
            .split(' ')
            .next()?
            .parse::<u32>()
            .ok()
    });
    let map = outcome
        .map()
        .replace("515", &written.max().unwrap_or(0).to_string());
    outcome.pins_mapped(&map).since("cycles").assert_cycles(2);
    Ok(())
}

/// The other user waits for a PWM driver, so it probes after the panel.
fn shared_gpio() -> Result<()> {
    let outcome = Guest::new(Kernel::Imx6ul, "b101ew05")
        .dts(
            r#"/delete-node/ &ocram;
            / { late_clock: late-clock { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <24000000>; };
                late: pwm@900000 { compatible = "renesas,pwm-rcar"; reg = <0x900000 0x1000>; #pwm-cells = <2>; clocks = <&late_clock>; };
                other { compatible = "gpio-backlight"; gpios = <&gpio1 6 0>; pwms = <&late 0 1000>; }; };"#,
        )
        .panel("enable-gpios = <&gpio1 6 0>;")
        .run(
            "load_driver; [ ! -e /sys/devices/platform/other/driver ]; modprobe pwm_rcar; sleep 1
            [ -e /sys/devices/platform/other/driver ]; echo 0 >/sys/class/backlight/other/brightness
            mark cycles; client cycles=2",
        )?;
    assert_no_message(&outcome);
    outcome
        .pins_mapped(&outcome.map().replace("513", "518"))
        .since("cycles")
        .assert_cycles(2);
    Ok(())
}
