//! Checks over random scenarios. They need each run whole, which the public library does not give.

#[path = "../../../../tests/generator/mod.rs"]
mod generator;
#[expect(dead_code, reason = "its fits are checked in tests/suite")]
#[path = "../../../../tests/twin/mod.rs"]
mod twin;

mod agreement;
mod copies;
mod sense;
mod support;
