//! A stable sort that is compiled once. The standard one adds up to 7 kB to the page's download for each place
//! that uses it, which only a hot loop is worth.

use std::cmp::Ordering;

pub trait CompactSort<T> {
    fn compact_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn compact_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.compact_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

/// For each position, the position that its item comes from.
#[inline(never)]
fn sources(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    sources
}

impl<T> CompactSort<T> for [T] {
    fn compact_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let mut sources = sources(self.len(), &|a, b| compare(&self[a], &self[b]));
        // Each cycle of the permutation is followed once, and its positions are then marked as settled.
        for start in 0..sources.len() {
            let mut at = start;
            while sources[at] != start {
                let next = std::mem::replace(&mut sources[at], at);
                self.swap(at, next);
                at = next;
            }
            sources[at] = at;
        }
    }
}

#[test]
fn it_sorts_as_the_standard_one_does() {
    for count in 0..60 {
        let mut items: Vec<(usize, usize)> = (0..count).map(|at| (at * 37 % 11, at)).collect();
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        items.compact_sort_by_key(|item| item.0);
        assert_eq!(items, expected);
    }
}
