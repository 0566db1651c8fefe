//! Awkward but valid uses of the derive, under the strictest lints.
#![forbid(unsafe_code)]
#![deny(missing_docs, warnings, unused, unused_qualifications, rust_2018_idioms)]

#[allow(unused_extern_crates, reason = "gives the derive its default path")]
extern crate renamed as search_runtime;

pub mod fragments;
pub mod generics;
pub mod names;
pub mod packed;
pub mod shapes;
