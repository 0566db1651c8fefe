//! What the derive requires of the user's hooks and types. None of it is public API.
//!
//! The compiler prints the path of a trait that is not implemented, as in "the trait
//! `search_runtime::requires::Returns<u32>` is not implemented for `usize`". These items
//! are exported only here, so that the path tells the user something.

pub use crate::__private::carried::Carried;
pub use crate::__private::compact::WhatApplyMutReturns;
pub use crate::__private::conversions::{ConvertsFrom, ConvertsTo};
pub use crate::__private::hooks::{
    Actions, Fails, MayFail, Returns, Steps, Takes0, Takes1, Takes2, Takes3, Takes4, call0, call1,
    call2, call3, call4,
};
pub use crate::__private::identity::{ComparableField, ComparableKey, ComparableState};
pub use crate::__private::packable::Packable;
pub use crate::__private::range::{Bounded, Distinct};
pub use crate::__private::summary::{CloneSummary, DefaultInit, PreferEqual, PreferOrdered};
pub use crate::problem::cost::{FloatCost, UnitCost};
pub use crate::replan::replannable::{HasNoMaximize, HasNoPathCost, HasNoPathFilter, HasNoPrefer};
