//! Files are read as the programs and standards that write them define them.

use std::io::{Cursor, Write};

use super::*;

/// One sheet. A cell is a text, also as `'1.080`, a number, a date as `@45719.5`, or a formula with its stored value as `=0`.
fn workbook(rows: &[&str], asks_to_calculate: bool) -> Vec<u8> {
    let cell = |cell: &str| match (cell.strip_prefix('='), cell.strip_prefix('@')) {
        (Some(value), _) => format!("<c><f>A1</f><v>{value}</v></c>"),
        (_, Some(date)) => format!(r#"<c s="1"><v>{date}</v></c>"#),
        _ if cell.parse::<f64>().is_ok() => format!("<c><v>{cell}</v></c>"),
        _ => format!(r#"<c t="inlineStr"><is><t>{}</t></is></c>"#, cell.trim_start_matches('\'')),
    };
    let row = |row: &&str| format!("<row>{}</row>", row.split(',').map(cell).collect::<String>());
    let sheet =
        format!("<worksheet><sheetData>{}</sheetData></worksheet>", rows.iter().map(row).collect::<String>());
    let book = format!(
        r#"<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="Data" sheetId="1" r:id="one"/></sheets><calcPr fullCalcOnLoad="{}"/></workbook>"#,
        u8::from(asks_to_calculate)
    );
    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="one" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let styles = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#;
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [
        ("[Content_Types].xml", "<Types/>"),
        ("_rels/.rels", &relation("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", &book),
        ("xl/_rels/workbook.xml.rels", &relation("worksheet", "worksheets/sheet1.xml")),
        ("xl/styles.xml", styles),
        ("xl/worksheets/sheet1.xml", &sheet),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_formula_that_was_never_calculated_is_no_zero() {
    let read = |rows: &[&str], asks_to_calculate| {
        read_with(&[("roads.xlsx", &workbook(rows, asks_to_calculate))], &ReadOptions::default())
    };
    let zeros = ["from,to,mean,sd", "a,b,20,=0", "b,c,10,=0"];
    assert_refused(read(&zeros, true), &["row 2", "formula"]);
    assert_eq!(solve(&read(&zeros, false).unwrap(), "from=a to=c").sd, 0.0);
    assert_eq!(
        solve(&read(&["from,to,mean,sd", "a,b,20,=0", "b,c,10,=3"], true).unwrap(), "from=a to=c").sd,
        3.0
    );
}

#[test]
fn a_spreadsheets_time_is_the_one_that_it_shows() {
    // Each is 5 ms short of 08:00 or of 09:00.
    let rows = [
        "from,to,timestamp,minutes",
        "a,b,@45719.33333327546,30",
        "a,b,@45719.37499994213,12",
        "a,b,@45720.33333327546,32",
    ];
    let mut options = ReadOptions::default();
    options.hours = Some("8..9".into());
    for file in [workbook(&rows, false), rows.join("\n").replace('@', "").into_bytes()] {
        assert_close(least_mean(&read_with(&[("times", &file)], &options).unwrap(), "from=a to=b"), 31.0);
    }
}

#[test]
fn a_line_in_geojson_has_its_features_id() {
    let roads = |ids: [u8; 2]| {
        let line = |id: u8, west: u8| {
            let geometry =
                format!(r#"{{"type": "LineString", "coordinates": [[{west}, 50], [{}, 50]]}}"#, west + 1);
            format!(
                r#"{{"type": "Feature", "id": {id}, "properties": {{"name": "High St", "minutes": 5}}, "geometry": {geometry}}}"#
            )
        };
        format!(r#"{{"type": "FeatureCollection", "features": [{}, {}]}}"#, line(ids[0], 8), line(ids[1], 9))
    };
    let days = "date,1,2\n2025-03-03,50,5\n2025-03-04,52,6\n2025-03-05,48,4\n";
    assert_close(least_mean(&read(&[&roads([2, 1]), days]).unwrap(), "from=8,50 to=9,50"), 5.0);
    assert_close(least_mean(&read(&[&roads([0, 1]), days]).unwrap(), "from=8,50 to=9,50"), 50.0);
}

#[test]
fn the_travel_time_of_osmnx_is_in_seconds() {
    let edges = |time: u8| {
        format!(
            "u,v,key,osmid,length,speed_kph,travel_time\n1,2,0,10,833,50,{time}\n2,3,0,11,833,50,{time}\n"
        )
    };
    let seen = "u,v,date,minutes\n1,2,2025-03-03,0.9\n1,2,2025-03-04,1\n1,2,2025-03-05,1.1\n";
    for time in [60, 1] {
        assert_close(least_mean(&read(&[&edges(time), seen]).unwrap(), "from=1 to=3 cv=0.1"), 2.0);
    }
}

#[test]
fn a_local_time_wins_over_a_stamp_in_utc() {
    // The third of March 2025 is a Monday.
    let in_parts = "from,to,year,month,day,hour,utc_timestamp,minutes\na,b,2025,3,2,17,2025-03-03T01:00:00Z,10\n\
        a,b,2025,3,3,17,2025-03-04T01:00:00Z,30\na,b,2025,3,7,17,2025-03-08T01:00:00Z,32\n";
    let whole = "from,to,timestamp_utc,timestamp_local,minutes\na,b,2025-03-03 01:00,2025-03-02 17:00,10\n\
        a,b,2025-03-04 01:00,2025-03-03 17:00,30\na,b,2025-03-08 01:00,2025-03-07 17:00,32\n";
    for log in [in_parts, whole] {
        let evenings = |options: &mut ReadOptions| {
            (options.days, options.hours) = (Some("mon..fri".into()), Some("17..19".into()))
        };
        assert_close(least_mean(&texts(&[("log", log)], evenings).unwrap(), "from=a to=b"), 31.0);
    }
}

#[test]
fn one_instant_under_two_offsets_is_one_observation() {
    let day = |day: u8| {
        format!("a,b,2025-03-0{day}T08:00:00-05:00,{day}0\nb,c,2025-03-0{day}T07:00:00-06:00,{day}0\n")
    };
    let log = format!("from,to,timestamp,minutes\n{}", [1, 2, 3].map(day).concat());
    assert_close(solve(&read(&[&log]).unwrap(), "from=a to=c").sd, 20.0);
}

#[test]
fn the_hour_when_clocks_go_back_occurs_twice() {
    let log = |date: &str| {
        format!(
            "from,to,timestamp,minutes\na,b,{date} 00:30,10\na,b,{date} 01:30,12\na,b,{date} 01:30,14\na,b,{date} 02:30,16\n"
        )
    };
    for date in ["2023-11-05", "2024-10-27"] {
        let instance = read(&[&log(date)]).unwrap();
        assert_close(least_mean(&instance, "from=a to=b"), 13.0);
        assert!(warnings(&instance, "from=a to=b").contains("clocks went back"));
    }
    assert_refused(read(&[&log("2023-11-05").replace(":30", ":30Z")]), &["row 4", "a second value"]);
    assert_refused(read(&[&log("2023-11-12")]), &["row 4", "a second value"]);
    assert_refused(read(&[&(log("2023-11-05") + "a,b,2023-11-05 01:30,15\n")]), &["row 6", "a second value"]);
}

#[test]
fn a_short_number_among_clock_times_is_just_after_midnight() {
    for title in ["time", "hour"] {
        let day = |day: u8| {
            format!(
                "a,b,2025-03-0{day},15,1{day}\na,b,2025-03-0{day},45,1{day}\na,b,2025-03-0{day},1505,3{day}\n"
            )
        };
        let log = format!("from,to,date,{title},minutes\n{}", [3, 4, 5].map(day).concat());
        for (hours, mean) in [("15..16", 34.0), ("0..1", 14.0)] {
            let instance = texts(&[("log", &log)], |options| options.hours = Some(hours.into())).unwrap();
            assert_close(least_mean(&instance, "from=a to=b"), mean);
        }
    }
}

#[test]
fn dotted_dates_follow_the_order_that_is_given() {
    let log =
        "from,to,date,minutes\na,b,03.01.2025,10\na,b,03.02.2025,20\na,b,03.03.2025,30\na,b,03.04.2025,40\n";
    let working_days = |log: &str, dates: Option<&str>| {
        texts(&[("log", log)], |options| {
            (options.days, options.dates) = (Some("mon..fri".into()), dates.map(Into::into))
        })
    };
    assert_close(least_mean(&working_days(log, None).unwrap(), "from=a to=b"), 25.0);
    assert_close(least_mean(&working_days(log, Some("month-first")).unwrap(), "from=a to=b"), 35.0);
    let day_first = format!("{log}a,b,17.03.2025,40\n");
    assert_close(least_mean(&working_days(&day_first, Some("month-first")).unwrap(), "from=a to=b"), 28.0);
    assert_refused(working_days(&format!("{log}a,b,03.13.2025,50\n"), None), &["do not all read one way"]);
}

#[test]
fn an_undirected_graph_of_pgrouting_takes_the_cheaper_way() {
    let edges =
        "id,source,target,cost,reverse_cost\n1,1,2,5,-1\n2,2,3,-1,4\n3,3,4,7,3\n4,1,4,-1,-1\n5,1,4,40,40\n";
    let instance = texts(&[("edges", edges)], |options| options.undirected = true).unwrap();
    for trip in ["from=1 to=4", "from=4 to=1"] {
        assert_close(least_mean(&instance, trip), 12.0);
    }
}

#[test]
fn a_nested_graph_keeps_its_directions_to_itself() {
    let graph = r#"<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="directed"><node id="a"/><node id="b"/>
        <node id="park"><graph edgedefault="undirected"><node id="p"/><node id="q"/>
        <edge source="p" target="q"><data key="w">2</data></edge></graph></node>
        <edge source="b" target="a"><data key="w">1</data></edge><edge source="a" target="b"><data key="w">9</data></edge>
        </graph></graphml>"#;
    let instance = read(&[graph]).unwrap();
    assert_close(least_mean(&instance, "from=a to=b"), 9.0);
    assert_close(least_mean(&instance, "from=q to=p"), 2.0);
}

#[test]
fn a_list_of_uses_that_is_nan_bars_nobody() {
    let links = "link_id,from_node_id,to_node_id,directed,length,allowed_uses\n1,1,2,true,2,NaN\n2,1,2,true,5,auto\n3,1,2,true,1,none\n";
    let instance =
        texts(&[("link.csv", links)], |options| options.conditions = vec!["allowed_uses=auto".into()])
            .unwrap();
    assert_close(least_mean(&instance, "from=1 to=2"), 2.0);
}

#[test]
fn lengths_that_contradict_their_unit_get_a_warning() {
    let nodes = "node_id,x_coord,y_coord\n1,-71.0,42.0\n2,-70.998,42.0\n3,-70.996,42.0\n";
    for (unit, second, is_wrong) in [("mile", "542", true), ("mile", "", true), ("foot", "542", false)] {
        let config = format!("dataset_name,long_length,speed,crs\nown,{unit},mph,4326\n");
        let links =
            format!("link_id,from_node_id,to_node_id,directed,length\n1,1,2,1,542\n2,2,3,1,{second}\n");
        let instance =
            texts(&[("config.csv", &config), ("link.csv", &links), ("node.csv", nodes)], |_| {}).unwrap();
        assert_eq!(warnings(&instance, "from=1 to=3").contains("likely in ft"), is_wrong);
        assert!((least_mean(&instance, "from=1 to=3") - 1084.0).abs() < 1.0);
    }
}

#[test]
fn a_point_in_a_demand_history_may_set_off_thousands() {
    let points = "name,x,y\nBonn,0,0\nEssen,1,0\n";
    let wide = "date,Bonn,Essen\n2025-03-03,2.415,300\n2025-03-04,1.080,310\n2025-03-05,906,320";
    let long = "date,client,demand\n2025-03-03,Bonn,2.415\n2025-03-04,Bonn,1.080\n2025-03-05,Bonn,906\n\
        2025-03-03,Essen,300\n2025-03-04,Essen,310\n2025-03-05,Essen,320\n";
    for history in [wide, long] {
        assert!(
            warnings(&read(&[points, history]).unwrap(), "k=1").contains("2.415 is read as a decimal point")
        );
        let instance = read(&[points, &history.replace(',', ";")]).unwrap();
        assert_close(least_mean(&instance, "k=1 exclude=Bonn"), 1467.0);
        assert!(warnings(&instance, "k=1").contains("2.415 is read as setting off thousands"));
    }
    let sheet = workbook(&wide.replace(",1.", ",'1.").lines().collect::<Vec<_>>(), false);
    let instance =
        read_with(&[("points", points.as_bytes()), ("history.xlsx", &sheet)], &ReadOptions::default());
    assert!(warnings(&instance.unwrap(), "k=1").contains("2.415 is read as a decimal point"));
}

#[test]
fn a_bad_geometry_beside_coordinates_stops_nothing() {
    let files = [
        ("config.csv", "dataset_name,long_length,speed,crs\nown,mile,mph,32619\n"),
        ("link.csv", "link_id,from_node_id,to_node_id,directed,length\n1,1,2,1,0.5\n"),
        (
            "node.csv",
            "node_id,x_coord,y_coord,wkt_coord\n1,300100,4600100,POINT (300100 4600100)\n2,300900,4600100,POINT (\n",
        ),
    ];
    let prepared = prepare(&texts(&files, |_| {}).unwrap(), "from=1 to=2 omega=0");
    assert_eq!(prepared.instance().outline().places[1].1, [300_900.0, 4_600_100.0]);
    assert!(prepared.geojson(&prepared.solve().unwrap().solution.unwrap()).unwrap().contains("[-71.38"));
}

#[test]
fn a_latitude_is_not_offered_as_the_demand() {
    let points = "name,x,y,lat,lon\na,0,0,40.4,-3.7\nb,300,400,40.6,-3.1\n";
    let instance =
        texts(&[("points", points)], |options| options.columns = vec![surefoot::ColumnChoice::new("x", "x")])
            .unwrap();
    assert!(!warnings(&instance, "k=1").contains("the weight 1"));
}

#[test]
fn a_routing_engines_mark_for_no_route_gets_a_warning() {
    for mark in ["2147483647", "4294967.295", "1000000000"] {
        let matrix = format!(",a,b,c\na,0,1040,{mark}\nb,1040,0,1970\nc,2410,1980,0\n");
        assert!(
            warnings(&read(&[&matrix]).unwrap(), "k=1").contains(&format!("the value {mark} occurs once"))
        );
        let declared = texts(&[("matrix", &matrix)], |options| options.missing = vec![mark.into()]).unwrap();
        assert!(!warnings(&declared, "k=1").contains("occurs once"));
    }
}

#[test]
fn local_hours_do_not_merge_the_quarters_of_a_stamp() {
    let log = "from,to,timestamp_utc,year,month,day,hour,minutes\na,b,2020-01-06T08:00Z,2020,1,6,8,20\n\
        a,b,2020-01-06T08:15Z,2020,1,6,8,20\na,b,2020-01-06T09:00Z,2020,1,6,9,50\n";
    let instance = texts(&[("log", log)], |options| options.days = Some("mon".into())).unwrap();
    assert_close(least_mean(&instance, "from=a to=b"), 30.0);
    assert!(warnings(&instance, "from=a to=b").contains("chosen in UTC"));
}

#[test]
fn an_hour_past_24_makes_no_clock_times_and_a_decimal_zero_hides_none() {
    let log = |clocks: [&str; 3]| {
        format!(
            "from,to,date,hour,minutes\na,b,2025-03-03,{},10\na,b,2025-03-04,{},20\na,b,2025-03-05,{},30\n",
            clocks[0], clocks[1], clocks[2]
        )
    };
    for (clocks, mean) in [(["15", "25", "15"], 20.0), (["15.0", "1505.0", "1510.0"], 25.0)] {
        let instance =
            texts(&[("log", &log(clocks))], |options| options.hours = Some("15..16".into())).unwrap();
        assert_close(least_mean(&instance, "from=a to=b"), mean);
    }
}
