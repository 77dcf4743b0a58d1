//! The user's own model, with its risk. Its variables are renamed, so that none can clash with those of the risk.

use surefoot_model::costs::Costs;
use surefoot_model::error::Result;
use surefoot_model::graph::Lists;
use surefoot_model::program::Program;

use super::{Aim, Model, comment, shared_factors, x};

/// The constant is the cost of this variable, which is fixed at 1, since not every solver reads a bare number.
const ONE: &str = "one";

/// `costs` are the items' costs to minimise. A forbidden item is left out.
pub fn program(program: &Program, costs: &Costs, aim: Aim) -> Result<String> {
    let is_item = |column: usize| column < program.item_count;
    let is_written = |column: usize| !is_item(column) || costs.mean[column].is_finite();
    let name = |column: usize| {
        if is_item(column) { x(column) } else { format!("h{}", column - program.item_count + 1) }
    };
    let items: Vec<usize> = (0..program.item_count).filter(|&item| is_written(item)).collect();
    let mut groups = Lists::default();
    for &item in &items {
        groups.push([item]);
    }

    let mut model = Model::of_items(&items, "sd", |item| program.columns[item].name.clone());
    model.maximises = program.maximises;
    for (column, helper) in program.columns.iter().enumerate().skip(program.item_count) {
        model.text += &comment(&name(column), &helper.name);
        model.further_costs.push((name(column), program.sign() * helper.cost));
        let [lower, upper] = [helper.lower, helper.upper].map(|end| format!("{end:+?}"));
        model.bounds.push(format!("{lower} <= {} <= {upper}", name(column)));
        if helper.is_integer {
            model.integers.push(name(column));
        }
    }
    if program.constant != 0.0 {
        model.further_costs.push((ONE.to_owned(), program.sign() * program.constant));
        model.bounds.push(format!("{ONE} = 1"));
    }
    let listed = |items: &[usize]| costs.select(items);
    let mut model = model.with_aim(&items, &groups, aim, listed, |items| shared_factors(&listed(items)))?;

    let mut limit = |terms: &[(usize, f64)], lower: f64, upper: f64| {
        let sides = if lower == upper { vec![("=", lower)] } else { vec![(">=", lower), ("<=", upper)] };
        for (relation, right) in sides.into_iter().filter(|(_, right)| right.is_finite()) {
            let written = terms.iter().filter(|&&(column, _)| is_written(column));
            model.row(written.map(|&(column, coefficient)| (name(column), coefficient)), relation, right);
        }
    };
    for row in &program.rows {
        limit(&row.terms, row.lower, row.upper);
    }
    for (item, column) in program.items().iter().enumerate() {
        if column.lower > 0.0 || column.upper < 1.0 {
            limit(&[(item, 1.0)], column.lower, column.upper);
        }
    }
    Ok(model.finish())
}
