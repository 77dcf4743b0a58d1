//! Two synthetic models, each with observations of its coefficients.

use super::{DAYS, measured};
use crate::covariance::Sparse;
use crate::math::random::Random;
use crate::observations::Observations;
use crate::program::{Column, Program, Row};

/// Each market, with the mean return on what is invested in it, and how far that swings with the market.
const MARKETS: [(&str, f64, f64); 4] =
    [("solar", 0.42, 0.42), ("storage", 0.36, 0.26), ("grid", 0.27, 0.08), ("heating", 0.31, 0.16)];
const PROJECTS_PER_MARKET: usize = 6;
const ORDERS: usize = 8;
const COILS: usize = 12;
/// Each mill, with how much scrap its coils give on average, and how far that swings with its casts.
const MILLS: [(f64, f64); 3] = [(0.85, 0.45), (1.0, 0.15), (1.08, 0.06)];

fn at_most(name: &str, terms: Sparse, upper: f64) -> Row {
    Row { name: name.to_owned(), terms, lower: f64::NEG_INFINITY, upper }
}

fn draws(random: &mut Random) -> Vec<f64> {
    (0..DAYS).map(|_| random.bell()).collect()
}

/// The binary variables have these names, and the means of these observations.
fn observed(names: Vec<String>, values: Vec<f64>, rows: Vec<Row>, maximises: bool) -> Program {
    let observations = Observations::numbered(DAYS, values);
    let column = |(item, name)| Column::binary(name, observations.mean(item).unwrap_or(0.0));
    let mut program = Program::new(names.into_iter().enumerate().map(column).collect(), rows, 0.0, maximises);
    program.uncertainty.observations = Some(observations);
    program
}

/// Projects compete for money and for engineers. Those of one market gain and lose together. Returns are in k€.
pub fn projects(seed: u64) -> Program {
    let mut random = Random::new(seed);
    let mut names = Vec::new();
    let mut values = Vec::new();
    let mut money = Vec::new();
    let mut engineers = Vec::new();
    for (market, usual_return, swing) in MARKETS {
        let prices = draws(&mut random);
        for number in 1..=PROJECTS_PER_MARKET {
            let investment = 10.0 * (20 + random.below(61)) as f64;
            money.push((names.len(), investment));
            engineers.push((names.len(), (2 + random.below(7)) as f64));
            names.push(format!("{market}_{number}"));
            let own_return = usual_return + random.between(-0.05, 0.05);
            for price in &prices {
                values.push(measured(investment * (own_return + swing * price + 0.08 * random.bell())));
            }
        }
    }
    let rows = vec![
        at_most("budget", money, 4000.0),
        at_most("engineers", engineers, 40.0),
        at_most(
            "storage_1_needs_grid_1",
            vec![(PROJECTS_PER_MARKET, 1.0), (2 * PROJECTS_PER_MARKET, -1.0)],
            0.0,
        ),
    ];
    observed(names, values, rows, true)
}

/// Each order is stamped from one coil, which must be wide enough. The trim is certain, but the scrap depends on the
/// metal, and the coils of one mill are good or bad together. Costs are in €.
pub fn coils(seed: u64) -> Program {
    let mut random = Random::new(seed);
    let casts = MILLS.map(|_| draws(&mut random));
    // The first coils are each at least as wide as one order, so there is always a solution.
    let order_widths: Vec<f64> = (0..ORDERS).map(|_| random.between(900.0, 1200.0)).collect();
    let coil_widths: Vec<f64> =
        (0..COILS).map(|coil| order_widths[coil % ORDERS] + random.between(0.0, 250.0)).collect();
    let difficulties: Vec<f64> = (0..ORDERS).map(|_| random.between(300.0, 900.0)).collect();

    let mut names = Vec::new();
    let mut values = Vec::new();
    let mut rows = Vec::new();
    let mut by_order = vec![Sparse::new(); ORDERS];
    for (coil, width) in coil_widths.iter().enumerate() {
        let mill = coil % MILLS.len();
        let (usual_scrap, swing) = MILLS[mill];
        let flaws = draws(&mut random);
        let mut uses = Vec::new();
        for order in (0..ORDERS).filter(|&order| order_widths[order] <= *width) {
            uses.push((names.len(), 1.0));
            by_order[order].push((names.len(), 1.0));
            names.push(format!(
                "order{}_coil{}{}",
                order + 1,
                char::from(b'A' + mill as u8),
                coil / MILLS.len() + 1
            ));
            let trim = 0.4 * (width - order_widths[order]);
            for (cast, flaw) in casts[mill].iter().zip(&flaws) {
                let scrap = usual_scrap + swing * cast + 0.1 * flaw + 0.05 * random.bell();
                values.push(measured(trim + difficulties[order] * scrap.max(0.0)));
            }
        }
        rows.push(at_most(&format!("coil{}", coil + 1), uses, 1.0));
    }
    for (order, terms) in by_order.into_iter().enumerate() {
        rows.push(Row { name: format!("order{}", order + 1), terms, lower: 1.0, upper: 1.0 });
    }
    observed(names, values, rows, false)
}
