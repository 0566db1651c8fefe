//! Text files as people really save them, with errors that name the line.
//!
//! Outside Sokoban levels, blank lines, tabs and letter case do not matter. A number may be quoted,
//! a whole one may be written as `7.0`, and a spreadsheet's `#DIV/0!` is an error.

mod cells;
mod decode;

use std::collections::TryReserveError;
use std::error::Error;
use std::fmt::{self, Display, Formatter};
use std::fs::File;
use std::path::Path;
use std::str::FromStr;

/// Ends the reading of a device or pipe that never does.
const MAX_BYTES: u64 = 1 << 31;

/// The longest valid line is a board of 256 tiles, with its number and its length.
pub(crate) const MAX_WORDS: usize = 300;

const OUT_OF_MEMORY: &str = "there is not enough memory to read the file";

/// What is wrong with an input, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    /// The file's name.
    pub file: String,
    /// Counted from 1; `None` if the whole file is at fault.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl Display for InputError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let line = self.line.map_or_else(String::new, |line| format!(", line {line}"));
        write!(f, "{}{line}: {}", printable(&self.file), self.cause)
    }
}

impl Error for InputError {}

/// Spells out control characters, so that a file cannot drive the terminal.
pub fn printable(text: &str) -> String {
    let spell = |letter: char| {
        if letter.is_control() { letter.escape_default().to_string() } else { letter.into() }
    };
    text.chars().map(spell).collect()
}

/// A piece of the input, fit for a message.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).collect();
    format!("`{}{}`", printable(&shown), if shown.len() < text.len() { "..." } else { "" })
}

/// A decoded text with its name.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    /// Reads a file, and unpacks it if it is gzipped.
    pub fn open(path: &Path) -> Result<Self, InputError> {
        let name = path.display().to_string();
        let read = |file: File| {
            let size = file.metadata().map_or(0, |metadata| metadata.len());
            decode::read_text(file, size, MAX_BYTES)
        };
        match File::open(path).and_then(read) {
            Ok(text) => Ok(Self { name, text }),
            Err(error) => Err(InputError { file: name, line: None, cause: error.to_string() }),
        }
    }

    /// Reads a file, or takes a program's built-in input.
    pub fn open_or(path: Option<&Path>, built_in: &str) -> Result<Self, InputError> {
        path.map_or_else(|| Ok(Self::new("the built-in input", built_in.as_bytes())), Self::open)
    }

    /// Decodes UTF-8 or UTF-16, with any line endings. All the formats are
    /// ASCII outside their comments, so a byte of another code page either
    /// does not matter or is reported as part of a bad value.
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        let text = decode::decode(bytes, bytes.len(), u64::MAX).expect(OUT_OF_MEMORY);
        Self { name: name.to_owned(), text }
    }

    /// The lines that are not blank, trimmed.
    pub fn lines(&self) -> impl Iterator<Item = Piece<'_>> {
        let lines = self.raw_lines().map(|line| Piece { text: line.text.trim(), ..line });
        lines.filter(|line| !line.text.is_empty())
    }

    /// Every line, with its white space.
    pub fn raw_lines(&self) -> impl Iterator<Item = Piece<'_>> + Clone {
        (1..).zip(self.text.lines()).map(|(line, text)| Piece { source: self, line, text })
    }

    /// The words, whatever lines they are on, without `#` comments.
    pub fn words(&self) -> Words<'_, impl Iterator<Item = Piece<'_>>> {
        Words { source: self, words: self.lines().map(Piece::uncommented).flat_map(Piece::words) }
    }

    /// An error at the end of the file.
    pub fn ends_early(&self, missing: impl Display) -> InputError {
        let line = Some(self.text.lines().count().max(1));
        InputError {
            file: self.name.clone(),
            line,
            cause: format!("the file ends before {missing}"),
        }
    }

    /// An error that is the whole file's fault.
    pub fn error(&self, cause: impl Display) -> InputError {
        InputError { file: self.name.clone(), line: None, cause: cause.to_string() }
    }

    /// An empty list with room for `len` items of this file, unless the system refuses it.
    pub fn list<T>(&self, len: usize) -> Result<Vec<T>, InputError> {
        let mut list = Vec::new();
        self.allocated(list.try_reserve_exact(len)).map(|()| list)
    }

    /// Appends an item of this file to a list, unless the system refuses the memory.
    pub fn push<T>(&self, list: &mut Vec<T>, item: T) -> Result<(), InputError> {
        if list.len() == list.capacity() {
            self.allocated(list.try_reserve_exact(list.len() / 4 + 16))?;
        }
        list.push(item);
        Ok(())
    }

    /// Reports a refused allocation as an error of this file.
    pub fn allocated<T>(&self, outcome: Result<T, TryReserveError>) -> Result<T, InputError> {
        outcome.map_err(|_| self.error(OUT_OF_MEMORY))
    }

    /// The length of the text, which no count of its items can exceed.
    pub fn size(&self) -> usize {
        self.text.len()
    }
}

/// A line or a word, which knows where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Piece<'a> {
    source: &'a Source,
    /// Counted from 1.
    pub line: usize,
    /// Its text.
    pub text: &'a str,
}

impl<'a> Piece<'a> {
    /// The words of a line, without quotes around them.
    pub fn words(self) -> impl Iterator<Item = Piece<'a>> {
        self.pieces(self.text.split_whitespace())
    }

    /// The first words of a line: more than any valid line has, but never too many to hold.
    pub fn first_words(self) -> Vec<Piece<'a>> {
        self.words().take(MAX_WORDS).collect()
    }

    /// The values of a line that may be written as a list, with commas and brackets.
    pub fn items(self) -> impl Iterator<Item = Piece<'a>> {
        self.pieces(
            self.text.split(|letter: char| letter.is_whitespace() || ",;()[]{}".contains(letter)),
        )
    }

    fn pieces(self, texts: impl Iterator<Item = &'a str>) -> impl Iterator<Item = Piece<'a>> {
        let texts = texts.map(cells::unquoted).filter(|text| !text.is_empty());
        texts.map(move |text| Piece { text, ..self })
    }

    /// What stands before any `#` comment. A spreadsheet's `#DIV/0!` is a bad value, and no comment.
    pub fn uncommented(self) -> Self {
        match self.text.find('#').map(|place| self.text.split_at(place)) {
            Some((text, rest)) if !cells::begins_with_failed_cell(rest) => Piece { text, ..self },
            _ => self,
        }
    }

    /// The whole number that this is, also if it is written with decimals.
    pub fn whole<T: FromStr>(self) -> Option<T> {
        cells::whole_number(self.text)
    }

    /// Whether this is the keyword, in any letter case.
    pub fn is(self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    /// An error on this line.
    pub fn error(self, cause: impl Display) -> InputError {
        InputError {
            file: self.source.name.clone(),
            line: Some(self.line),
            cause: cause.to_string(),
        }
    }

    /// An error that shows this piece and what should stand in its place.
    pub fn expected(self, wanted: impl Display) -> InputError {
        self.error(format!("expected {wanted}, found {}", quoted(self.text)))
    }

    /// A whole number from `least` to `most`. `what` names it in the error.
    pub fn number<T: FromStr + PartialOrd + Display>(
        self,
        what: &str,
        least: T,
        most: T,
    ) -> Result<T, InputError> {
        let is_in_range = |number: &T| least <= *number && *number <= most;
        if cells::as_thousands(self.text).is_some_and(|number| is_in_range(&number)) {
            return Err(self.expected(format!("{what}, without a point that could mark thousands")));
        }
        self.whole()
            .filter(is_in_range)
            .ok_or_else(|| self.expected(format!("{what}, a whole number from {least} to {most}")))
    }
}

/// A file read as a sequence of numbers.
pub struct Words<'a, I> {
    source: &'a Source,
    words: I,
}

impl<'a, I: Iterator<Item = Piece<'a>>> Words<'a, I> {
    /// The next word. `what` names it in the error.
    pub fn word(&mut self, what: &str) -> Result<Piece<'a>, InputError> {
        self.words.next().ok_or_else(|| self.source.ends_early(what))
    }

    /// See [`Piece::number`].
    pub fn number<T: FromStr + PartialOrd + Display>(
        &mut self,
        what: &str,
        least: T,
        most: T,
    ) -> Result<T, InputError> {
        self.word(what)?.number(what, least, most)
    }

    /// A count of items that are yet to come, each of `bytes_each` or more.
    pub fn count(
        &mut self,
        what: &str,
        least: usize,
        bytes_each: usize,
    ) -> Result<usize, InputError> {
        let word = self.word(what)?;
        let count = word.number(what, least, u32::MAX as usize - 1)?;
        if count > self.source.size() / bytes_each {
            return Err(word.error(format!("{what} is {count}, more than this file could hold")));
        }
        Ok(count)
    }

    /// Checks that nothing is left.
    pub fn finish(mut self) -> Result<(), InputError> {
        self.words.next().map_or(Ok(()), |word| Err(word.expected("the end of the file")))
    }
}
