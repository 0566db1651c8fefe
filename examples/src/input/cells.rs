//! Values as spreadsheets and scripts write them.

use std::str::FromStr;

/// What a cell's text may stand between.
const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];

pub(super) fn unquoted(text: &str) -> &str {
    text.trim_matches(QUOTES)
}

/// A whole number, which may be written as `15`, `15.0` or `1.500e+01`. The digits must all be
/// there, since a spreadsheet writes `1.23457E+09` for a number that it has rounded.
pub(super) fn whole_number<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok().or_else(|| {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let (shifted, rest) = fraction.split_at_checked(exponent.parse().ok()?)?;
        rest.bytes().all(|digit| digit == b'0').then(|| [whole, shifted].concat().parse().ok())?
    })
}

/// The other value of a number such as `12.000`, in which the point may set off the thousands.
pub(super) fn as_thousands<T: FromStr>(text: &str) -> Option<T> {
    let thousands = text.strip_suffix(".000").filter(|it| it.len() <= 3 && !it.starts_with('0'))?;
    format!("{thousands}000").parse().ok()
}

/// Whether the text begins with what a spreadsheet shows in place of a value: an error such as
/// `#DIV/0!`, `#NAME?` or `#N/A`, in any language, or the `###` of a narrow column.
pub(super) fn begins_with_failed_cell(text: &str) -> bool {
    let Some(text) = text.strip_prefix('#') else { return false };
    let end = text.find(|letter: char| letter.is_whitespace() || ",;".contains(letter));
    let (name, rest) = text.split_at(end.unwrap_or(text.len()));
    let name = unquoted(name);
    let is_in_capitals = name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
    let is_too_wide = name.len() >= 2
        && name.chars().all(|letter| letter == '#')
        && rest.starts_with([',', ';', '\t'])
        && rest.contains(|letter: char| letter.is_ascii_digit());
    (is_in_capitals && name.ends_with(['!', '?']))
        || ["N/A", "N/B", "N/D", "NV"].contains(&name)
        || is_too_wide
}
