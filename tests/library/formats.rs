//! Each format, with the quirks that real files of its kind have.

use surefoot::{Role, Status};

use super::*;

pub const TNTP: &str = "<NUMBER OF ZONES> 2\r\n<FIRST THRU NODE> 3\t\r\n<NUMBER OF LINKS> 9\r\n<ORIGINAL HEADER>~ a ; b\r\n<END OF METADATA> stray text\r\n\r\n\
~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\t;\r\n\
\t1\t2\t9\t9\t1\t0.15\t4\t;\r\n\t2\t3000000000\t9\t9\t1\t0.15\t4\t;\r\n \t1   \t3 \t1.49999e+006 \t 9 \t 4 \t0.15 \t4;\r\n\
3 3000000000 9 9 0 0.15 4\r\n\t1\t3000000000\t9\t9\tinf\t0.15\t4\t;\r\n\t1\t3000000000\t9\t9\t\t0.15\t4\t;\r\n";
pub const DIMACS: &str = "c a comment\np sp 3 2\na 1 2 5\na 2 3 7\n";
pub const GRAPHML: &str = r#"<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="l" for="edge" attr.name="length"/><key id="t" for="edge" attr.name="travel_time"/><key id="s" for="edge" attr.name="maxspeed"/>
<key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/><graph edgedefault="directed">
<node id="a&amp;b"><data key="x">1</data><data key="y">2</data></node><node id="c"><data key="x">3</data><data key="y">4</data></node>
<edge source="a&amp;b" target="c" id="0"><data key="l">1</data><data key="t">8.5</data><data key="s">['50', '30']</data></edge>
<edge source="a&amp;b" target="c" id="1"><data key="l">9</data><data key="t">7.5</data></edge>
<edge source="c" target="c" id="0"><data key="l">1</data><data key="t">1</data></edge></graph></graphml>"#;
pub const PMED: &str = " 4 4 2\n 1 2 1\n 2 3 50\n 3 4 2\n 2 1 7\n";
pub const LINKS: &str = "site,client,distance,sd,demand\ns,007,1,1,3\ns,y,,,\nt,007,4,0,3\nt,y,5,2,2\n";
pub const POINTS: &str = "City,Population,lat,lon\nQuito,2,0,0\nSpringfield,1,0,1\nSpringfield,1,1,0\n";

#[test]
fn tntp_zones_are_never_passed_through_and_closed_links_never_used() {
    let instance =
        read(&[TNTP, "Node \tX \tY \t;\n1 \t0.5 \t \t2 \t \t;\n3\t1\t1\t;\n3000000000\t2\t1\t;\n"]).unwrap();
    let answer = instance.solve(&question(&instance, "from=1 to=3000000000 omega=0")).unwrap();
    let route = answer.solution.unwrap();
    assert_eq!((route.mean, &route.nodes[1][..]), (4.0, "3"));
    assert_eq!(answer.warnings.len(), 2, "the empty time and the declared count: {:?}", answer.warnings);
    assert_eq!(solve(&instance, "from=1 to=2 omega=0").mean, 1.0);
    assert!(
        prepare(&instance, "from=1 to=3000000000 omega=0")
            .geojson(&route)
            .unwrap()
            .contains("[[0.5,2.0],[1.0,1.0]]")
    );
}

#[test]
fn dimacs_and_graphml_give_their_costs() {
    assert_eq!(
        solve(&read(&["p aux sp co 3\nv 1 0 0\nv 2 1 0\nv 3 2 0\n", DIMACS]).unwrap(), "from=1 to=3 omega=0")
            .mean,
        12.0
    );
    let route = solve(&read(&[GRAPHML]).unwrap(), "from=a&b to=c omega=0");
    assert_eq!((route.mean, route.arcs), (7.5, vec!["2".to_owned()]));
    assert_eq!(
        solve(&read(&[&GRAPHML.replace("travel_time", "other")]).unwrap(), "from=a&b to=c omega=0").mean,
        1.0
    );
    assert_refused(read(&[&GRAPHML[..GRAPHML.len() - 18]]), &["cut short"]);
}

#[test]
fn an_undirected_arc_has_one_random_cost_and_a_blank_flag_means_directed() {
    let instance =
        read(&["link_id,from_node_id,to_node_id,directed,length,sd\n1 2,b,a,false,3,4\n2 3,b,c,,1,3\n"])
            .unwrap();
    assert_close(solve(&instance, "from=a to=c omega=1").objective, 9.0);
    assert_eq!(instance.solve(&question(&instance, "from=c to=a")).unwrap().status, Status::Infeasible);
}

#[test]
fn npy_arrays_read_in_either_order_and_byte_order() {
    let arcs = b"id,from,to\np,a,b\nq,b,c\n";
    let by_row: Vec<u8> =
        [1.0_f64, 10.0, 2.0, 20.0, 3.0, 30.0].iter().flat_map(|value| value.to_le_bytes()).collect();
    let by_column: Vec<u8> =
        [1.0_f32, 2.0, 3.0, 10.0, 20.0, 30.0].iter().flat_map(|value| value.to_be_bytes()).collect();
    let header = |kind: &str, order: &str, shape: &str| {
        format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}")
    };
    let open = |array: &[u8]| read_with(&[("arcs", arcs), ("array", array)], &ReadOptions::default());
    for array in
        [npy(&header("<f8", "False", "3, 2"), &by_row), npy(&header(">f4", "True", "3, 2"), &by_column)]
    {
        assert_close(solve(&open(&array).unwrap(), "from=a to=c omega=1").objective, 33.0);
    }
    assert_refused(open(&npy(&header("<f8", "False", "4, 2"), &by_row)), &["array", "cut short"]);
    assert_refused(open(&npy(&header("|O", "False", "3, 2"), &by_row)), &["astype"]);
    assert_refused(open(&npy(&header("<f8", "False", "99999, 99999"), &[])), &["limit"]);
}

#[test]
fn location_problems_read_from_all_four_kinds_of_file() {
    assert_eq!(
        solve(&read(&[PMED]).unwrap(), "omega=0").objective,
        9.0,
        "the repeated edge's last cost counts"
    );

    let links = read(&[LINKS]).unwrap();
    let served = solve(&links, "k=2 omega=1");
    assert_close(served.objective, 3.0 + 10.0 + 5.0);
    assert_eq!(served.assignment["007"], "s");
    assert_eq!(solve(&links, "k=1 omega=0").centres, ["t"]);

    let points = solve(&read(&[POINTS]).unwrap(), "k=1 omega=0");
    assert_close(points.objective, 2.0 * 6371.0088 * 1_f64.to_radians());
    assert_eq!(points.assignment["Springfield #3"], "Quito");

    for matrix in [",A,B,C\nA,0,1,5\nB,1,0,2\nC,5,2,0\n", "x;A;B;C\nA;;1;5\nB;;;2\nC\n"] {
        assert_eq!(solve(&read(&[matrix]).unwrap(), "k=1 omega=0").centres, ["B"], "{matrix:?}");
    }
    assert_eq!(solve(&read(&["0,1\n9,0\n"]).unwrap(), "k=1 omega=0").centres, ["1"], "a row is a site");
}

#[test]
fn bad_location_questions_name_what_is_wrong() {
    let links = read(&[LINKS]).unwrap();
    assert_refused(links.solve(&question(&links, "k=3")), &["k is 3", "1 to 2"]);
    let mut asked = question(&links, "k=1");
    asked.open = vec!["nowhere".into()];
    assert_refused(links.solve(&asked), &["site \"nowhere\""]);
    asked.open = vec!["s".into()];
    assert_eq!(links.solve(&asked).unwrap().status, Status::Infeasible);
    let stranded = read(&["site,client,mean\ns,x,1\ns,y,\n"]).unwrap();
    assert_refused(stranded.solve(&question(&stranded, "k=1 omega=0")), &["client \"y\""]);
    let large = Instance::example(surefoot::Example::Pairs { size: 101, seed: 1 }).unwrap();
    assert_refused(large.solve(&question(&large, "method=mfw")), &["10000 links", "exact"]);
}

#[test]
fn a_workbook_gives_a_sheet_to_each_role_or_reads_the_chosen_one() {
    let book: &[u8] = include_bytes!("../stored/workbook.xlsx");
    let open = |sheets: &[&str]| {
        let mut options = ReadOptions::default();
        options.sheets = sheets.iter().map(|&sheet| sheet.to_owned()).collect();
        Instance::read(vec![Input::new("book", book).with_role(Role::Network)], &options)
    };
    assert_refused(open(&[]), &["book [Roads]", "book [Old roads]", "use \"Old roads\""]);
    assert_close(solve(&open(&["Read me", "Roads", "Days"]).unwrap(), "from=a to=c omega=1").objective, 11.0);
    assert_close(solve(&open(&["Old roads"]).unwrap(), "from=a to=c omega=0").objective, 1.234);
}
