//! The parts of a scenario that a policy can refer to by name or date.

use crate::scenario::calendar::Dates;
use crate::scenario::groups::Group;
use crate::scenario::layers::LayerSpec;
use crate::scenario::testing::TestType;

pub struct Known<'a> {
    pub dates: Dates,
    pub groups: &'a [Group],
    pub test_types: &'a [TestType],
    pub layers: &'a [LayerSpec],
}
