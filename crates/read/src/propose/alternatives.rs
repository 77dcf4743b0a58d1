//! The readings that a table's values allow, whatever its headers say. They are offered when it is refused,
//! or when its layout rests on little.

use std::collections::HashSet;

use surefoot_model::costs::pairs;
use surefoot_model::error::{Message, Remedy};
use surefoot_model::names::Named;

use super::cells::{join_labels, nested_labels, read_only};
use super::{durations, ends};
use crate::columns::{Columns, Profile};
use crate::coordinates::has_points;
use crate::headers::roles::{
    ARC_ID, ARC_MEAN, ARCS, CLIENT, Column, FROM, LINKS, LON, POINTS, SITE, TO, WEIGHT, X,
};
use crate::headers::words;
use crate::matrix::Square;
use crate::plan::{CellRange, Layout, Side, letters};
use crate::reshape::split::{halves, mark_of};
use crate::table::Table;
use crate::table::numbers::{is_gap, looks_numeric, plain};
use crate::values::geometry;
use crate::values::geometry::is_on_globe;
use crate::values::units::Dimension;
use crate::{ReadOptions, Role, TableReading, limits, reshape};

const SAMPLE_CELLS: usize = 20_000;
const MOST_COLUMNS: usize = 40;
/// Of each kind of reading, so many are offered.
const MOST_OF_A_KIND: usize = 3;

/// A reading, as the remedies that it takes.
type Alternative = Vec<Remedy>;

/// What is kept of a table once it has been read.
pub struct Subject {
    pub sample: Table,
    pub role: Role,
    /// Nobody has given it its role.
    pub is_role_open: bool,
    pub ranges: Vec<CellRange>,
    /// The numbers of its rows and columns of labels, if it is a matrix with several.
    nested_labels: Option<[usize; 2]>,
    /// It has about as many rows as columns.
    is_square: bool,
}

impl Subject {
    pub fn new(table: &Table, role: Role, is_role_open: bool, ranges: Vec<CellRange>) -> Self {
        let mut sample = table.emptied();
        let width = table.width(0..table.len());
        for row in 0..table.len().min((SAMPLE_CELLS / width.max(1)).clamp(20, 200)) {
            // A part of a table is within every limit.
            _ = sample.push(table.line(row), table.cells(row).take(limits::ROLE_COLUMNS));
        }
        let is_square = table.stream.is_none() && table.body().len().abs_diff(width) <= 1;
        Self { sample, role, is_role_open, ranges, nested_labels: nested_labels(table), is_square }
    }
}

/// A table's columns by what they hold.
struct Values<'a> {
    columns: Columns<'a>,
    profiles: Vec<Profile>,
}

impl<'a> Values<'a> {
    fn of(table: &'a Table, options: &ReadOptions) -> Self {
        let columns = Columns::find(table, &[ARCS, POINTS].concat(), options);
        let profiles = (0..columns.width().min(MOST_COLUMNS)).map(|column| columns.profile(column)).collect();
        Self { columns, profiles }
    }

    fn those(&self, is_fit: impl Fn(&Profile) -> bool) -> Vec<usize> {
        let is_counter = |column: usize| {
            self.columns.title(column).is_empty()
                && self.columns.cells(column).all(|cell| cell.parse::<u32>().is_ok())
        };
        (0..self.profiles.len())
            .filter(|&column| {
                !self.profiles[column].is_empty && is_fit(&self.profiles[column]) && !is_counter(column)
            })
            .collect()
    }

    fn amounts(&self) -> Vec<usize> {
        let counts_rows = |column: usize| {
            let numbers: Option<Vec<u64>> =
                self.columns.cells(column).map(|cell| cell.parse().ok()).collect();
            column == 0
                && numbers.is_some_and(|numbers| {
                    numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
                })
        };
        let mut amounts = self.those(|profile| profile.is_numeric && !profile.is_zero);
        amounts.retain(|&column| {
            (self.profiles[column].has_fractions || !self.columns.headers[column].has(words::KEY))
                && !counts_rows(column)
        });
        amounts
    }

    fn ids(&self) -> Vec<usize> {
        let mut ids = self.those(|profile| {
            !(profile.has_fractions || profile.is_dates || profile.is_clock_times || profile.is_shapes)
        });
        ids.retain(|&column| {
            let is_measured = self.profiles[column].is_numeric
                && (self.columns.headers[column].quantity().is_some()
                    || self.columns.cells(column).all(|cell| plain(cell).is_none()));
            !is_measured
        });
        ids
    }

    fn different(&self, column: usize) -> HashSet<&str> {
        self.columns.cells(column).collect()
    }

    /// Gives each column its role, under one label.
    fn naming(&self, roles: &[(&str, usize)], label: &str) -> Alternative {
        let remedy = |(at, &(role, column)): (usize, &(&str, usize))| {
            let named =
                Remedy::column(role, if at == 0 { label } else { "" }).to(&self.columns.reference(column));
            if at == 0 { named } else { named.further() }
        };
        roles.iter().enumerate().map(remedy).collect()
    }

    fn points(&self) -> Vec<Alternative> {
        let mut amounts = self.amounts();
        amounts.retain(|&column| !self.profiles[column].is_clock_times);
        let numbers = |column: usize| self.columns.cells(column).filter_map(plain);
        let (mut degrees, mut plane) = (Vec::new(), Vec::new());
        for pair in amounts.windows(2).filter(|pair| pair[1] == pair[0] + 1) {
            let [first, second] = [pair[0], pair[1]];
            let are_fine = self.profiles[first].has_fractions && self.profiles[second].has_fractions;
            let is_placed = geometry::look_like_degrees(
                numbers(first)
                    .zip(numbers(second))
                    .map(|(a, b)| [a.abs().max(b.abs()), a.abs().min(b.abs())]),
            );
            for [lat, lon] in [[first, second], [second, first]] {
                if are_fine
                    && (is_placed || amounts.len() <= 3)
                    && numbers(lon).zip(numbers(lat)).all(|(lon, lat)| is_on_globe([lon, lat]))
                {
                    let label = format!(
                        "places with the latitude in {} and the longitude in {}",
                        self.columns.mention(lat),
                        self.columns.mention(lon)
                    );
                    degrees.push(self.naming(&[("lat", lat), ("lon", lon)], &label));
                }
            }
            if amounts.len() <= 5 {
                let label = format!(
                    "places on a plane, at {} and {}",
                    self.columns.mention(first),
                    self.columns.mention(second)
                );
                plane.push(self.naming(&[("x", first), ("y", second)], &label));
            }
        }
        degrees.truncate(2 * MOST_OF_A_KIND);
        plane.truncate(MOST_OF_A_KIND);
        [degrees, plane].concat()
    }

    fn points_in_one_cell(&self) -> Vec<Alternative> {
        let mut found = Vec::new();
        for column in
            self.those(|profile| !profile.is_numeric && !profile.is_dates && !profile.is_clock_times)
        {
            let Some(mark) = mark_of(self.columns.table, column, true) else { continue };
            let pairs = self.columns.cells(column).filter_map(|cell| halves(cell, mark));
            let points: Vec<[f64; 2]> = pairs.filter_map(|[a, b]| Some([plain(a)?, plain(b)?])).collect();
            let mut offer = |roles: &str, what: &str| {
                found.push(self.naming(
                    &[(roles, column)],
                    &format!("places with {what} in {}", self.columns.mention(column)),
                ));
            };
            if points.iter().all(|&[lat, lon]| is_on_globe([lon, lat])) {
                offer("lat,lon", "the latitude and then the longitude");
            }
            if points.iter().all(|&point| is_on_globe(point)) {
                offer("lon,lat", "the longitude and then the latitude");
            }
            offer("x,y", "x and y");
        }
        found
    }

    fn ends_in_one_cell(&self, roles: &str, what: &str) -> Vec<Alternative> {
        let mut columns = self.those(|profile| {
            !profile.is_numeric && !profile.is_dates && !profile.is_clock_times && !profile.is_shapes
        });
        // Most names have a space in them, and a pair of fractions is a position.
        columns.retain(|&column| {
            let is_position = |mark| {
                self.columns
                    .cells(column)
                    .filter_map(|cell| halves(cell, mark))
                    .flatten()
                    .any(|half| plain(half).is_some_and(|value| value.fract() != 0.0))
            };
            mark_of(self.columns.table, column, false).is_some_and(|mark| mark != " " && !is_position(mark))
        });
        let offer = |column: usize| {
            self.naming(&[(roles, column)], &format!("{what} in {}", self.columns.mention(column)))
        };
        columns.into_iter().take(MOST_OF_A_KIND).map(offer).collect()
    }

    /// The two ends of arcs come from one set of ids.
    fn arcs(&self) -> Vec<Alternative> {
        let ids = self.ids();
        let mut shared: Vec<(usize, usize, usize)> = pairs(ids.len())
            .map(|(a, b)| (ids[a], ids[b]))
            .filter(|&(from, to)| {
                self.columns.cells(from).zip(self.columns.cells(to)).filter(|(a, b)| a == b).count() * 2
                    < self.columns.rows.len()
            })
            .map(|(from, to)| (self.different(from).intersection(&self.different(to)).count(), from, to))
            .collect();
        shared.sort_by_key(|&(count, from, to)| (count == 0, to - from > 1, std::cmp::Reverse(count)));
        let count = shared.iter().filter(|pair| pair.0 > 0).count().clamp(1, MOST_OF_A_KIND);
        let offer = |(_, from, to): (usize, usize, usize)| {
            let label = format!("arcs from {} to {}", self.columns.mention(from), self.columns.mention(to));
            self.naming(&[("from", from), ("to", to)], &label)
        };
        shared.into_iter().take(count).map(offer).collect()
    }

    /// Sites and clients both come again, but no pair of them does.
    fn links(&self) -> Vec<Alternative> {
        let rows = self.columns.rows.len();
        let mut ids = self.ids();
        ids.retain(|&column| self.different(column).len() < rows);
        let is_key = |&[a, b]: &[usize; 2]| {
            self.columns.cells(a).zip(self.columns.cells(b)).collect::<HashSet<_>>().len() == rows
        };
        let keys = pairs(ids.len()).map(|(a, b)| [ids[a], ids[b]]).filter(is_key).take(2);
        let offer = |[site, client]: [usize; 2]| {
            let label = format!(
                "links from the sites in {} to the clients in {}",
                self.columns.mention(site),
                self.columns.mention(client)
            );
            self.naming(&[("site", site), ("client", client)], &label)
        };
        keys.flat_map(|[a, b]| [[a, b], [b, a]]).map(offer).collect()
    }

    /// Its rows have a date or a duration, and nothing that tells roads apart.
    fn could_be_one_trip(&self) -> bool {
        let has_times = self.profiles.iter().any(|profile| profile.is_dates || profile.is_clock_times)
            || self
                .columns
                .header(ARC_MEAN)
                .is_some_and(|header| header.dimension() == Some(Dimension::Time));
        has_times
            && self.amounts().iter().any(|&column| {
                !self.profiles[column].is_clock_times || self.columns.get(ARC_MEAN) == Some(column)
            })
            && !self.columns.has(&[FROM, TO])
    }

    /// Other ways to cut the cells into a header and rows.
    fn arrangements(&self, subject: &Subject) -> Vec<Alternative> {
        let table = self.columns.table;
        let mut found: Vec<Alternative> = subject.ranges.iter().map(|range| vec![read_only(range)]).collect();
        if table.plan().label_rows.or(table.plan().label_columns).is_none() {
            let top = reshape::first_label_row(table);
            let rows = (top..table.len()).take_while(|&row| !table.cells(row).any(looks_numeric)).count();
            let last = table.len() - 1;
            let columns = table.cells(last).take_while(|cell| !looks_numeric(cell)).count();
            let is_grid = table.row_width(last) > columns + 1
                && (top + rows..table.len()).all(|row| {
                    table.cells(row).skip(columns).all(|cell| is_gap(cell) || looks_numeric(cell))
                });
            let by_texts = [rows.max(1), if is_grid && rows > 1 { columns.max(1) } else { 1 }];
            let counts = subject.nested_labels.unwrap_or(by_texts);
            if counts != [1, 1] && counts.iter().all(|&count| count <= 4) && top + rows < table.len() {
                found.push(join_labels(counts));
                if counts.iter().all(|&count| count > 1) && subject.nested_labels.is_none() {
                    found.push(join_labels([counts[0], 1]));
                }
            }
        }
        let has_dittos = |&column: &usize| {
            let mut cells = self.columns.cells(column);
            cells.next().is_some_and(|first| !first.is_empty()) && cells.any(str::is_empty)
        };
        let filled: Vec<usize> =
            self.those(|profile| !profile.has_fractions).into_iter().take(3).filter(has_dittos).collect();
        if let (Some(&first), Some(&last), None) = (filled.first(), filled.last(), &table.plan().fill) {
            let span = [first, last].map(|column| letters(table.hints.margin + column)).join(":");
            found.push(vec![Remedy::plan(
                "fill",
                &span,
                &format!("a blank in {} repeats the cell above it", self.columns.mention(first)),
            )]);
        }
        found
    }
}

/// Completes a reading with its layout, and with its role unless the table has been given one.
fn stating(
    mut alternative: Alternative,
    layout: Option<Layout>,
    role: Role,
    subject: &Subject,
) -> Alternative {
    alternative.extend(layout.map(|layout| Remedy::plan("layout", layout.name(), "").further()));
    if subject.is_role_open {
        alternative.push(Remedy::plan("role", role.name(), "").further());
    }
    alternative
}

/// The question how a table is laid out. `in_force` is its layout, if it was read.
pub fn of(subject: &Subject, in_force: Option<&str>, could_be_main: bool, options: &ReadOptions) -> Message {
    let values = Values::of(&subject.sample, options);
    let has = |role: Role| subject.role == role || (could_be_main && subject.is_role_open && role.is_main());
    let is_named = |roles: &[Column]| roles.iter().any(|&role| values.columns.is_chosen(role));
    let has_links = Columns::find(&subject.sample, LINKS, options).has(&[SITE, CLIENT]);
    // Headers that are known leave only the place of the table in doubt.
    let is_known = ends::keys(&values.columns).is_some() || has_links || Square::is_labelled(&subject.sample);
    let is_laid_out = subject.sample.plan().layout.is_some() || (is_known && subject.role.is_main());
    let as_layout = |layout: Layout, label: &str| vec![Remedy::plan("layout", layout.name(), label)];
    let mut found = values.arrangements(subject);
    let mut add = |alternatives: Vec<Alternative>, layout: Option<Layout>, role: Role| {
        found.extend(alternatives.into_iter().map(|own| stating(own, layout, role, subject)));
    };

    let main = if has(Role::Network) && subject.role != Role::Costs { Role::Network } else { Role::Costs };
    let lacks_ends = !values.columns.has(&[FROM, TO]) && !is_named(&[X, LON]) && !is_laid_out;
    let lacks_points = !has_points(&values.columns) && !is_named(&[FROM]) && !is_laid_out;
    // A matrix that was read is in doubt only if it is narrow.
    if has(Role::Costs) && lacks_points && (in_force.is_none() || values.amounts().len() <= 3) {
        add([values.points_in_one_cell(), values.points()].concat(), Some(Layout::Points), Role::Costs);
    } else if matches!(subject.role, Role::Nodes | Role::Sites) && lacks_points {
        add([values.points_in_one_cell(), values.points()].concat(), None, subject.role);
    }
    if has(Role::Costs) && lacks_ends {
        add(values.links(), Some(Layout::Links), Role::Costs);
        add(
            values.ends_in_one_cell("site,client", "links with the site and then the client"),
            Some(Layout::Links),
            Role::Costs,
        );
    }
    if has(main) && lacks_ends {
        add(values.ends_in_one_cell("from,to", "arcs with both ends"), None, main);
        if in_force.is_none() {
            add(values.arcs(), None, main);
        }
    } else if matches!(subject.role, Role::Samples | Role::TestSamples) && lacks_ends {
        add(
            [values.ends_in_one_cell("from,to", "arcs with both ends"), values.arcs()].concat(),
            None,
            subject.role,
        );
    }
    let duration = durations::offer(&values.columns).filter(|_| has(Role::Network) && in_force.is_none());
    let has_durations = duration.is_some();
    if let Some(duration) = duration {
        let layout = Some(Layout::Trip).filter(|_| !is_laid_out);
        add(vec![vec![duration]], layout, Role::Network);
    }
    if has(Role::Network) && !is_laid_out && values.could_be_one_trip() {
        add(vec![as_layout(Layout::Trip, "a log of one trip")], None, Role::Network);
    }
    if has(Role::Network) && !is_laid_out && subject.is_square && !has_points(&values.columns) {
        add(
            vec![as_layout(Layout::Adjacency, "a matrix of roads, where a blank or 0 is no road")],
            None,
            Role::Network,
        );
    }
    if has(Role::Costs)
        && !is_laid_out
        && in_force.is_none()
        && lacks_points
        && !has_durations
        && values.amounts().len() > 1
    {
        for (rows, label) in [
            (Side::Sites, "a matrix with a row for each site"),
            (Side::Clients, "a matrix with a row for each client"),
        ] {
            add(vec![vec![Remedy::plan("rows", rows.name(), label)]], Some(Layout::Rectangle), Role::Costs);
        }
    }
    if subject.role == Role::Demand && !is_named(&[WEIGHT]) {
        let offer = |column: usize| {
            values.naming(
                &[("weight", column)],
                &format!("one demand for each client, in {}", values.columns.mention(column)),
            )
        };
        add(values.amounts().into_iter().take(2 * MOST_OF_A_KIND).map(offer).collect(), None, Role::Demand);
    }
    if matches!(subject.role, Role::Samples | Role::TestSamples | Role::Demand) && !is_named(&[ARC_ID]) {
        let offer = |column: usize| {
            values.naming(
                &[("id", column)],
                &format!("observations of the ids in {}", values.columns.mention(column)),
            )
        };
        add(values.ids().into_iter().take(MOST_OF_A_KIND).map(offer).collect(), None, subject.role);
    }
    let mut message = Message::default().asks("What does the table hold?", in_force.unwrap_or(""));
    message.remedies = found.concat();
    message.in_file(&subject.sample.name)
}

/// The columns that could play a role which the table lacks, each with the words that pick it.
pub fn columns_for(
    role: &str,
    subject: &Subject,
    account: &TableReading,
    options: &ReadOptions,
) -> Vec<Remedy> {
    let values = Values::of(&subject.sample, options);
    let columns = match role {
        "mean" | "value" | "weight" | "length" | "speed" | "sd" | "capacity" | "fixed-cost" | "load" => {
            values.amounts()
        }
        "id" | "node" => values.ids(),
        "clock" => {
            values.those(|profile| profile.is_clock_times || (profile.is_numeric && !profile.has_fractions))
        }
        "time" => [values.those(|profile| profile.is_dates), values.ids()].concat(),
        _ => Vec::new(),
    };
    let is_free =
        |&column: &usize| !account.columns.values().any(|used| *used == values.columns.title(column));
    let offer = |column: usize| {
        Remedy::column(role, &format!("{} as the {role}", values.columns.mention(column)))
            .to(&values.columns.reference(column))
    };
    columns.into_iter().filter(is_free).map(offer).collect()
}
