//! What exports need beyond a clean table, each with its value worked by hand or its cause named.

use surefoot::{ColumnChoice, Role};

use super::*;

const ARCS: &str = "id,from,to\np,a,b\n";

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

fn warnings(instance: &Instance, settings: &str) -> String {
    instance.solve(&question(instance, settings)).unwrap().warnings.join("\n")
}

#[test]
fn a_long_table_is_read_in_pieces_with_its_row_numbers() {
    let line = |row: usize| {
        format!("{},{},{},\"a note,\nin two lines\"\n", ["p", "other"][row % 2], row / 2, row / 2 % 5)
    };
    let text = format!("id,day,value,note\n{}", (0..100_000).map(line).collect::<String>());
    let open = |text: String| {
        let days = Input::streamed("days", text.len() as u64, move || Ok(std::io::Cursor::new(text.clone())));
        Instance::read(vec![Input::text("arcs", ARCS), days], &ReadOptions::default())
    };
    let instance = open(text.clone()).unwrap();
    assert_close(solve(&instance, "from=a to=b").mean, 2.0);
    let read = &instance.reading()[1];
    assert_eq!((read.rows, read.left_out["about other ids"]), (Some(50_000), 50_000));
    assert_refused(open(text + "p,7,3,\n"), &["days, row 200002", "second value"]);
}

#[test]
fn a_filter_leaves_rows_their_numbers_and_must_apply() {
    let files: &[(&str, &[u8])] =
        &[("arcs", b"from,to,mode\na,b,walk\na,b,auto\n"), ("days", b"date,1,2\nmon,1,10\ntue,1,20\n")];
    let keep =
        |condition: &str| read_with(files, &options(|options| options.conditions.push(condition.into())));
    let route = solve(&keep("mode=auto").unwrap(), "from=a to=b omega=0");
    assert_eq!((route.mean, route.arcs), (15.0, vec!["2".to_owned()]));
    assert_refused(keep("mode=bus"), &["keeps none", "\"walk\", \"auto\""]);
    assert_refused(keep("moed=auto"), &["moed"]);
    assert_refused(
        read_with(files, &options(|options| options.hours = Some("7..9".into()))),
        &["days", "hour"],
    );
}

#[test]
fn day_or_month_first_is_asked_where_it_matters() {
    let files: &[(&str, &[u8])] =
        &[("arcs", ARCS.as_bytes()), ("days", b"date,p\n01/02/2025,1\n03/02/2025,2\n")];
    let weekdays = |order: Option<&str>| {
        read_with(
            files,
            &options(|options| {
                (options.days, options.dates) = (Some("mon..fri".into()), order.map(Into::into))
            }),
        )
    };
    assert_refused(weekdays(None), &["01/02/2025", "day or the month"]);
    let mean = |order| solve(&weekdays(Some(order)).unwrap(), "from=a to=b omega=0").mean;
    assert_eq!([mean("day-first"), mean("month-first")], [2.0, 1.0]);
}

#[test]
fn units_are_converted_or_refused() {
    let days = "id,date,seconds\np,2025-01-06,60\np,2025-01-07,120\n";
    let instance = read(&["id,from,to,minutes\np,a,b,9\nq,b,c,2\n", days]).unwrap();
    assert_eq!(
        (solve(&instance, "from=a to=c omega=0").mean, instance.question().unit),
        (210.0, Some("s".into()))
    );
    assert_refused(
        read(&["id,from,to,length_km\np,a,b,9\nq,b,c,2\n", days]),
        &["\"q\"", "km", "cannot be added"],
    );
    assert_refused(read(&["from,to,mean_km,sd_min\na,b,9,1\n"]), &["sd_min", "cannot be added"]);
    assert_refused(read(&["from,to,time\na,b,1 hour\nb,c,5\n"]), &["row 3", "no unit"]);
}

#[test]
fn the_way_back_can_have_a_cost_of_its_own() {
    let table = "link_id,a_node,b_node,direction,distance,travel_time_ab,travel_time_ba\n1,1,2,0,9,3,4\n2,3,2,-1,9,,5\n3,3,1,1,9,20,\n";
    let instance = read(&[table]).unwrap();
    let mean = |trip: &str| solve(&instance, &format!("{trip} omega=0")).mean;
    assert_eq!(["from=1 to=3", "from=2 to=1", "from=3 to=2"].map(mean), [8.0, 4.0, 23.0]);
    let listed = read(&["from,to,mean,oneway\na,b,1,no\nb,a,7,no\n"]).unwrap();
    assert_eq!(solve(&listed, "from=b to=a omega=0").mean, 7.0);
}

#[test]
fn ends_can_be_coordinates() {
    let instance = read(&["x1,y1,x2,y2\n0,0,30,0\n30,0,30,40\n"]).unwrap();
    let route = solve(&instance, "from=1,-1 to=29,45 omega=0");
    assert_eq!((route.mean, route.nodes.join(" ")), (70.0, "0,0 30,0 30,40".to_owned()));
    let far_off = read(&["from,to\na,b\n", "id,x,y\na,100,50\nb,101,50\n"]).unwrap();
    assert_eq!(solve(&far_off, "from=a to=b omega=0").mean, 1.0);
    let degrees = read(&["from,to\na,b\n", "id,x,y\na,8.001,50\nb,8.102,50\n"]).unwrap();
    assert!(warnings(&degrees, "from=a to=b omega=0").contains("on the globe"));
    let abroad = read(&["start_lon,start_lat,end_lon,end_lat\n8,50,8.1,50\n"]).unwrap();
    assert_refused(abroad.solve(&question(&abroad, "from=50,8 to=8.1,50 omega=0")), &["longitude first"]);
}

#[test]
fn no_route_has_a_cause() {
    let instance = read(&["id,from,to,mean\np,a,b,1\nq,b,c,inf\nr,d,b,1\ns,B,e,1\nt,x,y,1\n"]).unwrap();
    for (to, cause) in [
        ("c", "\"q\" from \"b\" to \"c\" is closed"),
        ("d", "is one-way"),
        ("e", "\"b\" and \"B\" nearly match, but are different"),
        ("y", "separate components"),
    ] {
        let said = warnings(&instance, &format!("from=a to={to} omega=0"));
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_refusal_gives_all_that_is_missing() {
    assert_refused(read(&["p,q,r\nx,y,4\ny,z,5\n"]), &["\"from\", \"to\" or \"mean\""]);
    let instance = read(&["from,to,mean\na,b,1\n"]).unwrap();
    assert_refused(instance.solve(&instance.question()), &["go from", "go to", "uncertainty"]);
}

#[test]
fn sites_and_clients_can_both_be_numbered_from_1() {
    let links = "site,client,cost\n1,1,5\n1,2,1\n2,1,2\n2,2,9\n";
    let both = read(&[
        links,
        "id,type,x,y,demand\n1,depot,0,0,\n2,depot,1,0,\n1,customer,5,5,10\n2,customer,6,6,1\n",
    ])
    .unwrap();
    let answer = solve(&both, "k=1 omega=0");
    assert_eq!(answer.mean, 29.0);
    assert!(prepare(&both, "k=1 omega=0").geojson(&answer).unwrap().contains("[[1.0,0.0],[5.0,5.0]]"));
    assert_refused(
        read(&[links, "id,x,y\n1,0,0\n2,1,0\n1,5,5\n2,6,6\n"]),
        &["row 4", "already in row 2", "sites and clients"],
    );
}

#[test]
fn igraph_s_names_are_the_ids_and_its_numbers_still_work() {
    let graph = r#"<graphml><key id="n" for="node" attr.name="name"/><key id="w" for="edge" attr.name="weight"/>
        <key id="i" for="edge" attr.name="id"/><graph><node id="n0"><data key="n">A &amp; B</data></node>
        <node id="n1"><data key="n">C</data></node><edge source="n0" target="n1"><data key="w">4</data><data key="i">E7</data></edge></graph></graphml>"#;
    let instance = read(&[graph]).unwrap();
    let route = solve(&instance, "from=n0 to=C omega=0");
    assert_eq!((route.nodes.join("/"), route.arcs.concat()), ("A & B/C".to_owned(), "E7".to_owned()));
    let saved = prepare(&instance, "from=n0 to=C omega=0").save().unwrap();
    assert_eq!(solve(&read_with(&[("saved", &saved)], &ReadOptions::default()).unwrap(), "").mean, 4.0);
}

#[test]
fn another_code_page_can_be_named() {
    let file: &[(&str, &[u8])] = &[("roads", b"from,to,mean\n\xa3\xf3d\x9f,b,1\n")];
    let instance = read_with(file, &options(|options| options.encoding = Some("cp1250".into()))).unwrap();
    assert_eq!(solve(&instance, "from=Łódź to=b omega=0").mean, 1.0);
    assert_refused(
        read_with(file, &options(|options| options.encoding = Some("klingon".into()))),
        &["klingon"],
    );
}

#[test]
fn other_formats_are_refused_by_name() {
    let files: [(&[u8], &str); 5] = [
        (b"{\"version\": 0.6, \"generator\": \"Overpass API\"}", "[out:xml]"),
        (b"<net version=\"1.9\">\n<edge id=\"a\"/>", "SUMO"),
        (b"<network>\n<nodes/><links/>", "MATSim"),
        (b"trip_id,arrival_time,departure_time,stop_id,stop_sequence\n", "GTFS"),
        (b"BZh91AY&SY\0", "bzip2"),
    ];
    files.into_iter().for_each(|(bytes, name)| {
        assert_refused(read_with(&[("file", bytes)], &ReadOptions::default()), &[name])
    });
}

#[test]
fn a_misspelt_sheet_or_a_numbered_column_goes_no_further_than_meant() {
    let book = Input::new("book", &include_bytes!("../stored/workbook.xlsx")[..]).with_role(Role::Network);
    assert_refused(
        Instance::read(vec![book], &options(|options| options.sheets.push("Raods".into()))),
        &["Raods", "\"Roads\""],
    );
    let numbered = options(|options| {
        options.columns = vec![ColumnChoice::new("from", "1"), ColumnChoice::new("to", "2")]
    });
    let inputs = vec![
        Input::text("arcs", "a,b\nb,c\n").with_role(Role::Network),
        Input::text("days", "id,day,value\n1,1,2\n2,1,3\n").with_role(Role::Samples),
    ];
    assert_eq!(solve(&Instance::read(inputs, &numbered).unwrap(), "from=a to=c omega=0").mean, 5.0);
}

#[test]
fn a_header_s_neighbours_and_values_decide_its_role() {
    let cases = [
        ("id,from,to,mean,sd,survey_date\nx,a,b,10,1,2024-01-01\ny,a,b,20,1,2024-02-01\n", 10.0),
        ("from,to,date,length,xq\na,b,2025-03-03,2,10\na,b,2025-03-04,2,12\n", 11.0),
        ("from,to,date,time,duration\na,b,2025-03-03,0800,10\na,b,2025-03-04,0815,12\n", 11.0),
        ("from,to,time,travel_time\na,b,1742200200,10\na,b,1742286600,12\n", 11.0),
        ("from,to,07:00,08:00\na,b,10,12\n", 11.0),
        ("from,to,length,mean_flow\na,b,5,70\n", 5.0),
        ("from,to,date,length_m,speed_ms\na,b,2025-03-03,600,10\na,b,2025-03-04,600,10\n", 1.0),
        ("from,to,time,unit\na,c,120,s\nc,b,3,min\n", 5.0),
        ("from,to,duration\na,c,45m\nc,b,1h 5m\n", 110.0),
        ("Origin Movement ID,Destination Movement ID,Mean Travel Time (Seconds)\na,b,7\n", 7.0),
        ("from_id,to_id,travel_time\na,c,NA\na,b,10\n", 10.0),
        ("from,to,cost,direction\nb,a,5,both\na,b,21,forward\n", 5.0),
    ];
    for (text, mean) in cases {
        assert_eq!(
            solve(&read(&[text]).unwrap_or_else(|error| panic!("{text}{error}")), "from=a to=b omega=0").mean,
            mean,
            "{text}"
        );
    }
    assert_close(
        solve(&read(&["from,to,mean_min,var_sec\na,b,10,3600\n"]).unwrap(), "from=a to=b omega=1").objective,
        11.0,
    );
    assert_refused(
        read(&["from,to,date,mean,sd\na,b,2024-01-01,10,5\na,b,2024-01-02,10,5\n"]),
        &["a row for each \"date\""],
    );
    for label in ["", "Weekly total", "P95"] {
        let instance = read(&[ARCS, &format!("date,p\n2025-01-01,10\n2025-01-02,12\n{label},22\n")]).unwrap();
        assert_eq!(solve(&instance, "from=a to=b omega=0").mean, 11.0);
    }
}

#[test]
fn points_and_matrices_keep_their_problem_among_totals_and_other_columns() {
    let cases = [
        ("101\t205\t309\n101\t0\t1\t9\n205\t2\t0\t5\n309\t7\t6\t0\n", 7.0),
        ("0,101,205,309\n101,0,1,9\n205,2,0,5\n309,7,6,0\n", 7.0),
        ("0,100,101,102\n100,0,1,2\n101,1,0,1\n102,2,1,0\n", 103.0),
        (",A,B,C,All\nA,0,1,9,10\nB,2,0,5,7\nC,7,6,0,13\nAll,9,7,14,30\n", 7.0),
        ("to,A,B,C\nfrom,,,\nA,x,1,9\nB,2,x,5\nC,7,6,x\n", 7.0),
        (",A,B,C\nA,9999,1,9\nB,2,9999,5\nC,7,6,9999\n", 7.0),
        ("name,x,y,pop\nTotal,11,0,920\nA,0,0,10\nB,1,0,10\nC,10,0,900\n", 190.0),
        ("name,x,y,pop\nA,0,0,10\nB,1,0,10\nTotal,10,0,900\n", 190.0),
        ("name;x;y;population\nA;0.5;0;1.100\nB;10.5;0;900\nC;11.5;0;800\n", 11800.0),
        ("name,x,y,orders_per_week\nA,0,0,10\nB,1,0,10\nC,10,0,900\n", 190.0),
        ("name,x,y,sales_region\nA,0,0,1\nB,1,0,1\nC,10,0,4\n", 10.0),
        (
            r#"{"type": "FeatureCollection", "crs": "EPSG:3857", "features": [{"properties": null, "geometry": {"type": "Point", "coordinates": [0, 0]}},
            {"properties": null, "geometry": {"type": "Point", "coordinates": [3, 4]}}]}"#,
            5.0,
        ),
    ];
    for (text, mean) in cases {
        let instance =
            Instance::read(vec![Input::text("costs", text).with_role(Role::Costs)], &ReadOptions::default());
        assert_eq!(
            solve(&instance.unwrap_or_else(|error| panic!("{text}{error}")), "k=1 omega=0").mean,
            mean,
            "{text}"
        );
    }
    let costs = |text: &str| {
        Instance::read(vec![Input::text("costs", text).with_role(Role::Costs)], &ReadOptions::default())
    };
    let wider = costs(",A,B,Long Beach\nA,0,1,9\nB,2,0,50\n").unwrap();
    assert!(wider.doubts().iter().any(|doubt| doubt.cause.contains("but for \"Long Beach\"")));
    assert_refused(
        costs("name,A,B,C,lon,lat\nA,0,3,5,5,52\nB,3,0,2,6,52\nSee,5,2,0,7,52\n"),
        &["row 4", "See"],
    );
}

#[test]
fn links_under_other_headers_are_told_by_their_values() {
    let links = "minutes,tract,name,demand\n1,t1,A,5\n9,t2,A,1\n4,t1,B,5\n2,t2,B,1\n";
    let instance = read(&[links]).unwrap();
    let answer = instance.solve(&question(&instance, "k=1 omega=0")).unwrap();
    assert!(answer.warnings[0].contains("\"name\" is taken for the sites"), "{:?}", answer.warnings);
    assert_eq!(
        answer.solution.map(|solution| (solution.objective, solution.centres)),
        Some((14.0, vec!["A".into()]))
    );
    // Without a demand or a distance, these could as well be runs over arcs.
    assert!(read(&["minutes,tract,name\n1,t1,A\n9,t2,A\n4,t1,B\n2,t2,B\n"]).is_err());
}

#[test]
fn an_arc_from_x_to_y_is_no_header_of_points() {
    let instance = read(&["id,from,to\nroad,x,y\n", "day,road\nmon,10\ntue,20\n"]).unwrap();
    assert_eq!(solve(&instance, "from=x to=y omega=0").objective, 15.0);
}

#[test]
fn a_saved_network_can_be_made_to_run_both_ways() {
    let saved = prepare(&read(&["from,to,mean\na,b,3\n"]).unwrap(), "from=a to=b omega=0").save().unwrap();
    let instance = read_with(&[("a.json", &saved)], &options(|own| own.undirected = true)).unwrap();
    assert_eq!(solve(&instance, "from=b to=a").objective, 3.0);
}

#[test]
fn directions_that_may_mean_more_are_doubted() {
    let signs = read(&["from,to,mean,direction\na,b,1,-1\nb,c,1,1\n"]).unwrap();
    assert!(warnings(&signs, "from=a to=c omega=0").contains("\"direction\" is not used"));
    let streets = "from,to,mean,oneway\na,b,1,no\nb,a,1,no\nc,b,1,no\n";
    assert!(
        warnings(&read(&[streets]).unwrap(), "from=a to=c omega=0").contains("such as \"3\", run both ways")
    );
    let unpaired = read(&[&streets.replace("b,a,1,no\n", "")]).unwrap();
    assert_eq!(warnings(&unpaired, "from=a to=c omega=0"), "");
}

#[test]
fn graphml_from_osmnx_goes_by_its_edges_and_a_plain_one_by_its_positions() {
    let node = |id: &str, x: f64| {
        format!(r#"<node id="{id}"><data key="x">{x}</data><data key="y">0</data></node>"#)
    };
    let graph = |key: &str| {
        let keys = [("x", "node"), ("y", "node"), ("oneway", "edge"), (key, "edge")]
            .map(|(id, scope)| format!(r#"<key id="{id}" for="{scope}"/>"#));
        let edge = r#"<edge source="b" target="a"><data key="oneway">False</data></edge>"#;
        let body = [node("a", 0.4326), node("b", 3.4326), edge.to_owned()].concat();
        read(&[&format!(
            r#"<graphml>{}<graph edgedefault="directed">{body}</graph></graphml>"#,
            keys.concat()
        )])
        .unwrap()
    };
    assert_close(solve(&graph("note"), "from=a to=b omega=0").mean, 3.0);
    let osmnx = graph("osmid");
    assert_eq!(
        osmnx.solve(&question(&osmnx, "from=a to=b omega=0")).unwrap().status,
        surefoot::Status::Infeasible
    );
}
