//! A draw's luck, and living its past again.

use crate::engines::Engine;
use crate::engines::process::{Process, Stage, Stepwise};
use crate::error::{Error, Result};
use crate::random::Key;
use crate::results::fit::Draw;
use crate::scenario::Day;

/// Every key of one filter.
#[derive(Clone, Copy)]
pub struct Keys {
    pub own: Key,
    stages: Key,
    turns: Key,
}

impl Keys {
    pub fn new(seed: u64, filter: u32) -> Self {
        let own = Key::from_seed(seed).named("fit").with(filter);
        Self { own, stages: own.named("stages"), turns: own.named("turns") }
    }

    pub fn stage(self, setting: u32) -> Key {
        self.stages.with(setting)
    }

    pub fn turn(self, (day, place): (Day, u32)) -> Key {
        self.turns.with(day).with(place)
    }
}

pub fn stepwise(engine: &dyn Engine) -> Result<&dyn Stepwise> {
    engine
        .stepwise()
        .ok_or_else(|| Error::input("this engine cannot be fitted").remedy("use agents or ode"))
}

/// Gives the run at the end of today.
pub fn relive<'a>(
    stage: &'a dyn Stage,
    keys: Keys,
    draw: &Draw,
    today: Day,
) -> Result<Box<dyn Process<'a> + 'a>> {
    let (mut process, mut turns) =
        (stage.start(keys.turn(draw.turns[0])), draw.turns[1..].iter().peekable());
    for day in 0..today {
        if let Some(&turn) = turns.next_if(|turn| turn.0 == day) {
            process.change_luck(keys.turn(turn));
        }
        process.advance_day()?;
    }
    let figures = [
        (process.present().infected, draw.infected),
        (process.ledger().checksum(today), draw.checksum),
    ];
    if figures.iter().any(|(now, then)| (now - then).abs() > 1e-6 * then) {
        return Err(Error::input("an outbreak of the fit came out differently when it was lived again")
            .remedy("if another version stored the fit, leave it out to fit again. A measure of your own must take its luck and keep its state only in `evening`. Otherwise please report this"));
    }
    Ok(process)
}
