//! Tells the rows of a level from the text around it, and expands run-length rows.

/// The most rows, and the most columns, of a level.
pub(super) const MAX_SIDE: usize = 1000;

/// What a line of a file is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A row with a wall in it.
    Walled,
    /// A row without one, such as ` * *` or `-`.
    Open,
    /// It looks like a row but cannot be read, so it must be reported.
    Damaged,
    /// A title, a comment or a blank line.
    Text,
}

/// Whether a line of a level may hold this letter.
pub(super) fn is_sign(letter: char) -> bool {
    "#$.@*+-_|()".contains(letter) || letter.is_ascii_digit() || letter.is_whitespace()
}

pub(super) fn kind_of(line: &str) -> Kind {
    let line = line.trim();
    // `12`, `#12` and `12.` number a level.
    let is_number = line.trim_end_matches(['.', ')']).ends_with(|last: char| last.is_ascii_digit())
        && !line.contains(['@', '$', '*', '+', '|'])
        && line.matches('#').count() < 2;
    if line.is_empty() || line.starts_with(';') || is_number {
        Kind::Text
    } else if line.chars().all(is_sign) {
        if line.contains('#') { Kind::Walled } else { Kind::Open }
    } else if looks_like_a_row(line) {
        Kind::Damaged
    } else {
        Kind::Text
    }
}

/// Tells `#pb .#` and `#@$.# easy` from `# Title #` and `Level #3`.
fn looks_like_a_row(line: &str) -> bool {
    let is_walled = |text: &str| {
        let text = text.trim_start_matches(|letter| is_sign(letter) && letter != '#');
        let text = text.trim_end_matches([' ', '-', '_', '|']);
        text.len() > 1 && text.starts_with('#') && text.ends_with('#')
    };
    if is_walled(line) {
        return has_piece(line) || first_word(line, 3).is_none();
    }
    let before_remark = &line[..first_word(line, 2).unwrap_or(line.len())];
    let signs = line.split(|letter| !is_sign(letter)).next().unwrap_or_default().trim_end();
    let has_floor = signs.trim_matches('#').contains([' ', '-', '_']);
    (before_remark.contains('#') && has_piece(before_remark)) || (is_walled(signs) && has_floor)
}

/// Whether there is a keeper, a crate or a mark. A full stop after a word or a number is none.
fn has_piece(text: &str) -> bool {
    let is_mark = |(place, _)| !text[..place].ends_with(char::is_alphanumeric);
    text.contains(['@', '$', '*', '+']) || text.match_indices('.').any(is_mark)
}

/// Where the first run of `len` letters begins. Some programs write `p` and `b` for the keeper
/// and a crate, so these two letters alone make no word.
fn first_word(text: &str, len: usize) -> Option<usize> {
    let mut runs = text.split(|letter: char| !letter.is_alphabetic());
    let is_word =
        |run: &&str| run.chars().count() >= len && run.contains(|letter| !"pPbB".contains(letter));
    runs.find(is_word).and_then(|word| text.find(word))
}

/// Writes out a row in which a number repeats the sign, or the group in parentheses, after it.
pub(super) fn expand(row: &str) -> Result<String, String> {
    let too_long = || format!("the row has more than {MAX_SIDE} columns");
    // For each open group, where it begins and how often it stands.
    let (mut signs, mut groups, mut count) = (Vec::new(), Vec::new(), None::<usize>);
    for letter in row.chars() {
        if let Some(digit) = letter.to_digit(10) {
            count = Some((count.unwrap_or(0) * 10 + digit as usize).min(MAX_SIDE + 1));
            continue;
        }
        match (letter, count.take()) {
            (_, Some(0)) => return Err("a sign cannot be repeated 0 times".to_owned()),
            ('(', times) => groups.push((signs.len(), times.unwrap_or(1))),
            (')', Some(_)) => return Err("a number must stand before a sign".to_owned()),
            (')', None) => {
                let (start, times) = groups.pop().ok_or("a `)` has no `(`")?;
                let group = signs.split_off(start);
                signs.extend(group.repeat(times));
            }
            (sign, times) => signs.extend(std::iter::repeat_n(sign, times.unwrap_or(1))),
        }
        if signs.len().max(groups.len()) > MAX_SIDE {
            return Err(too_long());
        }
    }
    match (count, groups.is_empty()) {
        (Some(_), _) => Err("a number must stand before a sign".to_owned()),
        (None, false) => Err("a `(` has no `)`".to_owned()),
        (None, true) => Ok(signs.into_iter().collect()),
    }
}
