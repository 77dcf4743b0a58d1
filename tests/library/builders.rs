//! Data in memory gives what the same data in files gives, and is refused for the same faults.

use surefoot::{Coordinates, ErrorKind, LocationBuilder, NetworkBuilder, ProblemKind};

use super::*;

const NAN: f64 = f64::NAN;

#[track_caller]
fn assert_same(built: Instance, files: &[&str]) {
    let read = read(files).unwrap();
    let saved =
        |instance: &Instance| String::from_utf8(instance.save(&Question::default()).unwrap()).unwrap();
    assert_eq!(saved(&built), saved(&read));
}

fn triangle() -> NetworkBuilder {
    NetworkBuilder::new(&["a", "b", "a"], &["b", "c", "c"])
}

#[test]
fn a_network_is_the_same_as_its_files() {
    let built = triangle()
        .ids(&["p", "q", "r"])
        .means(&[NAN, 5.0, f64::INFINITY])
        .sds(&[NAN, 2.0, 1.0])
        .highs(&[9.0, NAN, NAN])
        .two_way(&[false, true, false])
        .positions(&["a", "c"], &[[1.0, 50.0], [2.0, 51.0]], Coordinates::Geographic)
        .observations([2.0, NAN, 1.0, 4.0, NAN, NAN]);
    let arcs = "id,from,to,mean,sd,high,two_way\np,a,b,,,9,0\nq,b,c,5,2,,1\nr,a,c,inf,1,,0\n";
    assert_same(built.build().unwrap(), &[arcs, "day,p,r\n1,2,1\n2,4,\n", "id,lon,lat\na,1,50\nc,2,51\n"]);
    let built = NetworkBuilder::new(&[1, 2], &[2, 3]).means(&[1.0, 2.0]).covariance([4.0, 1.0, 1.0, 3.0]);
    assert_same(built.build().unwrap(), &["from,to,mean\n1,2,1\n2,3,2\n", "4,1\n1,3\n"]);
}

#[test]
fn each_location_problem_is_the_same_as_its_file() {
    let points = LocationBuilder::points(&["A", "B"], &[[0.0, 0.0], [3.0, 4.0]], Coordinates::Plane);
    assert_same(points.weights(&[2.0, 1.0]).build().unwrap(), &["id,x,y,weight\nA,0,0,2\nB,3,4,1\n"]);
    let matrix = LocationBuilder::matrix(&["A", "B", "C"], [0.0, 1.0, NAN, 9.0, 0.0, 2.0, 4.0, 3.0, 0.0]);
    assert_same(matrix.build().unwrap(), &[",A,B,C\nA,0,1,\nB,9,0,2\nC,4,3,0\n"]);
    let links =
        LocationBuilder::links(&["s", "t"], &["x", "x"], &[1.0, 4.0]).sds(&[1.0, 0.0]).weights(&[3.0, 3.0]);
    assert_eq!(links.clone().build().unwrap().kind(), ProblemKind::Centres);
    assert_same(links.build().unwrap(), &["site,client,mean,sd,weight\ns,x,1,1,3\nt,x,4,0,3\n"]);
}

#[test]
fn sites_demand_and_terms_are_the_same_as_their_files() {
    let (sites, clients) =
        ((&["s"][..], &[[0.0, 1.0]][..]), (&["p", "q"][..], &[[0.0, 0.0], [3.0, 4.0]][..]));
    let apart = LocationBuilder::sites_and_clients(sites, clients, Coordinates::Plane);
    let apart = apart
        .weights(&[2.0, 1.0])
        .weight_sds(&[0.5, 0.0])
        .loads(&[4.0, 5.0])
        .capacities(&[9.0])
        .fixed_costs(&[7.0]);
    let tables = [
        "id,x,y,demand,demand_sd,load\np,0,0,2,0.5,4\nq,3,4,1,0,5\n",
        "id,x,y,capacity,fixed_cost\ns,0,1,9,7\n",
    ];
    assert_same(apart.build().unwrap(), &tables);

    let matrix = "site,p,q,r\ns,1,,3\nt,4,5,6\n";
    let rectangle = LocationBuilder::rectangle(&["s", "t"], &["p", "q", "r"], [1.0, NAN, 3.0, 4.0, 5.0, 6.0]);
    let history = rectangle.clone().demand_history([1.0, 2.0, 3.0, 4.0, NAN, 0.0]);
    assert_same(history.build().unwrap(), &[matrix, "day,p,q,r\n1,1,2,3\n2,4,,0\n"]);
    let observed = rectangle.clone().observations([1.0, NAN, 2.0, 3.0, 4.0, 5.0]);
    assert_same(observed.build().unwrap(), &[matrix, "day,t-r,t-q,t-p,s-r,s-p\n1,5,4,3,2,1\n"]);
    assert_refused(
        rectangle.clone().demand_history([1.0, NAN, 3.0]).build(),
        &["\"q\" has no observed demand"],
    );
    assert_refused(rectangle.clone().demand_history([1.0, -2.0, 3.0]).build(), &["negative"]);
    assert_refused(rectangle.capacities(&[1.0]).build(), &["capacity", "not 2"]);
}

#[test]
fn centres_on_a_network_are_the_same_as_their_files() {
    let roads = triangle().means(&[1.0, 2.0, 9.0]).sds(&[1.0, 0.0, 3.0]).two_way(&[true; 3]).build().unwrap();
    let built =
        LocationBuilder::on_network(&roads, &["b"], &["a", "c"]).weights(&[2.0, 1.0]).build().unwrap();
    assert_close(solve(&built, "k=1 omega=1").objective, 6.0);
    let arcs = "from,to,mean,sd,two_way\na,b,1,1,1\nb,c,2,0,1\na,c,9,3,1\n";
    assert_refused(LocationBuilder::on_network(&roads, &["z"], &["a"]).build(), &["no node \"z\""]);
    assert_refused(LocationBuilder::on_network(&built, &["b"], &["a"]).build(), &["route problem"]);
    assert_same(built, &[arcs, "node,demand\na,2\nc,1\n", "site\nb\n"]);
}

#[test]
fn zones_factors_and_test_observations_take_effect() {
    let built = triangle().means(&[1.0, 1.0, 5.0]).factors([0.0, 0.0, 7.0], [0.0, 0.0, 3.0]).zones(&["b"]);
    assert_eq!(solve(&built.build().unwrap(), "from=a to=c omega=1").objective, 9.0);
    let built = triangle().observations([1.0, 1.0, 9.0, 3.0, 1.0, 9.0]).test_observations([40.0, 2.0, 9.0]);
    assert_eq!(
        prepare(&built.build().unwrap(), "from=a to=c").back_test(0.5).unwrap().solutions[0].worst,
        42.0
    );
    let built = NetworkBuilder::new(&[1, 2], &[2, 3]).means(&[1.0, 2.0]).covariance([1.0, 3.0, 3.0, 1.0]);
    assert_close(solve(&built.repair().build().unwrap(), "from=1 to=3").sd, 8_f64.sqrt());
}

#[test]
fn faults_are_refused_by_name() {
    let costed = || triangle().means(&[1.0, 2.0, 3.0]);
    let networks = [
        (triangle(), "arc \"1\" has no observations"),
        (NetworkBuilder::new(&["a"], &["b", "c"]), "2 heads"),
        (NetworkBuilder::new(&[""], &["b"]), "empty"),
        (NetworkBuilder::new(&[0; 0], &[0; 0]), "no arcs"),
        (triangle().means(&[1.0]), "1 means"),
        (triangle().means(&[1.0, 1e99, 1.0]), "limit"),
        (triangle().means(&[1.0, f64::NEG_INFINITY, 1.0]), "limit"),
        (costed().ids(&["p", "q", "p"]), "\"p\" is used twice"),
        (costed().sds(&[1.0, -1.0, 1.0]), "negative"),
        (costed().sds(&[1.0]), "1 sds"),
        (costed().highs(&[1.0, f64::INFINITY, 1.0]), "a high"),
        (costed().zones(&["z"]), "no node \"z\""),
        (costed().positions(&["a"], &[[50.0, 120.0]], Coordinates::Geographic), "swapped"),
        (costed().positions(&["a"], &[[NAN, 1.0]], Coordinates::Plane), "coordinate"),
        (costed().observations([1.0, 2.0]), "3 values"),
        (costed().observations([1.0, f64::INFINITY, 1.0]), "infinite"),
        (costed().observations([0.0; 0]), "no observations"),
        (costed().covariance([1.0; 4]), "3 × 3"),
        (costed().covariance([1.0, 3.0, 0.0, 3.0, 1.0, 0.0, 0.0, 0.0, 1.0]), "semi-definite"),
        (costed().factors([1.0, -1.0, 1.0], [0.0; 3]), "variance"),
    ];
    networks.into_iter().for_each(|(builder, cause)| assert_refused(builder.build(), &[cause]));
    let locations = [
        (LocationBuilder::points(&["A", "A"], &[[0.0; 2]; 2], Coordinates::Plane), "used twice"),
        (LocationBuilder::matrix(&["A", "B"], [0.0; 3]), "3 means"),
        (LocationBuilder::matrix(&["A", "B"], [0.0, f64::NEG_INFINITY, 1.0, 0.0]), "limit"),
        (LocationBuilder::matrix(&["A"], [0.0]).weights(&[-1.0]), "negative"),
        (LocationBuilder::matrix(&[0; 0], [0.0; 0]), "empty"),
        (LocationBuilder::links(&["s", "s"], &["x", "x"], &[1.0, 2.0]), "repeats the ends"),
    ];
    locations.into_iter().for_each(|(builder, cause)| assert_refused(builder.build(), &[cause]));
    let many =
        LocationBuilder::points(&Vec::from_iter(0..50_001), &vec![[0.0; 2]; 50_001], Coordinates::Plane);
    assert_eq!(many.build().unwrap_err().kind(), ErrorKind::TooLarge);
}
