// SPDX-License-Identifier: GPL-2.0

//! Decides which findings a capture can support. A rule is kept only if the capture shows it, and
//! broken only if the capture cannot be explained otherwise.

use super::{
    finding::{Finding, Reading, Verdict, TOO_FEW_SAMPLES},
    pins::{History, PerChannel},
};
use crate::{
    channel::event::{seconds, Channel, Nanos, SECOND},
    rules::{
        datasheet::LedDriver,
        measure::Measure,
        rule::{Applies, Rule},
    },
};

/// Whether `rule` belongs in the report. `tied` are the lines that the user says are always high.
pub(super) fn applies(rule: &Rule, histories: &PerChannel<History>, tied: &[Channel]) -> bool {
    let channels = rule.measure.channels();
    let is_tied =
        |channel: &Channel| tied.contains(channel) || histories[*channel].is_always_high();
    let changes = |channel: &Channel| histories[*channel].changes;
    if !rule.if_tied.iter().all(is_tied) {
        return false;
    }
    match &rule.applies {
        Applies::WithVolts => {
            let is_steady = tied.contains(&channels[0]) && rule.measure.is_time();
            histories[channels[0]].volts.is_some() && !is_steady
        }
        _ if channels.iter().any(|channel| tied.contains(channel)) => false,
        Applies::Always => true,
        Applies::Without(between) => {
            let is_long_wait = channels[0] == Channel::Lvds;
            !between.iter().any(changes) && (is_long_wait || channels.iter().all(changes))
        }
    }
}

/// Sets a finding aside if one of its channels is missing or steady.
///
/// A line that is always high may be tied on purpose. One that is always low can still break a rule.
pub(super) fn require_channels(finding: &mut Finding, histories: &PerChannel<History>) {
    let measure = finding.rule.measure;
    for channel in measure.channels().into_iter().rev() {
        let history = histories[channel];
        if !history.exists {
            finding.set_aside(format!("no {} channel", channel.name()));
        } else if measure.is_time()
            && !history.changes
            && (history.was_high || finding.verdict() != Verdict::Broken)
        {
            finding.set_aside(format!("{} never changes", channel.name()));
        }
    }
}

/// Sets a voltage aside if it is ten times off, and returns a message that names the probe.
pub(super) fn doubt_probe(
    finding: &mut Finding,
    histories: &PerChannel<History>,
) -> Option<String> {
    let Measure::Voltage(channel) = finding.rule.measure else {
        return None;
    };
    let volts = histories[channel]
        .volts
        .filter(|_| finding.verdict() == Verdict::Broken)
        .filter(|&volts| !finding.rule.limit.contains(volts))?;
    let ratio = [10.0, 0.1]
        .into_iter()
        .find(|ratio| finding.rule.limit.contains(volts * ratio))?;
    finding.set_aside("ten times off".into());
    Some(probe_message(channel, volts, ratio))
}

pub(super) fn probe_message(channel: Channel, volts: f64, ratio: f64) -> String {
    let name = channel.name();
    format!("{name} reads {volts:.2} V, which is ten times off: check its probe, or give --probe {name}={ratio}")
}

/// Sets aside what is broken only if the shortest pulses are real, and not spikes that a sample hit.
pub(super) fn allow_for_spikes(findings: &mut [Finding], without_spikes: &[Finding]) {
    for finding in findings
        .iter_mut()
        .filter(|finding| finding.verdict() == Verdict::Broken)
    {
        let measure = finding.rule.measure;
        let stays_broken = without_spikes
            .iter()
            .any(|other| other.rule.measure == measure && other.verdict() == Verdict::Broken);
        // A voltage never rests on a single sample.
        if !stays_broken && !matches!(measure, Measure::Voltage(_)) {
            let at = finding.time().map_or(String::new(), |time| {
                format!(" near {:.4} s", seconds(time))
            });
            finding.set_aside(format!("a pulse{at} may be only a spike"));
        }
    }
}

/// The narrowest pulse and the longest period among the readings of a PWM.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pulses {
    pub min_width: f64,
    pub max_period: Nanos,
}

fn min_period(led: &LedDriver) -> f64 {
    SECOND as f64 / led.pwm_hertz.map_or(f64::INFINITY, |hertz| hertz.max)
}

/// Whether even the narrowest pulse that the datasheet allows has a sample.
pub(super) fn sees_every_pulse(led: &LedDriver, sample_period: Nanos) -> bool {
    let min_duty = led.pwm_duty_percent.map_or(0.0, |duty| duty.min).max(1.0);
    sample_period as f64 <= min_period(led) * min_duty / 100.0
}

/// Takes back what too few samples of the PWM can explain.
///
/// A sample that is high proves that the PWM ran. One that is low proves nothing if pulses fit
/// between two samples, so the PWM may have started earlier and stopped later than it seems.
pub(super) fn allow_for_aliasing(
    findings: &mut [Finding],
    led: &LedDriver,
    pulses: Option<Pulses>,
    has_unresolved_pulses: bool,
    sample_period: Nanos,
) {
    let sample = sample_period as f64;
    let may_alias = 2.0 * sample > min_period(led);
    let is_resolved = pulses.map_or(!may_alias && !has_unresolved_pulses, |pulses| {
        let is_frequency_kept = findings.iter().all(|finding| {
            finding.rule.measure != Measure::Frequency || finding.verdict() == Verdict::Kept
        });
        // A slow alias hides the edges of the PWM for a long time.
        let may_be_slow_alias =
            may_alias && (!is_frequency_kept || pulses.max_period > SECOND / 50);
        pulses.min_width >= 2.0 * sample && !may_be_slow_alias
    });
    if sees_every_pulse(led, sample_period) || is_resolved {
        return;
    }

    let mut is_aliased = pulses.is_some() || has_unresolved_pulses;
    for finding in findings.iter_mut().filter(uses_pwm) {
        let before = finding.verdict();
        if finding.rule.measure.is_time() {
            allow_for_unseen_pulses(finding);
        } else {
            finding.set_aside(TOO_FEW_SAMPLES.into());
        }
        is_aliased |= before != finding.verdict();
    }
    for finding in findings.iter_mut().filter(uses_pwm) {
        if is_aliased && finding.verdict() != Verdict::Broken {
            finding.set_aside(TOO_FEW_SAMPLES.into());
        }
    }
}

/// Takes back what is broken only if the PWM has no pulses between the samples.
///
/// Where it probably has some, its waits are not kept either.
pub(super) fn allow_for_faint_pulses(findings: &mut [Finding], starts_unseen: bool) {
    let is_too_fast = findings.iter().any(|finding| {
        finding.rule.measure == Measure::Frequency
            && finding
                .high
                .is_some_and(|high| high.verdict == Verdict::Broken)
    });
    for finding in findings.iter_mut().filter(uses_pwm) {
        let (measure, was_broken) = (finding.rule.measure, finding.verdict() == Verdict::Broken);
        match measure {
            // A period with unseen pulses in it seems longer.
            Measure::Frequency if was_broken => finding.low = None,
            _ if measure.is_time() => allow_for_unseen_pulses(finding),
            _ => {}
        }
        let is_in_doubt = was_broken || measure.is_time() && (starts_unseen || is_too_fast);
        if is_in_doubt && finding.verdict() != Verdict::Broken {
            finding.set_aside(TOO_FEW_SAMPLES.into());
        }
    }
}

fn uses_pwm(finding: &&mut Finding) -> bool {
    let measure = finding.rule.measure;
    !matches!(measure, Measure::Voltage(_)) && measure.channels().contains(&Channel::Pwm)
}

/// Forgets that a wait is broken, if a PWM that ran for longer would keep it.
fn allow_for_unseen_pulses(finding: &mut Finding) {
    let is_not_broken = |reading: &Reading| reading.verdict != Verdict::Broken;
    if finding.rule.measure.channels()[0] == Channel::Pwm {
        (finding.low, finding.out_of_order) = (finding.low.filter(is_not_broken), None);
        // A long pause between the pulses that were hit looks like a new start.
        let may_be_pause =
            finding.is_left_open && matches!(finding.rule.measure, Measure::GoingOn { .. });
        finding.high = finding
            .high
            .filter(|high| !may_be_pause || is_not_broken(high));
    } else {
        finding.high = finding.high.filter(is_not_broken);
    }
}
