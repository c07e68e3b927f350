//! Where a run's draws come from.

use crate::random::Key;

#[derive(Clone, Copy)]
pub struct Luck {
    /// For what people keep for a whole run, such as an app or a place in a rota. It never changes.
    pub lasting: Key,
    /// For all that is still to be drawn. A copy of a run may be given another.
    pub current: Key,
}

impl Luck {
    pub fn of_run(key: Key) -> Self {
        Self { lasting: key, current: key }
    }
}
