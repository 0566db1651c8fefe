//! Files of travel times and windows.
//!
//! Times are added exactly if they fit nine digits. Longer times are rounded down for the search,
//! and the program says so. It then checks the tour against the file's own numbers, and reports an
//! error rather than print a tour that is late. A tour's cost is its travel, without waiting.

use super::{Instance, MAX_TIME, Places, Wide};
use crate::input::{InputError, Piece, Source};

/// The decimals that a time is read with. Thirty of the greatest times fit a `u128`.
const EXACT_DECIMALS: u32 = 28;
/// A time of 1, as it is read.
const ONE: u128 = 10_u128.pow(EXACT_DECIMALS);

/// A file's times as whole numbers of its last decimal place, so that sums are exact.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Times {
    /// A square matrix, row by row.
    pub travel: Vec<u32>,
    /// Earliest and latest arrival.
    pub windows: Vec<(u32, u32)>,
    /// How many of each number's digits are decimals.
    pub decimals: usize,
    /// The file has more decimals than fit beside its greatest time, so the times are rounded
    /// down. That loses no tour, but it may admit a late one: check a tour with `follow`.
    pub is_rounded: bool,
    exact: Exact,
}

/// The times as the file has them, in units of which `ONE` make 1.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Exact {
    travel: Vec<u128>,
    windows: Vec<(u128, u128)>,
}

/// The figures of a tour by the file's own times, unrounded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// The travel, without waiting.
    pub travel: String,
    /// The time at its end.
    pub end: String,
}

impl Times {
    /// A time in the file's own unit.
    pub fn show(&self, time: u32) -> String {
        self.show_exact(u128::from(time) * unit(self.decimals))
    }

    fn show_exact(&self, time: u128) -> String {
        let fraction = format!("{:01$}", time % ONE, EXACT_DECIMALS as usize);
        let fraction = &fraction[..fraction.trim_end_matches('0').len().max(self.decimals)];
        format!("{}{}{fraction}", time / ONE, if fraction.is_empty() { "" } else { "." })
    }

    /// Goes through `places` from time 0. The error is the first place that is reached too late.
    pub fn follow(&self, places: &[usize]) -> Result<Schedule, usize> {
        let (mut travel, mut clock) = (0, 0);
        for (&from, &to) in places.iter().zip(places.iter().skip(1)) {
            let step = self.exact.travel[from * self.windows.len() + to];
            let (opens, closes) = self.exact.windows[to];
            (travel, clock) = (travel + step, opens.max(clock + step));
            if clock > closes {
                return Err(to);
            }
        }
        Ok(Schedule { travel: self.show_exact(travel), end: self.show_exact(clock) })
    }

    /// Takes as many decimals as are needed, if they fit.
    fn new(exact: Exact) -> Self {
        let Exact { travel, windows } = &exact;
        let all = || travel.iter().copied().chain(windows.iter().flat_map(|&(a, b)| [a, b]));
        let greatest = all().fold(ONE, u128::max);
        let fits = |&decimals: &usize| greatest / unit(decimals) <= MAX_TIME.into();
        let is_exact = |decimals| all().all(|time| time % unit(decimals) == 0);
        let most = (1..).take_while(fits).count();
        let decimals = (0..most).find(|&decimals| is_exact(decimals)).unwrap_or(most);
        let scaled = |time: u128| (time / unit(decimals)) as u32;
        Self {
            travel: travel.iter().copied().map(scaled).collect(),
            windows: windows
                .iter()
                .map(|&(opens, closes)| (scaled(opens), scaled(closes)))
                .collect(),
            decimals,
            is_rounded: !is_exact(decimals),
            exact,
        }
    }
}

/// The value of the last of `decimals` decimal places.
fn unit(decimals: usize) -> u128 {
    ONE / 10_u128.pow(decimals as u32)
}

impl Exact {
    /// Files write a huge number for "no deadline" or "no road", which leaves no room for
    /// decimals. This lowers such numbers as far as it can without changing any tour.
    fn tightened(mut self) -> Self {
        let last_close = self.windows.iter().map(|window| window.1).max().unwrap_or(0);
        let last_opening = self.windows.iter().map(|window| window.0).max().unwrap_or(0);
        let longest = |row: &[u128]| row.iter().copied().filter(|&time| time <= last_close).max();
        let longest_steps = self.travel.chunks(self.windows.len()).filter_map(longest);
        let horizon = longest_steps.fold(last_opening, u128::saturating_add).min(last_close);
        self.windows.iter_mut().for_each(|window| window.1 = window.1.min(horizon));
        self.travel.iter_mut().for_each(|time| *time = (horizon + ONE).min(*time));
        self
    }
}

/// Reads `N`, an `N` by `N` matrix of travel times, and `earliest latest` for
/// each place. Times may have decimals, and `#` begins a comment.
pub fn read_times(source: &Source) -> Result<Times, InputError> {
    read(source, Wide::CAPACITY)
}

/// Like [`read_times`], for up to 128 places and times that need no rounding.
pub fn read_instance(source: &Source) -> Result<Instance, InputError> {
    let times = read(source, u128::CAPACITY)?;
    if times.is_rounded {
        return Err(source.error("the times have more than nine digits"));
    }
    Ok(Instance::new(times.travel, times.windows))
}

fn time(word: Piece<'_>, what: &str) -> Result<u128, InputError> {
    let is_in_range =
        word.text.parse().is_ok_and(|time| (0.0..=f64::from(MAX_TIME)).contains(&time));
    let time = is_in_range.then(|| exact_value(word.text)).flatten();
    time.ok_or_else(|| {
        word.expected(format!(
            "{what}, a number from 0 to {MAX_TIME} with at most {EXACT_DECIMALS} decimals"
        ))
    })
}

/// The value of a number that is known to be well formed and in range.
fn exact_value(text: &str) -> Option<u128> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let fraction = fraction.trim_end_matches('0');
    let mut digits = whole.chars().chain(fraction.chars()).filter_map(|digit| digit.to_digit(10));
    let number = digits
        .try_fold(0_u128, |number, digit| number.checked_mul(10)?.checked_add(digit.into()))?;
    let shift = i64::from(EXACT_DECIMALS) + i64::from(exponent.parse::<i32>().ok()?)
        - fraction.len() as i64;
    number.checked_mul(10_u128.checked_pow(shift.try_into().ok()?)?)
}

fn read(source: &Source, most_places: usize) -> Result<Times, InputError> {
    let mut words = source.words();
    let places = words.number("the number of places", 1, most_places)?;
    let mut exact = Exact { travel: Vec::new(), windows: Vec::new() };
    for _ in 0..places * places {
        exact.travel.push(time(words.word("a travel time")?, "a travel time")?);
    }
    for _ in 0..places {
        let opens = time(words.word("the opening of a window")?, "the opening of a window")?;
        let word = words.word("the close of a window")?;
        let closes = time(word, "the close of a window")?;
        if closes < opens {
            return Err(word.expected("the close of a window, which is not before its opening"));
        }
        exact.windows.push((opens, closes));
    }
    words.finish()?;
    let times = Times::new(exact);
    Ok(if times.is_rounded { Times::new(times.exact.tightened()) } else { times })
}
