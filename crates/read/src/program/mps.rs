//! The MPS format, with fields that spaces separate or that stand in fixed columns.

use std::collections::{HashMap, HashSet};

use surefoot_model::error::{Result, bail, ensure, error, quoted};
use surefoot_model::program::{Column, Row};

use super::builder::{Builder, bound, check_bounds, coefficient, cut_short, unsupported};

/// The columns of the six fields in the fixed format, from 0.
const FIXED_FIELDS: [std::ops::Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    End,
}

#[derive(Clone, Copy)]
enum Target {
    Objective,
    /// A further row of type N limits nothing.
    Free,
    Constraint(usize),
}

/// What a row needs until its bounds are known.
#[derive(Default)]
struct Sides {
    kind: char,
    right: Option<f64>,
    range: Option<f64>,
}

#[derive(Default)]
struct Parser<'a> {
    model: Builder,
    targets: HashMap<&'a str, Target>,
    objective_name: Option<&'a str>,
    sides: Vec<Sides>,
    is_in_integers: bool,
    /// The columns that have some bound, and those that have a lower one.
    bounded: HashSet<usize>,
    bounded_below: HashSet<usize>,
    /// The name of the one set of values in the current section.
    set: Option<&'a str>,
}

pub fn is_like(start: &str) -> bool {
    let mut lines = start.lines().filter(|line| !line.starts_with('*') && !line.trim().is_empty());
    let is_rows = |line: &str| line.trim().eq_ignore_ascii_case("ROWS");
    let begins = |line: &str| {
        ["NAME", "OBJSENSE", "ROWS"].iter().any(|word| line.trim_start().to_uppercase().starts_with(word))
    };
    let has_row =
        |line: &str| ["N", "L", "G", "E"].contains(&line.split_whitespace().next().unwrap_or_default());
    lines.clone().next().is_some_and(begins)
        && lines.by_ref().take(8).any(is_rows)
        && lines.next().is_some_and(has_row)
}

/// Only the fixed format allows spaces in names, so it is tried where the free one fails.
pub fn read(text: &str) -> Result<Builder> {
    let free = match read_with(text, |line| line.split_whitespace().collect()) {
        Ok(model) => return Ok(model),
        Err(error) => error,
    };
    // The reading that came further is likelier the intended one.
    read_with(text, fixed_fields)
        .map_err(|fixed| if fixed.message().place.row > free.message().place.row { fixed } else { free })
}

/// A line with text between or after the fields has none, since a name or a number would be cut.
fn fixed_fields(line: &str) -> Vec<&str> {
    let is_in_field = |at: usize| FIXED_FIELDS.iter().any(|field| field.contains(&at));
    if line.char_indices().any(|(at, letter)| letter != ' ' && !is_in_field(at)) {
        return Vec::new();
    }
    let field = |field: std::ops::Range<usize>| line.get(field.start..field.end.min(line.len()));
    FIXED_FIELDS.into_iter().filter_map(field).map(str::trim).filter(|text| !text.is_empty()).collect()
}

fn read_with<'a>(text: &'a str, split: fn(&'a str) -> Vec<&'a str>) -> Result<Builder> {
    let mut parser = Parser::default();
    let mut section = Section::Name;
    for (index, line) in text.lines().enumerate() {
        section = parser.line(line, section, split).map_err(|error| error.at_line(index + 1))?;
        if section == Section::End {
            return parser.finish();
        }
    }
    Err(cut_short("ENDATA").at_line(text.lines().count()))
}

fn heading(line: &str) -> Result<Option<Section>> {
    let mut words = line.split_whitespace();
    let word = words.next().unwrap_or_default().to_uppercase();
    let is_alone = words.next().is_none();
    if line.starts_with(char::is_whitespace) && !is_alone {
        return Ok(None);
    }
    Ok(Some(match word.as_str() {
        "NAME" => Section::Name,
        "OBJSENSE" => Section::Sense,
        "OBJNAME" => Section::ObjectiveName,
        "QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX" | "CSECTION" => {
            return Err(unsupported("quadratic terms"));
        }
        _ if !is_alone => return Ok(None),
        "ROWS" | "LAZYCONS" | "USERCUTS" => Section::Rows,
        "COLUMNS" => Section::Columns,
        "RHS" => Section::RightSides,
        "RANGES" => Section::Ranges,
        "BOUNDS" => Section::Bounds,
        "ENDATA" => Section::End,
        "SOS" | "SETS" => return Err(unsupported("SOS constraints")),
        "INDICATORS" => return Err(unsupported("indicator constraints")),
        "GENCONS" | "PWLOBJ" => return Err(unsupported("general constraints")),
        _ => return Ok(None),
    }))
}

fn number(text: &str) -> Result<f64> {
    let value = text.parse().ok().filter(|value: &f64| !value.is_nan());
    value.ok_or_else(|| error!("{} is not a number", quoted(text)))
}

impl<'a> Parser<'a> {
    /// Returns the section that the next line is in.
    fn line(
        &mut self,
        line: &'a str,
        section: Section,
        split: fn(&'a str) -> Vec<&'a str>,
    ) -> Result<Section> {
        // PuLP states the sense only in a comment.
        if let Some(sense) = line.strip_prefix("*SENSE:") {
            self.sense(sense.trim())?;
        }
        if line.starts_with('*') || line.trim().is_empty() {
            return Ok(section);
        }
        if let Some(next) = heading(line)? {
            self.set = None;
            match (next, line.split_whitespace().nth(1)) {
                (Section::Sense, Some(sense)) => self.sense(sense)?,
                (Section::ObjectiveName, name) => self.objective_name = name,
                _ => {}
            }
            return Ok(next);
        }
        let fields = split(line);
        match (section, &fields[..]) {
            (Section::Sense, _) => self.sense(line.trim())?,
            (Section::ObjectiveName, _) => self.objective_name = Some(line.trim()),
            (Section::Rows, &[kind, name]) => self.row(kind, name)?,
            (Section::Columns, &[_, marker, kind]) if marker.trim_matches('\'') == "MARKER" => {
                self.marker(kind)?
            }
            (Section::Columns, [name, pairs @ ..]) if [2, 4].contains(&pairs.len()) => {
                self.column(name, pairs)?
            }
            (Section::RightSides | Section::Ranges, _) if (2..=5).contains(&fields.len()) => {
                self.sides(section, &fields)?
            }
            (Section::Bounds, [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => {
                self.bound(kind, rest)?
            }
            _ => bail!("{} is neither a section nor has the fields of the current one", quoted(line.trim())),
        }
        Ok(section)
    }

    fn sense(&mut self, word: &str) -> Result<()> {
        self.model.maximises = match word.to_uppercase().as_str() {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => true,
            "MIN" | "MINIMIZE" | "MINIMISE" => false,
            _ => bail!("the sense must be MIN or MAX, not {}", quoted(word)),
        };
        Ok(())
    }

    fn row(&mut self, kind: &str, name: &'a str) -> Result<()> {
        let target = match kind.to_uppercase().as_str() {
            "N" if *self.objective_name.get_or_insert(name) == name => Target::Objective,
            "N" => Target::Free,
            kind @ ("L" | "G" | "E") => {
                self.sides.push(Sides { kind: kind.chars().next().unwrap_or_default(), ..Sides::default() });
                self.model.add_row(Row {
                    name: name.to_owned(),
                    terms: Vec::new(),
                    lower: 0.0,
                    upper: 0.0,
                })?;
                Target::Constraint(self.sides.len() - 1)
            }
            _ => bail!("a row's type must be N, L, G or E, not {}", quoted(kind)),
        };
        ensure!(self.targets.insert(name, target).is_none(), "the row {} is declared twice", quoted(name));
        Ok(())
    }

    fn target(&self, name: &str) -> Result<Target> {
        self.targets
            .get(name)
            .copied()
            .ok_or_else(|| error!("the row {} is not declared under ROWS", quoted(name)))
    }

    fn marker(&mut self, kind: &str) -> Result<()> {
        self.is_in_integers = match kind.trim_matches('\'') {
            "INTORG" => true,
            "INTEND" => false,
            "SOSORG" => return Err(unsupported("SOS constraints")),
            _ => bail!("the marker {} is not known", quoted(kind)),
        };
        Ok(())
    }

    fn column(&mut self, name: &str, pairs: &[&str]) -> Result<()> {
        let column = self.model.column(name)?;
        self.model.columns[column].is_integer |= self.is_in_integers;
        for pair in pairs.chunks(2) {
            let value = coefficient(number(pair[1])?)?;
            match self.target(pair[0])? {
                Target::Objective => self.model.columns[column].cost += value,
                Target::Constraint(row) => self.model.rows[row].terms.push((column, value)),
                Target::Free => {}
            }
        }
        Ok(())
    }

    /// A file can hold several sets of right sides, ranges or bounds, and nothing says which is meant.
    fn check_set(&mut self, name: &'a str) -> Result<()> {
        let first = *self.set.get_or_insert(name);
        ensure!(first == name, "it has two sets of values, {} and {}: keep one", quoted(first), quoted(name));
        Ok(())
    }

    fn sides(&mut self, section: Section, fields: &[&'a str]) -> Result<()> {
        let (set, pairs) = fields.split_at(fields.len() % 2);
        if let Some(set) = set.first() {
            self.check_set(set)?;
        }
        for pair in pairs.chunks(2) {
            let value = number(pair[1])?;
            match self.target(pair[0])? {
                Target::Objective if section == Section::RightSides => {
                    self.model.constant = -coefficient(value)?
                }
                Target::Constraint(row) => {
                    let Sides { right, range, .. } = &mut self.sides[row];
                    let earlier =
                        if section == Section::Ranges { range } else { right }.replace(bound(value));
                    ensure!(earlier.is_none(), "the row {} has a second value here", quoted(pair[0]));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// `rest` is the variable, with the name of the set before it and a value after it, either of which can be missing.
    fn bound(&mut self, kind: &str, mut rest: &[&'a str]) -> Result<()> {
        let kind = kind.to_uppercase();
        let needs_value = !["FR", "MI", "PL", "BV"].contains(&kind.as_str());
        if rest.len() == 3
            || (rest.len() == 2
                && !needs_value
                && (self.model.find(rest[1]).is_some() || number(rest[1]).is_err()))
        {
            self.check_set(rest[0])?;
            rest = &rest[1..];
        }
        let Some(index) = self.model.find(rest[0]) else {
            bail!("the variable {} is not under COLUMNS", quoted(rest[0]));
        };
        let value = || number(rest.get(1).ok_or_else(|| error!("the bound has no value"))?).map(bound);
        let Column { name, lower, upper, is_integer, .. } = &mut self.model.columns[index];
        match kind.as_str() {
            "LO" | "LI" => *lower = value()?,
            "UP" | "UI" => *upper = value()?,
            "FX" => [*lower, *upper] = [value()?; 2],
            "FR" => [*lower, *upper] = [f64::NEG_INFINITY, f64::INFINITY],
            "BV" => [*lower, *upper] = [0.0, 1.0],
            "MI" => *lower = f64::NEG_INFINITY,
            "PL" => *upper = f64::INFINITY,
            "SC" | "SI" => return Err(unsupported("semi-continuous variables")),
            _ => bail!("the type of bound {} is not known", quoted(&kind)),
        }
        *is_integer |= ["BV", "LI", "UI"].contains(&kind.as_str());
        self.bounded.insert(index);
        if !["UP", "UI", "PL"].contains(&kind.as_str()) {
            self.bounded_below.insert(index);
        }
        check_bounds(name, *lower, *upper)
    }

    fn finish(self) -> Result<Builder> {
        let mut model = self.model;
        if let Some(name) = self.objective_name {
            ensure!(
                matches!(self.targets.get(name), Some(Target::Objective)),
                "no row of type N is called {}",
                quoted(name)
            );
        }
        for (row, Sides { kind, right, range }) in model.rows.iter_mut().zip(self.sides) {
            let right = right.unwrap_or(0.0);
            [row.lower, row.upper] = match (kind, range) {
                ('L', None) => [f64::NEG_INFINITY, right],
                ('G', None) => [right, f64::INFINITY],
                (_, None) => [right, right],
                (_, Some(range)) if kind == 'L' || (kind == 'E' && range < 0.0) => {
                    [right - range.abs(), right]
                }
                (_, Some(range)) => [right, right + range.abs()],
            };
            check_bounds(&row.name, row.lower, row.upper)?;
        }
        for (index, column) in model.columns.iter_mut().enumerate() {
            // These two rules are CPLEX's.
            if column.is_integer && !self.bounded.contains(&index) {
                column.upper = 1.0;
            }
            if column.upper < 0.0 && !self.bounded_below.contains(&index) {
                column.lower = f64::NEG_INFINITY;
                let name = quoted(&column.name);
                model
                    .warnings
                    .push(format!("{name} has only a negative upper bound, so it has no lower one.").into());
            }
        }
        Ok(model)
    }
}
