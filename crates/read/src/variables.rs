//! The random variables of loaded data, by the ids under which files refer to them.

use std::cell::OnceCell;
use std::collections::HashMap;

use surefoot_model::Data;
use surefoot_model::costs::pair_index;
use surefoot_model::ids::LooseIndex;
use surefoot_model::places::Places;
use surefoot_model::program::Column;
use surefoot_model::sites::Links;

use super::headers::{Header, words};

const MARKS: [char; 7] = ['-', '_', ':', '>', '→', '|', ' '];

pub struct Variables<'a> {
    pub count: usize,
    /// "arcs", "links", "pairs of points", "binary variables" or "clients".
    pub kind: &'static str,
    /// `None` for demands.
    data: Option<&'a Data>,
    ids: Vec<&'a str>,
    exact: HashMap<&'a str, usize>,
    /// A model's variables by their `bare_name`. It is `None` for one that several have.
    bare: HashMap<String, Option<usize>>,
    loose: OnceCell<LooseIndex<'a>>,
    loose_places: [OnceCell<LooseIndex<'a>>; 2],
    /// `None` for parallel arcs.
    by_ends: OnceCell<HashMap<[usize; 2], Option<usize>>>,
}

impl<'a> Variables<'a> {
    pub fn of(data: &'a Data) -> Self {
        let ids: Vec<&str> = match data {
            Data::Program(program) => return Self { data: Some(data), ..Self::of_columns(program.items()) },
            Data::Network(network) => network.roads.iter().map(|road| road.id.as_str()).collect(),
            Data::Sites(sites) => match &sites.links {
                Links::Table(rows) => rows.iter().map(|row| row.id.as_str()).collect(),
                _ => Vec::new(),
            },
        };
        Self { count: data.variable_count(), data: Some(data), ..Self::named(ids, data.variable_kind()) }
    }

    pub fn of_columns(columns: &'a [Column]) -> Self {
        let mut own =
            Self::named(columns.iter().map(|column| column.name.as_str()).collect(), "binary variables");
        for (at, column) in columns.iter().enumerate() {
            own.bare.entry(bare_name(&column.name)).and_modify(|known| *known = None).or_insert(Some(at));
        }
        own
    }

    /// The clients' demands. A client is also found by its name or an alias, unless another has that too.
    pub fn of_demand(clients: &'a Places, aliases: impl Iterator<Item = (usize, &'a str)>) -> Self {
        let mut own = Self::named(clients.ids.iter().map(String::as_str).collect(), "clients");
        let mut others = HashMap::new();
        for (client, name) in clients.names.iter().map(|(&client, name)| (client, &name[..])).chain(aliases) {
            let known = others.entry(name).or_insert(Some(client));
            *known = known.filter(|&known| known == client);
        }
        for (name, client) in others.into_iter().filter_map(|(name, client)| Some((name, client?))) {
            own.exact.entry(name).or_insert(client);
        }
        own
    }

    pub fn named(ids: Vec<&'a str>, kind: &'static str) -> Self {
        let (exact, (loose, loose_places, by_ends)) =
            (ids.iter().copied().zip(0..).collect(), Default::default());
        Self {
            count: ids.len(),
            kind,
            data: None,
            ids,
            exact,
            bare: HashMap::new(),
            loose,
            loose_places,
            by_ends,
        }
    }

    pub fn least_cost(&self) -> f64 {
        self.data.map_or(0.0, Data::least_cost)
    }

    /// Finds an id as written, or as a header may have become: `101.0`, in another case, with a unit or
    /// a word such as `time`, with the X that R puts before a number, or as two ends, such as `a-b`.
    pub fn find(&self, header: &str) -> Option<usize> {
        // A model's names are too much alike for the guesses below, which could take x_2_cost for x_2.
        if !self.bare.is_empty() {
            return self.find_exactly(header).or_else(|| *self.bare.get(&bare_name(header))?);
        }
        let named = |id: &str| {
            self.find_exactly(id).or_else(|| self.find_loosely(id)).or_else(|| self.find_joined(id))
        };
        let is_measure = |text: &str| {
            let header = Header::new(&format!("value {text}"));
            (header.unknown_words() == 0
                || (self.data.is_none() && words::is_in(words::DEMAND, &text.to_lowercase())))
                && header.statistic().is_none()
                && !text.contains(|c: char| c.is_ascii_digit())
        };
        let beside_measure = || {
            header.match_indices(['_', ' ', '.']).take(8).find_map(|(at, _)| {
                let (before, after) = (&header[..at], &header[at + 1..]);
                let first = is_measure(after).then(|| named(before)).flatten();
                first.or_else(|| {
                    (is_measure(before) || Header::new(before).is_made_of(&[words::ARC]))
                        .then(|| named(after))
                        .flatten()
                })
            })
        };
        named(header)
            .or_else(|| named(header.split_once(['(', '['])?.0.trim()))
            .or_else(|| {
                named(header.strip_prefix('X').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?)
            })
            .or_else(beside_measure)
    }

    pub fn find_exactly(&self, id: &str) -> Option<usize> {
        let numbered = || {
            id.parse::<usize>()
                .ok()
                .filter(|number| (1..=self.count).contains(number))
                .map(|number| number - 1)
        };
        if self.ids.is_empty() { numbered() } else { self.exact.get(id).copied() }
    }

    fn find_loosely(&self, id: &str) -> Option<usize> {
        self.loose.get_or_init(|| LooseIndex::new(self.ids.iter().copied())).get(id)
    }

    fn find_joined(&self, header: &str) -> Option<usize> {
        let header = header.trim_matches(['(', ')']);
        header.match_indices(|c| MARKS.contains(&c) || c == ',').take(8).find_map(|(at, _)| {
            let second = header[at..].trim_start_matches(|c| MARKS.contains(&c) || c == ',');
            let second = second
                .strip_prefix("to")
                .filter(|rest| rest.starts_with(MARKS))
                .map_or(second, |rest| rest.trim_start_matches(MARKS));
            self.between(header[..at].trim_matches([' ', '\'']), second.trim_matches('\''))?
        })
    }

    /// `Some(None)` if several arcs have these ends.
    pub fn between(&self, first: &str, second: &str) -> Option<Option<usize>> {
        let data = self.data?;
        let groups: [&'a Places; 2] = match data {
            Data::Network(network) => [&network.nodes; 2],
            Data::Program(_) => return None,
            Data::Sites(sites) => [&sites.sites, sites.clients()],
        };
        let place = |end: usize, id: &str| {
            let index = || LooseIndex::new(groups[end].ids.iter().map(String::as_str));
            groups[end].get(id).or_else(|| self.loose_places[end].get_or_init(index).get(id))
        };
        let ends @ [a, b] = [place(0, first)?, place(1, second)?];
        match data {
            Data::Sites(sites) if sites.is_square() => {
                (a != b).then(|| Some(pair_index(sites.sites.len(), a, b)))
            }
            _ => self.by_ends.get_or_init(|| self.index_ends(data)).get(&ends).copied(),
        }
    }

    fn index_ends(&self, data: &Data) -> HashMap<[usize; 2], Option<usize>> {
        let mut index = HashMap::new();
        let mut add = |ends, variable| {
            _ = index.entry(ends).and_modify(|known| *known = None).or_insert(Some(variable))
        };
        match data {
            Data::Network(network) => {
                network.roads.iter().enumerate().for_each(|(at, road)| add([road.from, road.to], at));
                for (at, road) in network.roads.iter().enumerate().filter(|entry| entry.1.two_way) {
                    index.entry([road.to, road.from]).or_insert(Some(at));
                }
            }
            Data::Program(_) => {}
            Data::Sites(sites) => (0..self.count).for_each(|link| add(sites.ends(link).into(), link)),
        }
        index
    }

    pub fn id(&self, variable: usize) -> String {
        self.data.map_or_else(|| self.ids[variable].to_owned(), |data| data.variable_id(variable))
    }
}

/// The same for `x[a,1]`, `x(a_1)` and `x_('a',_1)`, which is how modelling tools spell one variable.
fn bare_name(name: &str) -> String {
    let parts = name.split(|letter: char| !letter.is_alphanumeric()).filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join("_").to_lowercase()
}
