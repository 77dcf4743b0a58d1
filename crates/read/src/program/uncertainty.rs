//! The sds, the covariance and the observations of a model's variables. Each may leave some variables out.

use std::collections::HashSet;

use surefoot_model::covariance::Covariance;
use surefoot_model::error::{Error, Message, Result, error, quoted};
use surefoot_model::program::{Column, Program};
use surefoot_model::uncertainty::Uncertainty;
use surefoot_model::words::{counted, number};

use crate::columns::Columns;
use crate::headers::roles::{ARC_ID, SD, VARIABLE_MEAN, VARIANCE};
use crate::matrix::{Square, are_positions};
use crate::table::{Table, listed};
use crate::variables::Variables;
use crate::{Reading, covariance, limits};

/// The rows and columns of observations in which variables are named.
const LABEL_CELLS: usize = 3;
/// Observed means outside this range of the coefficients are probably in another unit.
const PLAUSIBLE_RATIOS: std::ops::Range<f64> = 0.2..5.0;

fn not_binary(column: &Column) -> Error {
    error!("{} is not a binary variable, and only those can have uncertain costs", quoted(&column.name))
}

fn unknown(label: &str, program: &Program) -> Error {
    let names = listed(program.items().iter().map(|item| &item.name));
    let is_serial =
        |item: &Column| item.name.strip_prefix('x').is_some_and(|rest| rest.parse::<u32>().is_ok());
    let hint = if program.items().iter().all(is_serial) {
        ". Pyomo writes such names unless symbolic_solver_labels is set"
    } else {
        ""
    };
    error!("{} is not a variable of the model, whose binary ones are {names}{hint}", quoted(label))
}

/// For a table without names.
pub fn file_order(program: &Program) -> String {
    let names = listed(program.items().iter().map(|item| &item.name));
    format!(
        "it names no variable, so it follows the order in which the model first uses its binary ones: {names}."
    )
}

/// Each item's sd and mean, where a table states them.
pub struct Stated {
    sds: Vec<Option<f64>>,
    means: Vec<Option<f64>>,
}

impl Stated {
    pub fn attach(self, program: &mut Program) {
        program.uncertainty.sd = self.sds;
        for (column, mean) in program.columns.iter_mut().zip(self.means) {
            // A forbidden variable stays so.
            column.cost = mean.filter(|_| column.cost.is_finite()).unwrap_or(column.cost);
        }
    }
}

pub fn sds(table: &Table, program: &Program, reading: &mut Reading) -> Result<Stated> {
    let variables = Variables::of_columns(&program.columns);
    let mut columns = Columns::find(table, &[ARC_ID, SD, VARIANCE, VARIABLE_MEAN], reading.options);
    if !columns.is_chosen(ARC_ID) {
        let names_variable =
            |&column: &usize| columns.cells(column).any(|cell| variables.find(cell).is_some());
        let names = (0..columns.width()).find(names_variable).unwrap_or(0);
        columns.choose(ARC_ID, names);
    }
    if !columns.has(&[VARIANCE]) {
        columns.require(&[SD])?;
    }
    columns.accept("a row for each variable", &[ARC_ID], reading)?;
    let stated = columns.field(SD, reading);
    let variances = columns.variances(None, reading)?;
    let mut sds = vec![None; program.item_count];
    let mut means = vec![None; program.columns.len()];
    let stated_means = columns.field(VARIABLE_MEAN, reading);
    let mut seen = HashSet::new();
    for row in columns.data_rows() {
        let label = columns.text(row, ARC_ID)?;
        let variable = variables.find(label).ok_or_else(|| table.error_at(row, unknown(label, program)))?;
        if !seen.insert(variable) {
            return Err(table.error_at(row, format!("{} occurs twice", quoted(label))));
        }
        let sd = match (&stated, &variances) {
            (Some(sds), _) => sds.not_negative(row)?,
            (_, Some(variances)) => variances.sd(row)?,
            _ => None,
        };
        if let Some(stated) = &stated_means {
            means[variable] = stated.finite(row)?;
        }
        match sds.get_mut(variable) {
            Some(entry) => *entry = sd,
            None if sd > Some(0.0) => return Err(table.error_at(row, not_binary(&program.columns[variable]))),
            None => {}
        }
    }
    if let Some(doubt) = doubt_of_means(program, |item| means[item]) {
        reading.doubt(doubt);
    }
    Ok(Stated { sds, means })
}

/// For sds that the covariance or the observations overrule.
pub fn doubt_of_sds(program: &Program) -> Option<Message> {
    let Uncertainty { sd, covariance, observations, .. } = &program.uncertainty;
    let is_observed = |item: usize| observations.as_ref().is_some_and(|days| days.gives_variance(item));
    let overruled = (0..sd.len())
        .filter(|&item| sd[item].is_some() && (covariance.is_some() || is_observed(item)))
        .count();
    let source = if covariance.is_some() { "the covariance gives" } else { "the observations give" };
    (overruled > 0).then(|| {
        format!("The stated sd is ignored for {}, because {source} another.", counted(overruled, "variable"))
            .into()
    })
}

pub fn covariance(table: &Table, program: &Program, reading: &mut Reading) -> Result<Covariance> {
    let all = Variables::of_columns(&program.columns);
    let square = Square::find(table, Some(program.item_count)).or_else(|_| Square::find(table, None))?;
    let labels = square.column_labels().or(square.row_labels()).unwrap_or_default();
    let is_numbered = are_positions(&labels) && labels.iter().all(|label| all.find(label).is_none());
    let mut named = Vec::new();
    if labels.is_empty() || is_numbered {
        reading.doubt(file_order(program));
        named.extend(0..program.item_count);
    } else {
        for label in labels {
            named.push(all.find(label).ok_or_else(|| table.error(unknown(label, program)))?);
        }
    }
    let columns: Vec<Column> = named.iter().map(|&column| program.columns[column].clone()).collect();
    let own = covariance::from_table(table, &Variables::of_columns(&columns), reading)?;

    let order = program.item_count;
    limits::check(order, limits::DENSE_ORDER, "binary variables beside a dense covariance")?;
    let mut values = vec![0.0; order * order];
    for (position, &variable) in named.iter().enumerate() {
        let entries = own.shared_product(&[(position, 1.0)], None);
        let variance = entries[position] + own.own(position);
        if variable >= order {
            if variance > 0.0 {
                return Err(table.error(not_binary(&program.columns[variable])));
            }
            continue;
        }
        for (&other, entry) in named.iter().zip(entries).filter(|&(&other, _)| other < order) {
            values[variable * order + other] = if other == variable { variance } else { entry };
        }
    }
    let named: HashSet<usize> = named.into_iter().collect();
    let mut left_out =
        program.items().iter().enumerate().filter(|(at, item)| item.cost != 0.0 && !named.contains(at));
    if let Some((_, first)) = left_out.next() {
        let count = counted(1 + left_out.count(), "binary variable");
        reading.doubt(format!(
            "it leaves out {count}, such as {}, whose coefficient so counts as certain.",
            quoted(&first.name)
        ));
    }
    Ok(Covariance::Dense { order, values })
}

/// Refuses observations of a helper, which would otherwise pass for a column that is not used.
pub fn check_observed_names(table: &Table, program: &Program) -> Result<()> {
    let all = Variables::of_columns(&program.columns);
    for row in 0..table.len() {
        let width = if row < LABEL_CELLS { usize::MAX } else { LABEL_CELLS };
        for variable in table.cells(row).take(width).filter_map(|cell| all.find_exactly(cell)) {
            // A helper without a cost can share its name with a column such as day.
            let column = &program.columns[variable];
            if !column.is_binary() && column.cost != 0.0 {
                return Err(table.error_at(row, not_binary(column)));
            }
        }
    }
    Ok(())
}

/// Means replace the coefficients without a trace, so this warns where they seem to mean something else.
pub fn doubt_of_means(program: &Program, mean_of: impl Fn(usize) -> Option<f64>) -> Option<Message> {
    let mut agreement = 0.0;
    let mut stated = 0.0;
    let mut observed = 0.0;
    for (index, item) in program.items().iter().enumerate() {
        if let Some(mean) = mean_of(index).filter(|_| item.cost != 0.0 && item.cost.is_finite()) {
            agreement += mean * item.cost.signum();
            stated += item.cost.abs();
            observed += mean.abs();
        }
    }
    let sense = if program.maximises { "maximises" } else { "minimises" };
    if agreement < -0.5 * observed {
        Some(format!("its values have the opposite sign of the coefficients that they replace, and the model {sense} them as they are.").into())
    } else if stated > 0.0 && !PLAUSIBLE_RATIOS.contains(&(observed / stated)) {
        Some(
            format!(
                "its means are {} times the coefficients that they replace, so they may be in another unit.",
                number(observed / stated)
            )
            .into(),
        )
    } else {
        None
    }
}
