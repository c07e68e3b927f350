//! The machinery of a settings file, which knows nothing of epidemics: a tree of values that remember
//! their place, the description of keys, and readers that say what is wrong and where.

pub mod duration;
pub mod overrides;
pub mod schema;
pub mod syntax;
pub mod table;
pub mod tree;
mod values;
