//! One file for each measure. A measure sees what a health authority could see, and gives orders.

pub mod bulletin;
pub mod lockdown;
pub mod screening;
pub mod self_report;
pub mod tracing;

use super::authority::Authority;
use super::world::World;

/// Something the authority does each evening.
pub trait Measure {
    fn act(&mut self, authority: &mut Authority, world: &mut World);

    fn boxed<'a>(self) -> Box<dyn Measure + 'a>
    where
        Self: Sized + 'a,
    {
        Box::new(self)
    }
}
