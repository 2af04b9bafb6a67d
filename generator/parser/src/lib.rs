//! From a plain grammar to the plan of its parser: LR tables, or recursive descent.

pub mod conflicts;
pub mod hints;
pub mod ll;
pub mod lr;
