// SPDX-License-Identifier: GPL-2.0

//! A limit, in the forms that a datasheet file may give it.

use serde::{
    de::{
        value::{MapAccessDeserializer, SeqAccessDeserializer},
        Error, MapAccess, SeqAccess, Visitor,
    },
    Deserialize, Deserializer,
};
use std::fmt;

/// What a datasheet allows, both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub min: f64,
    /// Infinite if there is none.
    pub max: f64,
}

impl Limit {
    pub fn contains(self, value: f64) -> bool {
        (self.min..=self.max).contains(&value)
    }

    fn new<E: Error>(min: f64, max: f64) -> Result<Self, E> {
        if min > max {
            return Err(E::custom(format!(
                "min is {min}, which is above the max of {max}"
            )));
        }
        Ok(Self { min, max })
    }
}

impl<'de> Deserialize<'de> for Limit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Forms)
    }
}

struct Forms;

impl<'de> Visitor<'de> for Forms {
    type Value = Limit;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a limit such as { min = 0, max = 50 }")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Limit, A::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Bounds {
            min: Option<Amount>,
            max: Option<Amount>,
        }
        match Bounds::deserialize(MapAccessDeserializer::new(map))? {
            Bounds {
                min: None,
                max: None,
            } => Err(Error::custom("it needs min, max or both")),
            Bounds { min, max } => Limit::new(
                min.map_or(0.0, |min| min.0),
                max.map_or(f64::INFINITY, |max| max.0),
            ),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Limit, A::Error> {
        match Vec::<Amount>::deserialize(SeqAccessDeserializer::new(list))?[..] {
            [min, max] => Limit::new(min.0, max.0),
            [min, typ, max] if (min.0..=max.0).contains(&typ.0) => Limit::new(min.0, max.0),
            _ => Err(Error::custom(
                "a list is [min, max] or [min, typ, max], in that order",
            )),
        }
    }
}

/// A number that is finite and not negative.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "f64")]
pub struct Amount(pub f64);

impl TryFrom<f64> for Amount {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        if (0.0..=1e9).contains(&value) {
            Ok(Self(value))
        } else {
            Err(format!("{value} is not a number from 0 to 1000000000"))
        }
    }
}
