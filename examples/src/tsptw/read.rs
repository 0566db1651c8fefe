//! Files of travel times and windows.

use super::{Instance, MAX_TIME, Places, Wide};
use crate::input::{InputError, Piece, Source};

/// A file's times as whole numbers of its last decimal place, so that sums are exact.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Times {
    /// A square matrix, row by row.
    pub travel: Vec<u32>,
    /// Earliest and latest arrival.
    pub windows: Vec<(u32, u32)>,
    /// How many of each number's digits are decimals.
    pub decimals: usize,
    /// The file has more decimals than fit beside its greatest time.
    pub is_rounded: bool,
}

impl Times {
    /// A time in the file's own unit.
    pub fn show(&self, time: u32) -> String {
        format!("{:.*}", self.decimals, f64::from(time) / 10_f64.powi(self.decimals as i32))
    }
}

/// Reads `N`, an `N` by `N` matrix of travel times, and `earliest latest` for
/// each place. Times may have decimals, and `#` begins a comment.
pub fn read_times(source: &Source) -> Result<Times, InputError> {
    read(source, Wide::CAPACITY)
}

/// Like [`read_times`], for up to 128 places.
pub fn read_instance(source: &Source) -> Result<Instance, InputError> {
    read(source, u128::CAPACITY).map(|times| Instance::new(times.travel, times.windows))
}

fn time(word: Piece<'_>, what: &str, least: f64) -> Result<f64, InputError> {
    let time = word.text.parse().ok().filter(|time| (least..=MAX_TIME.into()).contains(time));
    time.ok_or_else(|| word.expected(format!("{what}, a number from {least} to {MAX_TIME}")))
}

fn read(source: &Source, most_places: usize) -> Result<Times, InputError> {
    let mut words = source.words();
    let places = words.number("the number of places", 1, most_places)?;
    let mut times = Vec::new();
    let mut next = |what: &str, least: f64| {
        time(words.word(what)?, what, least).inspect(|&time| times.push(time))
    };
    (0..places * places).try_for_each(|_| next("a travel time", 0.0).map(drop))?;
    for _ in 0..places {
        let earliest = next("the opening of a window", 0.0)?;
        next("the close of a window", earliest)?;
    }
    words.finish()?;

    let scale = |decimals: usize| 10_f64.powi(decimals as i32);
    let is_exact = |decimals| {
        times.iter().all(|time| (time * scale(decimals)).round() / scale(decimals) == *time)
    };
    let greatest = times.iter().copied().fold(1.0, f64::max);
    let most = (1..).take_while(|&decimals| greatest * scale(decimals) <= MAX_TIME.into()).count();
    let decimals = (0..most).find(|&decimals| is_exact(decimals)).unwrap_or(most);
    let mut travel: Vec<u32> =
        times.iter().map(|time| (time * scale(decimals)).round() as u32).collect();
    let windows =
        travel.split_off(places * places).chunks(2).map(|window| (window[0], window[1])).collect();
    Ok(Times { travel, windows, decimals, is_rounded: !is_exact(decimals) })
}
