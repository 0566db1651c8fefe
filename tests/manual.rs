//! Compiles and runs the Rust samples in the READMEs and the architecture page. The other
//! pages are part of the API reference, and are tested there.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}

#[cfg(doctest)]
#[doc = include_str!("../search-runtime/README.md")]
mod package_readme {}

#[cfg(doctest)]
#[doc = include_str!("../docs/architecture.md")]
mod architecture {}
