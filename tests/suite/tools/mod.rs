//! `check`, `compare` and the observers.

pub mod check;
mod compare;
mod observers;
