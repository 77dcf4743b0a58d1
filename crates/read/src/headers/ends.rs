//! Headers that come in pairs, one for each end of an arc.

use super::Header;
use super::words::{self, is_in};

/// The words for a start and for an end, in order of preference.
const PAIRS: [[&str; 2]; 14] = [
    ["from", "to"],
    ["source src origin orig", "target tgt dst dest destination sink"],
    ["tail", "head"],
    ["init", "term"],
    ["start begin", "end finish"],
    ["upstream", "downstream"],
    ["pickup pu", "dropoff do"],
    ["von", "nach"],
    ["u", "v"],
    ["a", "b"],
    ["1", "2"],
    ["i", "j"],
    ["o", "d"],
    ["f", "t"],
];
/// From here on the words are letters and digits, which say little.
const FIRST_LETTERS: usize = 8;
/// And from here on nothing without their partner.
const FIRST_WEAK: usize = 10;

/// A header that could be one end's.
pub struct End<'a> {
    pair: usize,
    rest: Vec<&'a str>,
}

/// 0 if a header has a word for a start, and 1 for an end.
pub fn side(header: &Header) -> Option<usize> {
    let is_long = header.words.len() > 1;
    PAIRS.iter().find_map(|pair| pair.iter().position(|list| is_long && header.has(list)))
}

impl<'a> End<'a> {
    pub fn of(header: &'a Header, side: usize) -> Option<Self> {
        let is_marker = |pair: usize, word: &str| is_in(PAIRS[pair][side], word);
        let pair = (0..PAIRS.len()).find(|&pair| header.words.iter().any(|word| is_marker(pair, word)))?;
        let rest = header.words.iter().map(String::as_str).filter(|word| !is_marker(pair, word)).collect();
        let end = Self { pair, rest };
        let others = [words::ACROSS, words::UP, words::LON, words::LAT, words::DATE, words::PERIOD, "day"];
        let is_other = others.iter().any(|list| header.has(list)) || header.quantity().is_some();
        let is_plain = end.is_only(&[words::NODE, words::PLACE, words::KEY]);
        let is_number = PAIRS[pair][0] == "1" && end.is_only(&[words::KEY]) && end.rest != ["id"];
        (!is_other && !is_number && (pair < FIRST_LETTERS || is_plain)).then_some(end)
    }

    fn is_only(&self, lists: &[&str]) -> bool {
        self.rest.iter().all(|word| lists.iter().any(|list| is_in(list, word)))
    }

    /// The less the better. `None` if it says too little without a partner.
    pub fn rank_alone(&self) -> Option<usize> {
        (self.pair < FIRST_WEAK && self.is_only(&[words::NODE, words::KEY])).then_some(500 + self.pair)
    }

    pub fn rank_with(&self, other: &Self) -> Option<usize> {
        if self.pair != other.pair || self.rest != other.rest {
            let alone = self.rank_alone().zip(other.rank_alone()).map(|(own, other)| own + other);
            // The ends can be of different kinds, as `from_warehouse` and `to_region` are.
            let are_from_and_to =
                self.pair == 0 && other.pair == 0 && self.rest.len() == 1 && other.rest.len() == 1;
            return alone.or(are_from_and_to.then_some(1500));
        }
        let has = |list: &str| self.rest.iter().any(|word| is_in(list, word));
        let plainness = [self.is_only(&[words::NODE, words::KEY]), has(words::NODE), has(words::KEY), true];
        Some(20 * plainness.iter().position(|&holds| holds)? + self.pair)
    }
}
