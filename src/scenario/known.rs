//! The parts of a scenario that a policy can refer to by name or date.

use super::calendar::Dates;
use super::groups::Group;
use super::layers::LayerSpec;
use super::testing::TestType;

pub struct Known<'a> {
    pub dates: Dates,
    pub groups: &'a [Group],
    pub test_types: &'a [TestType],
    pub layers: &'a [LayerSpec],
}
