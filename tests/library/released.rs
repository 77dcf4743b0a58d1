//! A program written against the first release's documented items. It must keep compiling and give the
//! same answers, so it only ever grows: a later release adds its own module beside it.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use serde::Serialize;
use serde::de::DeserializeOwned;
use surefoot::{
    Answer, Choice, ColumnChoice, Edit, Error, Example, Guarantee, Input, Instance, Method, Model, Oracle,
    OracleKind, Point, Progress, Question, ReadOptions, Role, Selection, Status, StepRule, UncertainCosts,
};

fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}

#[test]
fn the_types_keep_their_traits() {
    fn shared<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn plain<T: Clone + Debug + PartialEq + Send + Sync + Serialize + DeserializeOwned>() {}
    fn defaulted<T: Default>() {}
    fn option<T: Copy + Eq + Debug + Serialize + DeserializeOwned>() {}
    fn error<T: std::error::Error + Clone + Eq + Send + Sync + UnwindSafe + 'static>() {}

    _ = [shared::<Instance>, shared::<Input>, shared::<UncertainCosts>, shared::<Selection>, error::<Error>];
    _ = [plain::<Answer>, plain::<Choice>, plain::<Question>, plain::<Edit>, plain::<Point>];
    _ = [plain::<Progress>, plain::<ReadOptions>, plain::<ColumnChoice>];
    _ = [defaulted::<Choice>, defaulted::<Question>, defaulted::<Edit>, defaulted::<Point>];
    _ = [defaulted::<Progress>, defaulted::<ReadOptions>, defaulted::<Method>, defaulted::<Model>];
    _ = [defaulted::<Guarantee>, defaulted::<OracleKind>, defaulted::<StepRule>];
    _ = [option::<Example>, option::<Guarantee>, option::<Method>, option::<Model>, option::<OracleKind>];
    _ = [option::<Role>, option::<Status>, option::<StepRule>];
    assert_eq!(Error::new("my own words").to_string(), "my own words");
}

#[test]
fn the_options_keep_their_variants_and_names() {
    fn names<T: Serialize, const N: usize>(values: [T; N]) -> String {
        values.map(|value| serde_json::to_value(value).unwrap().as_str().unwrap().to_owned()).join(" ")
    }
    use {Model::*, Role::*, Status::*};
    assert_eq!(
        names([Ellipsoid, Nominal, Interval, Budget, WorstScenario, Regret, RelativeRegret]),
        "ellipsoid nominal interval budget worst-scenario regret relative-regret"
    );
    assert_eq!(
        names([Network, Costs, Nodes, Samples, TestSamples, Covariance, Ignored]),
        "network costs nodes samples test-samples covariance ignored"
    );
    assert_eq!(
        names([Optimal, Heuristic, TimeLimit, MemoryLimit, Stopped, Infeasible, Converged, IterationLimit]),
        "optimal heuristic time_limit memory_limit stopped infeasible converged iteration_limit"
    );
    assert_eq!(names([Method::Exact, Method::Dfw, Method::Mfw]), "exact dfw mfw");
    assert_eq!(names([Guarantee::Normal, Guarantee::Any, Guarantee::Ellipsoid]), "normal any ellipsoid");
    assert_eq!(names([OracleKind::Flow, OracleKind::Lp]), "flow lp");
    assert_eq!(names([StepRule::LineSearch, StepRule::Diminishing]), "line-search diminishing");
}

#[test]
fn files_and_every_field_of_a_question_give_the_same_answer() -> Result<(), Error> {
    let mut options = ReadOptions::default();
    let mut choice = ColumnChoice::new("mean", "zeit");
    choice.table = Some("roads".to_owned());
    options.columns = vec![choice.clone()];
    options.roles = vec![("notes".to_owned(), Role::Ignored)];
    (options.sheets, options.decimal) = (Vec::<String>::new(), Some(','));
    (options.undirected, options.repair) = (true, false);
    assert_eq!((choice.role, choice.header), ("mean".to_owned(), "zeit".to_owned()));
    let roads = Input::new(String::from("roads"), b"id;from;to;zeit\np;b;a;2,5\nq;b;c;4\nr;a;c;5\n".to_vec());
    let instance =
        Instance::read(vec![roads.with_role(Role::Network), Input::new("notes", "none")], &options)?;
    assert!(instance.is_network());

    let (mut question, mut edit): (Question, _) = (instance.question(), Edit::default());
    (edit.arc, edit.closed, edit.mean, edit.sd) = ("r".to_owned(), false, Some(6.0), Some(5.0));
    (question.from, question.to, question.k) = (Some("a".to_owned()), Some("c".to_owned()), None::<usize>);
    (question.open, question.edits, question.unit) =
        (Vec::<String>::new(), vec![edit], Some("min".to_owned()));
    (question.omega, question.confidence, question.guarantee) = (None, 0.8, Guarantee::Any);
    (question.model, question.budget, question.method) = (Model::Ellipsoid, None::<f64>, Method::Exact);
    (question.cv, question.correlation, question.local_correlation) = (Some(0.2), 0.1, 0.15);
    (question.shrink, question.time_limit, question.iterations) = (false, Some(60.0), Some(100_usize));
    (question.memory_limit, question.seed, question.epsilon) = (600_usize, 1_u64, 1e-6);
    (question.oracle, question.step) = (OracleKind::Flow, StepRule::LineSearch);

    let Answer { status, solution, lower_bound, gap, omega, confidence, method, model, nominal, .. } =
        instance.solve(&question)?;
    assert_eq!((status, method, model), (Status::Optimal, Method::Exact, Model::Ellipsoid));
    let Choice { objective, mean, sd, arcs, nodes, centres, assignment, .. } = solution.unwrap();
    assert_close(objective, 6.5 + 2.0 * 1.09_f64.sqrt());
    assert_close(mean + omega * sd, objective);
    assert_close(confidence, 0.8);
    assert!(lower_bound.unwrap() <= objective && gap.unwrap() <= 1e-6);
    assert_eq!((arcs, nodes.join(""), centres), (vec!["p".to_owned(), "q".to_owned()], "abc".into(), vec![]));
    assert_eq!(assignment, BTreeMap::<String, String>::new());
    assert_close(nominal.unwrap().objective, 16.0);
    Ok(())
}

#[test]
fn the_examples_give_the_same_answers() -> Result<(), Error> {
    for (example, method, objective) in [
        (Example::ThreePaths, Method::Exact, 7.644_853_626_951_472),
        (Example::City { seed: 1 }, Method::Exact, 35.748_861_246_435_78),
        (Example::Towns { seed: 1 }, Method::Exact, 3_051.137_362_143_616_4),
        (Example::Grid { size: 6, seed: 2 }, Method::Dfw, 387.224_406_779_450_13),
        (Example::Pairs { size: 8, seed: 1 }, Method::Mfw, 226.389_842_980_654_6),
    ] {
        let (instance, mut points) = (Instance::example(example)?, Vec::<Point>::new());
        let mut question = instance.question();
        question.method = method;
        let answer = instance.solve_observed(&question, &mut |progress: Progress| {
            let _: Option<Box<Answer>> = progress.answer;
            points.extend(progress.points);
            true
        })?;
        let _: (usize, f64, f64, &Vec<String>) =
            (answer.iterations, answer.load_seconds, answer.solve_seconds, &answer.warnings);
        for Point { iteration, seconds, best, bound, step, relaxed, .. } in points {
            let _: (usize, f64, [Option<f64>; 2]) = (iteration, seconds, [step, relaxed]);
            assert!(bound <= best);
        }
        assert_close(answer.solution.unwrap().objective, objective);
    }
    Ok(())
}

#[test]
fn a_serialised_answer_is_read_back() {
    let text = r#"{"status": "infeasible", "solution": null, "lower_bound": null, "gap": null, "omega": 1.0,
        "confidence": 0.8, "method": "exact", "model": "ellipsoid", "nominal": null, "iterations": 0,
        "load_seconds": 0.0, "solve_seconds": 0.0, "warnings": ["A note."], "fractional": []}"#;
    assert_eq!(serde_json::from_str::<Answer>(text).unwrap().warnings, ["A note."]);
    let text =
        r#"{"columns": [], "roles": [], "sheets": [], "decimal": ",", "undirected": true, "repair": false}"#;
    assert_eq!(serde_json::from_str::<ReadOptions>(text).unwrap().decimal, Some(','));
}

#[test]
fn an_oracle_of_ones_own_gives_the_same_selection() -> Result<(), Error> {
    struct Cheapest;

    impl Oracle for Cheapest {
        fn minimise(&mut self, costs: &[f64]) -> Result<Vec<(usize, f64)>, Error> {
            Ok((0..costs.len())
                .min_by(|&a, &b| costs[a].total_cmp(&costs[b]))
                .map(|item| (item, 1.0))
                .into_iter()
                .collect())
        }

        fn solution(&self, point: &[(usize, f64)]) -> Vec<usize> {
            vec![point[0].0]
        }
    }

    let mut question = Question::default();
    question.omega = Some(2.0);
    let dense = UncertainCosts::dense(vec![10.0, 12.0], vec![36.0, 0.0, 0.0, 1.0])?;
    for costs in [dense, UncertainCosts::factors(vec![10.0, 12.0], vec![0.0, 1.0], vec![6.0, 0.0])?] {
        let Selection { status, items, objective, lower_bound, .. } =
            costs.minimise(&mut Cheapest, &question)?;
        assert_eq!((status, items, objective), (Status::Heuristic, vec![1], 14.0));
        assert!(lower_bound < 14.0);
    }
    Ok(())
}
