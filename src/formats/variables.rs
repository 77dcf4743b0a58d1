//! The random variables of loaded data, by the ids under which files refer to them.

use std::collections::HashMap;

use super::columns::normalise;
use crate::model::Data;
use crate::model::costs::pair_index;
use crate::model::places::Places;
use crate::model::sites::Links;

pub struct Variables<'a> {
    pub count: usize,
    /// "arcs", "links" or "pairs".
    pub kind: &'static str,
    ids: Vec<&'a str>,
    exact: HashMap<&'a str, usize>,
    /// By lower-case id. `None` where two ids differ only in case.
    loose: std::cell::OnceCell<HashMap<String, Option<usize>>>,
    pub data: &'a Data,
    by_ends: HashMap<(usize, usize), usize>,
}

impl<'a> Variables<'a> {
    pub fn of(data: &'a Data) -> Self {
        let mut by_ends = HashMap::new();
        let (kind, ids): (_, Vec<&str>) = match data {
            Data::Network(network) => ("arcs", network.roads.iter().map(|road| road.id.as_str()).collect()),
            Data::Sites(sites) => match &sites.links {
                Links::Table { rows, .. } => {
                    by_ends.extend(rows.iter().enumerate().map(|(link, row)| ((row.site, row.client), link)));
                    ("links", rows.iter().map(|row| row.id.as_str()).collect())
                }
                Links::Square { .. } => ("pairs of points", Vec::new()),
            },
        };
        let exact = ids.iter().copied().zip(0..).collect();
        Self { count: data.variable_count(), kind, ids, exact, loose: Default::default(), data, by_ends }
    }

    /// Finds an id as written, or as a header may have become: in another case, with a unit, with
    /// the X that R puts before a number, or for a link as its two ends, such as `a-b`.
    pub fn find(&self, header: &str) -> Option<usize> {
        self.find_exactly(header).or_else(|| self.by_ends(header)).or_else(|| {
            let loose = self.loose.get_or_init(|| {
                let mut loose = HashMap::new();
                for (variable, id) in self.ids.iter().enumerate() {
                    loose
                        .entry(id.to_lowercase())
                        .and_modify(|entry| *entry = None)
                        .or_insert(Some(variable));
                }
                loose
            });
            let has_unit = normalise(header).1.is_some();
            let bare = header.split(['(', '[']).next().filter(|_| has_unit).map(str::trim);
            let number =
                header.strip_prefix('X').filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
            [Some(header), bare, number]
                .into_iter()
                .flatten()
                .find_map(|id| *loose.get(&id.to_lowercase())?)
        })
    }

    fn find_exactly(&self, id: &str) -> Option<usize> {
        let numbered = || {
            id.parse::<usize>()
                .ok()
                .filter(|number| (1..=self.count).contains(number))
                .map(|number| number - 1)
        };
        if self.ids.is_empty() { numbered() } else { self.exact.get(id).copied() }
    }

    fn by_ends(&self, header: &str) -> Option<usize> {
        let Data::Sites(sites) = self.data else { return None };
        header.match_indices(['-', '_', ':', '>', '→', '|']).take(8).find_map(|(at, mark)| {
            let find = |places: &Places, id: &str| places.get(id.trim());
            let (site, client) =
                (find(&sites.sites, &header[..at])?, find(sites.clients(), &header[at + mark.len()..])?);
            if sites.is_square() {
                (site != client).then(|| pair_index(sites.sites.len(), site, client))
            } else {
                self.by_ends.get(&(site, client)).copied()
            }
        })
    }

    pub fn id(&self, variable: usize) -> String {
        self.data.variable_id(variable)
    }
}
