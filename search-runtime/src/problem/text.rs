//! Keeps users' text from acting on a terminal.

use alloc::format;
use alloc::string::String;
use core::fmt::{self, Debug, Display, Formatter, Write};

/// Displays a value's `Debug` form on one line, with control characters
/// spelled out.
pub(crate) struct Plain<'a, T: ?Sized>(pub &'a T);

impl<T: Debug + ?Sized> Display for Plain<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&format!("{:?}", self.0)))
    }
}

pub(crate) fn printable(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() {
            let _ = write!(plain, "{}", letter.escape_default());
        } else {
            plain.push(letter);
        }
    }
    plain
}
