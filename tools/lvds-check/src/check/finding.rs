// SPDX-License-Identifier: GPL-2.0

//! What a trace shows about one rule.

use crate::{
    channel::event::{seconds, Nanos},
    rules::rule::{Measure, Rule},
};
use serde_json::{json, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Kept,
    Broken,
    NotChecked,
}

impl Verdict {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::Broken => "broken",
            Self::NotChecked => "not checked",
        }
    }
}

/// A measured value, and the range in which the true one lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measurement {
    pub value: f64,
    pub min: f64,
    pub max: f64,
    /// How far beyond that range the sample rate lets it be.
    pub error: f64,
    pub time: Nanos,
}

/// A value in its rule's unit, and when it was seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub value: f64,
    pub time: Nanos,
}

/// What a trace shows about one rule.
#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: Rule,
    /// How many times it was measured.
    pub count: u64,
    /// The reading nearest to a limit, or farthest beyond one.
    pub worst: Option<Reading>,
    /// When its second edge first came without its first.
    out_of_order: Option<Nanos>,
    set_aside: Option<String>,
}

impl Finding {
    pub(crate) fn new(rule: Rule) -> Self {
        Self {
            rule,
            count: 0,
            worst: None,
            out_of_order: None,
            set_aside: None,
        }
    }

    pub fn name(&self) -> String {
        self.rule.measure.name()
    }

    pub fn verdict(&self) -> Verdict {
        match self.worst {
            _ if self.out_of_order.is_some() => Verdict::Broken,
            Some(worst) if self.allows(worst.value) => Verdict::Kept,
            Some(_) => Verdict::Broken,
            None => Verdict::NotChecked,
        }
    }

    pub(crate) fn allows(&self, value: f64) -> bool {
        (self.rule.limit.min..=self.rule.limit.max).contains(&value)
    }

    /// Records a measurement, with the benefit of whatever doubt it has.
    pub(crate) fn measure(&mut self, measurement: Measurement) -> Reading {
        let Measurement {
            value,
            min,
            max,
            error,
            time,
        } = measurement;
        let value = value
            .clamp(self.rule.limit.min, self.rule.limit.max)
            .clamp(min, max);
        let nearest = value.clamp(self.rule.limit.min, self.rule.limit.max);
        let value = if (nearest - value).abs() <= error * (1.0 + 1e-9) {
            nearest
        } else {
            value
        };
        let reading = Reading { value, time };
        self.count += 1;
        if self
            .worst
            .is_none_or(|worst| self.margin(value) < self.margin(worst.value))
        {
            self.worst = Some(reading);
        }
        reading
    }

    pub(crate) fn out_of_order(&mut self, time: Nanos) {
        self.out_of_order.get_or_insert(time);
    }

    /// Forgets all readings, because the trace cannot show this rule.
    pub(crate) fn set_aside(&mut self, reason: String) {
        *self = Self {
            set_aside: Some(reason),
            ..Self::new(self.rule)
        };
    }

    /// Says why there is no reading, if none comes after all.
    pub(crate) fn excuse(&mut self, reason: &str) {
        self.set_aside = Some(reason.into());
    }

    fn margin(&self, value: f64) -> f64 {
        let limit = self.rule.limit;
        // Being near "at least 0" or "at most 100 %" is no risk, so the other bound decides.
        if limit.min == 0.0 && limit.max.is_finite() && value >= 0.0 {
            limit.max - value
        } else if self.rule.measure == Measure::Duty {
            value - limit.min
        } else {
            (value - limit.min).min(limit.max - value)
        }
    }

    /// The worst reading, unless a missing edge is worse than all that were measured.
    fn shown(&self) -> Option<Reading> {
        self.worst
            .filter(|worst| self.out_of_order.is_none() || !self.allows(worst.value))
    }

    pub(crate) fn time(&self) -> Option<Nanos> {
        self.shown().map(|worst| worst.time).or(self.out_of_order)
    }

    pub(crate) fn fix(&self) -> Option<&'static str> {
        let too_low = self
            .shown()
            .is_none_or(|worst| worst.value < self.rule.limit.min);
        (self.verdict() == Verdict::Broken).then(|| self.rule.measure.fix(too_low))
    }

    pub(crate) fn reason(&self) -> Option<&str> {
        match self.verdict() {
            Verdict::NotChecked => Some(self.set_aside.as_deref().unwrap_or("never happens")),
            _ => self.shown().is_none().then_some("out of order"),
        }
    }

    pub(crate) fn limit_text(&self) -> String {
        let (limit, unit) = (self.rule.limit, self.rule.measure.unit());
        if limit.max == 0.0 {
            "none".into()
        } else if limit.max.is_finite() {
            format!("{} to {} {unit}", limit.min, limit.max)
        } else {
            format!("at least {} {unit}", limit.min)
        }
    }

    pub(crate) fn worst_text(&self) -> String {
        match (self.shown(), self.rule.measure) {
            (None, _) => "-".into(),
            (Some(worst), Measure::InputsWithoutVdd) => worst.value.to_string(),
            (Some(worst), measure) => format!("{} {}", self.rounded(worst.value), measure.unit()),
        }
    }

    /// Two decimals, or as many as it takes to show that a limit was missed.
    fn rounded(&self, value: f64) -> String {
        let text = format!("{value:.2}");
        match text.parse() {
            Ok(rounded) if self.allows(rounded) != self.allows(value) => format!("{value:.6}"),
            _ => text,
        }
    }

    pub(crate) fn to_json(&self) -> Value {
        json!({
            "rule": self.name(),
            "unit": self.rule.measure.unit(),
            "min": self.rule.limit.min,
            "max": self.rule.limit.max.is_finite().then_some(self.rule.limit.max),
            "count": self.count,
            "worst": self.shown().map(|worst| worst.value),
            "at_seconds": self.time().map(seconds),
            "verdict": self.verdict().word(),
            "reason": self.reason(),
            "fix": self.fix(),
        })
    }
}
