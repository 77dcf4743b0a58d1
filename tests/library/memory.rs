//! Data and problems that a program holds in memory.

use surefoot::{Choose, Frame, Method, Role, Status, UncertainCosts};

use super::*;

/// Two arcs' minutes on each of so many days, a row for each.
struct Days(Vec<String>, usize);

impl Frame for Days {
    fn header(&self) -> &[String] {
        &self.0
    }

    fn rows(&self) -> usize {
        2 * self.1
    }

    fn write_cell(&self, row: usize, column: usize, out: &mut String) {
        let minutes =
            if row == 99_999 { "soon".to_owned() } else { (row % 2 * 10 + row / 2 % 5).to_string() };
        *out += &[["p", "q"][row % 2].to_owned(), (row / 2).to_string(), minutes][column];
    }
}

fn observed(samples: Input) -> Result<Instance, Error> {
    let arcs = Input::text("arcs", "id,from,to\np,a,b\nq,b,c\n");
    Instance::read(vec![arcs, samples.with_role(Role::Samples)], &ReadOptions::default())
}

#[test]
fn a_long_frame_is_read_to_its_end_with_its_rows_counted_from_0() {
    let days = |count| Input::frame("days", Days(["id", "day", "minutes"].map(String::from).into(), count));
    assert_close(solve(&observed(days(40_000)).unwrap(), "from=a to=c").mean, 14.0);
    assert_refused(observed(days(50_000)), &["days, row 99999", "soon"]);
    assert_refused(observed(days(0)), &["days", "empty"]);
}

#[test]
fn an_array_is_read_by_row_and_column() {
    let days = Input::array("days", [5, 2], |day, arc| (10 * arc + day) as f64);
    assert_close(solve(&observed(days).unwrap(), "from=b to=c").mean, 12.0);
    let costs =
        Input::array("costs", [2, 3], |site, client| [[5.0, 5.0, 5.0], [1.0, 2.0, 3.0]][site][client]);
    let instance = Instance::read(vec![costs.with_role(Role::Costs)], &ReadOptions::default()).unwrap();
    assert_eq!(solve(&instance, "k=1 omega=0").centres, ["1"]);
}

#[test]
fn a_forcing_oracle_gets_either_method_and_can_be_stopped() {
    let costs = UncertainCosts::factors(vec![1.0, 1.0, 1.1], vec![4.0; 3], vec![1.0, 1.0, 0.0]).unwrap();
    let mut question = Question::default();
    question.omega = Some(1.0);
    let best = costs.solve(&mut Choose::new(2), &question).unwrap();
    assert_eq!(best.status, Status::Optimal);
    assert_close(best.objective, 5.1);
    let stopped = costs.solve_observed(&mut Choose::new(2), &question, &mut |_| false).unwrap();
    assert!(stopped.status == Status::Stopped && stopped.lower_bound <= 5.1);
    for (method, status) in [(Method::Exact, Status::Optimal), (Method::Dfw, Status::Heuristic)] {
        question.method = method;
        assert_eq!(costs.solve(&mut Choose::new(2), &question).unwrap().status, status);
        assert_eq!(costs.solve(&mut Choose::new(4), &question).unwrap().status, Status::Infeasible);
    }
}
