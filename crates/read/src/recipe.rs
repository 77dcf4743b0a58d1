//! Recipes: the plan of a whole reading as versioned JSON, for the next export of the same files.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use surefoot_model::error::{Message, Remedy, Result, ensure, error, foreign, quoted};
use surefoot_model::names::Named;

use crate::plan::{CellRange, HEADER_OF, KEYS, TablePlan, part_name};
use crate::table::{Table, is_called, own_name};
use crate::{ColumnChoice, ReadOptions, Reading, Role, TableReading, limits, option_pairs};

const FORMAT: &str = "surefoot-recipe";
const VERSION: u64 = 1;
const MOST_BYTES: usize = 1_000_000;

#[derive(Deserialize)]
struct Label {
    format: String,
    version: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    format: String,
    version: u64,
    /// By the keys that links give them.
    #[serde(default)]
    options: BTreeMap<String, Vec<String>>,
    tables: Vec<TableRecipe>,
}

#[derive(Serialize, Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
struct TableRecipe {
    name: String,
    plan: BTreeMap<String, String>,
    /// The header of each role that was read.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    columns: BTreeMap<String, String>,
    /// The roles and headers that the user named, in order. Naming a column can say more, as a speed does.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    named: Vec<[String; 2]>,
    /// One for each range, if it has several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parts: Vec<TableRecipe>,
}

/// A table of today's files.
pub struct Present<'a> {
    pub name: &'a str,
    pub table: Option<&'a Table>,
    /// The role that the caller gave its file, unless it is one of several there.
    pub role: Option<Role>,
}

pub fn is_like(start: &str) -> bool {
    start.contains(&format!("\"{FORMAT}\""))
}

impl TableRecipe {
    fn new(name: &str, accounts: &[&TableReading], reading: &Reading) -> Self {
        let mut own = Self { name: name.to_owned(), ..Self::default() };
        for decision in reading.decisions.iter().filter(|decision| decision.table == name) {
            if KEYS.contains(&decision.key.as_str()) {
                own.plan.insert(decision.key.clone(), decision.value.clone());
            }
        }
        let copies: Vec<_> = accounts.iter().filter(|account| account.name == name).collect();
        match copies[..] {
            [account] if account.role != Role::Ignored => own.columns = account.columns.clone(),
            [_] => {}
            // One workbook was given for several roles, so the name alone does not say which this is.
            _ => _ = own.plan.remove("role"),
        }
        for choice in &reading.options.columns {
            if choice.table.as_ref().is_some_and(|given| is_called(name, given)) {
                own.named.push([choice.role.clone(), choice.header.clone()]);
            }
        }
        for part in own.part_names(name) {
            own.parts.push(Self::new(&part, accounts, reading));
        }
        own
    }

    fn part_names(&self, name: &str) -> Vec<String> {
        let ranges = self
            .plan
            .get("range")
            .filter(|text| text.contains(','))
            .into_iter()
            .flat_map(|text| text.split(','));
        ranges.filter_map(CellRange::parse).map(|range| part_name(name, &range)).collect()
    }

    fn role(&self) -> Option<Role> {
        Role::parse(self.plan.get("role")?).ok()
    }

    fn could_be(&self, present: &Present) -> bool {
        match (self.role(), present.role) {
            (Some(Role::Ignored), _) => false,
            (Some(own), Some(given)) => own == given || (own.is_main() && given.is_main()),
            _ => true,
        }
    }

    fn has_headers_in(&self, table: &Table) -> bool {
        self.columns.values().all(|header| table.find_header(|cell| cell == header).is_some())
    }

    fn state(&self, name: &str, has_role: bool, options: &mut ReadOptions) {
        for (key, value) in self.plan.iter().filter(|(key, _)| !has_role || *key != "role") {
            options.plan.push(format!("{name}:{key}={value}"));
        }
        for (role, header) in &self.columns {
            options.plan.push(format!("{name}:{HEADER_OF}{}={header}", role.replace('_', "-")));
        }
        for [role, header] in &self.named {
            options
                .columns
                .push(ColumnChoice { table: Some(name.to_owned()), ..ColumnChoice::new(role, header) });
        }
        for (part, name) in self.parts.iter().zip(self.part_names(name)) {
            part.state(&name, false, options);
        }
    }
}

impl Recipe {
    /// The text of the recipe for these tables, by their names before any was cut into ranges.
    pub fn write(names: &[String], accounts: &[&TableReading], reading: &Reading) -> String {
        let mut general =
            ReadOptions { roles: Vec::new(), plan: Vec::new(), recipe: None, ..reading.options.clone() };
        general.columns.clear();
        let mut options: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (key, value) in option_pairs::write(&general) {
            options.entry(key.to_owned()).or_default().push(value);
        }
        for choice in reading.options.columns.iter().filter(|choice| choice.table.is_none()) {
            options
                .entry("column".to_owned())
                .or_default()
                .push(format!("{}={}", choice.role, choice.header));
        }
        let tables = names.iter().map(|name| TableRecipe::new(name, accounts, reading)).collect();
        let recipe = Self { format: FORMAT.to_owned(), version: VERSION, options, tables };
        serde_json::to_string_pretty(&recipe).unwrap_or_default() + "\n"
    }

    pub fn parse(text: &str) -> Result<Self> {
        let damaged = |cause: serde_json::Error| {
            error!(Unreadable, "the recipe is damaged, or is no recipe: {}", foreign(cause))
        };
        limits::check(text.len(), MOST_BYTES, "bytes of a recipe")?;
        let text = text.trim_start_matches('\u{feff}');
        let Label { format, version } = serde_json::from_str(text).map_err(damaged)?;
        ensure!(
            format == FORMAT,
            Unreadable,
            "the recipe's format is {}, but must be {FORMAT}",
            quoted(&format)
        );
        ensure!(
            (1..=VERSION).contains(&version),
            Unreadable,
            "the recipe is of version {version}, and this release reads up to version {VERSION}"
        );
        serde_json::from_str(text).map_err(damaged)
    }

    /// Its options that hold for all tables, overruled by those that are `given`.
    pub fn general_options(&self, given: &ReadOptions) -> Result<ReadOptions> {
        let mut options = ReadOptions { trip_ends: given.trip_ends.clone(), ..ReadOptions::default() };
        let header = |condition: &str| condition.split('=').next().unwrap_or("").trim().to_lowercase();
        for (key, values) in &self.options {
            for value in values {
                let is_overruled = match key.as_str() {
                    "where" => given.conditions.iter().any(|condition| header(condition) == header(value)),
                    "sheet" => !given.sheets.is_empty(),
                    _ => false,
                };
                if !is_overruled {
                    let is_known = option_pairs::accept(&mut options, key, value)?;
                    ensure!(is_known, Unreadable, "the recipe has the unknown option {}", quoted(key));
                }
            }
        }
        for (key, value) in option_pairs::write(given) {
            option_pairs::accept(&mut options, key, &value)?;
        }
        Ok(options)
    }

    /// Adds what it says about each table, under today's names. The options that are there already win.
    pub fn add_tables(&self, present: &[Present], options: &mut ReadOptions, warnings: &mut Vec<Message>) {
        // Names change from month to month, so a table is also known by its headers, and last by its order.
        let tests: [fn(&TableRecipe, &Present) -> bool; 4] = [
            |own, present| own.name == present.name,
            |own, present| own_name(&own.name) == own_name(present.name),
            |own, present| {
                own.could_be(present)
                    && present.table.is_some_and(|table| !own.columns.is_empty() && own.has_headers_in(table))
            },
            |own, present| own.could_be(present),
        ];
        let mut stated = ReadOptions::default();
        let mut waiting: Vec<&TableRecipe> = self.tables.iter().collect();
        let mut free: Vec<&Present> = present.iter().collect();
        for is_match in tests {
            waiting.retain(|own| {
                let Some(found) = free.iter().copied().find(|present| is_match(own, present)) else {
                    return true;
                };
                free.retain(|other| other.name != found.name);
                own.state(found.name, found.role.is_some(), &mut stated);
                false
            });
        }
        for own in waiting.into_iter().filter(|own| own.role() != Some(Role::Ignored)) {
            warnings.push(format!("The recipe also reads {}, but no such table is given.", own.name).into());
        }
        options.plan.splice(..0, stated.plan);
        options.columns.splice(..0, stated.columns);
    }
}

/// Refuses a table that lacks a column of its recipe, and warns of one that has gained a column.
pub fn compare(
    plan: &TablePlan,
    account: &TableReading,
    options: &ReadOptions,
    warnings: &mut Vec<Message>,
) -> Result<()> {
    if plan.headers.is_empty() || account.role == Role::Ignored {
        return Ok(());
    }
    // Names do not change an answer, and the user can overrule the recipe.
    let matters =
        |role: &str| !role.starts_with("name") && !options.columns.iter().any(|choice| choice.role == role);
    let today: BTreeMap<String, &String> =
        account.columns.iter().map(|(role, header)| (role.replace('_', "-"), header)).collect();
    for (role, header) in plan.headers.iter().filter(|(role, _)| matters(role)) {
        let is_there = today.values().any(|own| *own == header) || account.ignored.contains(header);
        if !is_there {
            let cause = error!(
                Missing,
                "it has no column {}, from which the recipe reads the {role}",
                quoted(header)
            );
            return Err(cause
                .in_file(&account.name)
                .remedy(Remedy::column(role, "name another"))
                .asks(&format!("Which column is the {role} now?")));
        } else if today.get(role) != Some(&header) {
            warnings.push(
                Message::from(format!("{} is not read as the {role}, unlike in the recipe.", quoted(header)))
                    .in_file(&account.name),
            );
        }
    }
    for (role, header) in today.iter().filter(|(role, _)| matters(role) && !plan.headers.contains_key(*role))
    {
        let question = format!("Is {} to be read?", quoted(header));
        let doubt = Message::from(format!(
            "{} has the role {}, which the recipe does not have.",
            quoted(header),
            quoted(role)
        ));
        warnings.push(
            doubt
                .in_file(&account.name)
                .asks(&question, "Yes")
                .remedy(Remedy::column(role, "leave it out").to("")),
        );
    }
    Ok(())
}
