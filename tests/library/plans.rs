//! What a plan can say about a table, the choices that offer it, and the recipes that keep it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use surefoot::{ColumnChoice, Inspection, Role};

use super::*;

fn inspect(files: &[(&str, &str, Role)], options: &ReadOptions) -> Inspection {
    let inputs = files.iter().map(|&(name, text, role)| Input::text(name, text).with_role(role));
    Instance::inspect(inputs.collect(), options, &mut |_| {})
}

/// Reads the files after picking, one after another, the options whose labels have these words.
#[track_caller]
fn picking(files: &[(&str, &str, Role)], labels: &[&str]) -> Instance {
    let mut options = ReadOptions::default();
    for label in labels {
        let choices = inspect(files, &options).choices;
        let mut offered = choices.iter().flat_map(|choice| &choice.options);
        let Some(option) = offered.find(|option| option.label.contains(label)) else {
            panic!("no {label:?} in {choices:#?}")
        };
        options.pick(option).unwrap();
    }
    inspect(files, &options).instance.unwrap()
}

fn planned(files: &[(&str, &str)], plan: &[&str]) -> Result<Instance, Error> {
    texts(files, |options| options.plan = plan.iter().map(|&text| text.to_owned()).collect())
}

#[test]
fn a_matrix_of_roads_is_the_list_of_its_entries() {
    let mut random = Random::new(27);
    for round in 0..30 {
        let order = 4 + round % 5;
        let (mut matrix, mut list) = (String::new(), "from,to,minutes,directed\n".to_owned());
        matrix.extend((0..order).map(|node| format!(",n{node}")));
        for from in 0..order {
            matrix += &format!("\nn{from}");
            for to in 0..order {
                if to == (from + 1) % order || (to != from && random.between(0.0, 1.0) < 0.3) {
                    let cost = random.between(1.0, 50.0);
                    matrix += &format!(",{cost}");
                    list += &format!("n{from},n{to},{cost},true\n");
                } else {
                    matrix += [",", ",0"][round % 2];
                }
            }
        }
        for (role, picks, question) in
            [(Role::Network, &[][..], "from=n2 to=n1"), (Role::Costs, &["as roads"], "k=2")]
        {
            let expected = least_mean(&picking(&[("list", &list, role)], &[]), question);
            assert_close(least_mean(&picking(&[("matrix", &matrix, role)], picks), question), expected);
        }
        let turned = picking(&[("matrix", &matrix, Role::Network)], &["column to row"]);
        let expected = least_mean(&picking(&[("list", &list, Role::Network)], &[]), "from=n2 to=n1");
        assert_close(least_mean(&turned, "from=n1 to=n2"), expected);
    }
}

#[test]
fn two_tables_in_one_file_are_read_each_in_its_role() {
    let side_by_side = "from,to,,id,x,y\na,b,,a,0,0\nb,c,,b,3,4\n,,,c,3,10\n";
    let stacked = "from,to,minutes\na,b,5\nb,c,6\n\nid,x,y\na,0,0\nb,3,4\nc,3,10\n";
    for text in [side_by_side, stacked] {
        let instance = picking(&[("both.csv", text, Role::Network)], &["each as a table"]);
        assert_close(least_mean(&instance, "from=a to=c"), 11.0);
        assert_eq!(instance.reading()[1].role, Role::Nodes);
    }
}

#[test]
fn a_stray_cell_and_a_title_with_numbers_are_left_out_by_a_range() {
    let stray = "name,x,y,demand\na,0,0,1\nb,4,0,3\n\n,,,17\n";
    assert_close(least_mean(&picking(&[("p", stray, Role::Costs)], &["Read only"]), "k=1"), 4.0);
    let titled = "Survey,2024\n,a,b,c\na,0,1,5\nb,1,0,2\nc,5,2,0\n";
    assert_close(least_mean(&picking(&[("m", titled, Role::Costs)], &[]), "k=1"), 3.0);
}

#[test]
fn rows_of_labels_join_into_one_header_and_blanks_repeat_the_cell_above() {
    let report = "Road,,Morning,,Evening,\nfrom,to,mean,sd,mean,sd\na,b,4,3,9,1\n,c,20,0,30,0\nb,c,5,4,9,1\n";
    let instance = texts(&[("report", report)], |options| {
        options.plan = vec!["label-rows=2".to_owned(), "fill=A".to_owned()];
        options.columns.push(ColumnChoice::new("mean", "Morning mean"));
    });
    assert_close(solve(&instance.unwrap(), "from=a to=c omega=1").objective, 9.0 + 5.0);
}

#[test]
fn a_bad_plan_is_refused_or_doubted_by_name() {
    let arcs = [("arcs.csv", "from,to,minutes\na,b,4\n")];
    assert_refused(planned(&arcs, &["rang=A1:C2"]), &["rang", "label-rows"]);
    assert_refused(planned(&arcs, &["range=C2:A1"]), &["C2:A1", "no range"]);
    assert_refused(planned(&arcs, &["range=F7:G9"]), &["arcs.csv", "empty"]);
    assert_refused(planned(&arcs, &["layout=grid"]), &["grid", "adjacency"]);
    for (statement, doubt) in
        [("roads.csv:range=A1:C2", "no table \"roads.csv\""), ("times=day", "does not apply")]
    {
        assert!(warnings(&planned(&arcs, &[statement]).unwrap(), "from=a to=b").contains(doubt));
    }
}

#[test]
fn a_cell_that_does_not_split_names_its_row() {
    let text = "leg,minutes\nA - B,1\nB - C,1\nC - D,1\nD - E,1\nE - F,1\nF - G,1\nG - H,1\nH - I,1\nI - J,1\nJK,1\n";
    let split = texts(&[("legs", text)], |options| options.columns.push(ColumnChoice::new("from,to", "leg")));
    assert_refused(split, &["legs, row 11", "\"JK\""]);
}

#[test]
fn order_lines_add_up_also_where_two_are_alike() {
    let clients = ("clients", "id,x,y\nC1,0,0\nC2,10,0\nC3,14,0\n", Role::Costs);
    let lines = ("orders", "order,customer,quantity\n1,C1,2\n2,C1,2\n3,C2,3\n", Role::Demand);
    assert_close(least_mean(&picking(&[clients, lines], &["Add them up"]), "k=1"), 3.0 * 10.0);

    let dated = "date,customer,quantity\n2025-03-03,C1,2\n2025-03-03,C1,6\n2025-03-03,C2,3\n2025-03-04,C1,4\n2025-03-04,C3,1\n";
    let history = picking(&[clients, ("orders", dated, Role::Demand)], &["Add them up", "no demand"]);
    assert_close(least_mean(&history, "k=1"), 1.5 * 10.0 + 0.5 * 14.0);
}

#[test]
fn the_legs_of_each_journey_are_one_observation() {
    let mut log = "from,to,timestamp,minutes\n".to_owned();
    for day in 10..20 {
        for (hour, minutes) in [(8, 10), (17, 20)] {
            log += &format!(
                "a,b,2025-03-{day} {hour}:50,{minutes}\nb,c,2025-03-{day} {}:05,{minutes}\n",
                hour + 1
            );
        }
    }
    let journeys = solve(&picking(&[("log", &log, Role::Network)], &["each journey"]), "from=a to=c");
    // Ten totals are 20 and ten are 40.
    assert_close(journeys.sd, (20.0 * 100.0 / 19.0_f64).sqrt());
    assert_close(solve(&picking(&[("log", &log, Role::Network)], &["each day"]), "from=a to=c").sd, 0.0);
}

#[test]
fn a_closed_arc_stays_closed_beside_its_observations() {
    let days = ("days", "date,p,q\n2025-03-03,1,8\n2025-03-04,2,10\n", Role::Samples);
    let tables = [
        ("id,from,to,is_closed\np,a,b,yes\nq,a,b,no\n", &[][..]),
        ("id,from,to,active\np,a,b,0\nq,a,b,1\n", &["does not mark"]),
        ("id,from,to,state\np,a,b,Under construction\nq,a,b,Open\n", &["calls closed"]),
        ("id,from,to,afgesloten\np,a,b,TRUE\nq,a,b,FALSE\n", &["is true"]),
    ];
    for (arcs, picks) in tables {
        assert_close(least_mean(&picking(&[("arcs", arcs, Role::Network), days], picks), "from=a to=b"), 9.0);
    }
}

#[test]
fn lines_that_are_cut_keep_their_cost_and_their_risk() {
    let lines = |columns: [&str; 3]| {
        let [titles, long, side] = columns;
        format!(
            "id,{titles}geometry\nlong,{long}\"LINESTRING (0 0, 1 0, 4 0)\"\nside,{side}\"LINESTRING (1 0, 1 1)\"\n"
        )
    };
    let stated = lines(["minutes,sd,", "8,3,", "1,0,"]);
    let bare = lines([""; 3]);
    let days = ("days", "day,long,side\n1,5,1\n2,8,1\n3,11,1\n", Role::Samples);
    for files in [&[("lines", &stated[..], Role::Network)][..], &[("lines", &bare, Role::Network), days]] {
        let instance = picking(files, &["share a vertex"]);
        let whole = solve(&instance, "from=0,0 to=4,0");
        assert_close(whole.mean, 8.0);
        assert_close(whole.sd, 3.0);
        assert_close(least_mean(&instance, "from=0,0 to=1,1"), 2.0 + 1.0);
    }
    let both_ways = "minutes,geometry\n1,\"LINESTRING (0 0, 1 0, 4 0)\"\n1,\"LINESTRING (4 0, 1 0, 0 0)\"\n";
    assert_eq!(picking(&[("lines", both_ways, Role::Network)], &[]).choices(), []);
}

#[test]
fn a_named_zone_follows_the_change_of_clocks() {
    // Paris is one hour ahead of UTC until 30 March 2025, and then two.
    let times = ["03-28T07:30:00Z,10", "03-28T06:30:00Z,99", "03-31T06:30:00Z,20", "03-31T07:30:00Z,99"];
    let log: String = times.iter().map(|time| format!("a,b,2025-{time}\n")).collect();
    for text in [
        format!("from,to,timestamp,minutes\n{log}"),
        format!("from,to,timestamp_utc,minutes\n{}", log.replace('Z', "")),
    ] {
        let read = |zone: Option<&str>| {
            texts(&[("log", &text)], |options| {
                options.hours = Some("8..9".to_owned());
                options.time_zone = zone.map(str::to_owned);
            })
        };
        assert_close(least_mean(&read(Some("Europe/Paris")).unwrap(), "from=a to=b"), 15.0);
        assert_close(least_mean(&read(Some("+01:00")).unwrap(), "from=a to=b"), (10.0 + 99.0) / 2.0);
        assert_refused(read(Some("Paris")), &["Paris", "not known"]);
    }
}

#[test]
fn json_is_read_in_the_forms_that_programs_write() {
    let forms = [
        r#"[{"from":"a","to":"b","minutes":4,"sd":NaN,"name":"NaN \" road"},{"from":"b","to":"c","minutes":5}]"#,
        "{\"from\":\"a\",\"to\":\"b\",\"minutes\":4}\n{\"from\":\"b\",\"to\":\"c\",\"minutes\":5}\n",
        r#"{"status":"ok","result":{"rows":[{"from":{"id":"a"},"to":{"id":"b"},"time":4},{"from":{"id":"b"},"to":{"id":"c"},"time":5}]}}"#,
        r#"{"from":{"0":"a","1":"b"},"to":{"0":"b","1":"c"},"minutes":{"0":4,"1":5}}"#,
        r#"{"from":["a","b"],"to":["b","c"],"minutes":[4,5]}"#,
        r#"{"0":{"from":"a","to":"b","minutes":4},"1":{"from":"b","to":"c","minutes":5}}"#,
        r#"{"columns":["from","to","minutes"],"index":[0,1],"data":[["a","b",4],["b","c",5]]}"#,
        r#"[["from","to","minutes"],["a","b",4],["b","c",5]]"#,
        r#"{"directed":false,"graph":{},"nodes":[{"id":"a"},{"id":"b"},{"id":"c"}],"edges":[{"weight":4,"source":"b","target":"a"},{"weight":5,"source":"c","target":"b"}]}"#,
        r#"{"nodes":[{"id":"a","x":0,"y":0},{"id":"b","x":4,"y":0},{"id":"c","x":4,"y":5}],"links":[{"source":"a","target":"b"},{"source":"b","target":"c"}]}"#,
        r#"{"code":"Ok","durations":[[0,4,null],[4,0,5],[20,5,0]],"sources":[{"name":"a"},{"name":"b"},{"name":"c"}],"destinations":[{"name":"a"},{"name":"b"},{"name":"c"}]}"#,
    ];
    for text in forms {
        assert_close(least_mean(&picking(&[("roads.json", text, Role::Network)], &[]), "from=a to=c"), 9.0);
        for end in (1..text.len() - 2).filter(|&end| !text[..=end].contains('\n')) {
            assert!(
                inspect(&[("cut.json", &text[..end], Role::Network)], &ReadOptions::default())
                    .instance
                    .is_err(),
                "{}",
                &text[..end]
            );
        }
    }
}

#[test]
fn a_recipe_keeps_its_columns_and_says_what_has_changed() {
    let march = picking(&[("march.csv", "from,to,minutes\na,b,4\n", Role::Network)], &[]);
    let read = |text: &str| {
        texts(&[("april.csv", text)], |options| options.recipe = march.recipe().map(str::to_owned))
    };
    let with_rival = read("mean,from,to,minutes\n99,a,b,5\n").unwrap();
    assert_close(least_mean(&with_rival, "from=a to=b"), 5.0);
    assert_eq!(with_rival.doubts(), []);
    assert_refused(read("from,to,km\na,b,5\n"), &["april.csv", "\"minutes\"", "recipe"]);
    assert!(
        warnings(&read("from,to,minutes,sd\na,b,5,1\n").unwrap(), "from=a to=b")
            .contains("recipe does not have")
    );
    let later = texts(&[("april.csv", "from,to\n")], |options| {
        options.recipe = Some(r#"{"format":"surefoot-recipe","version":2}"#.to_owned())
    });
    assert_refused(later, &["version 2"]);
}

#[test]
fn every_decision_has_its_reason() {
    let found = Instance::inspect(
        vec![Input::text("arcs", "u,v,length_km,note\na,b,4,x\n")],
        &ReadOptions::default(),
        &mut |_| {},
    );
    let decided: Vec<[&str; 3]> =
        found.decisions.iter().map(|own| [&own.key[..], &own.value, &own.reason]).collect();
    assert!(decided.contains(&["role", "network", "its rows have two ends"]), "{decided:?}");
    assert!(decided.contains(&["column from", "u", "its header names one of two ends"]), "{decided:?}");
    assert_eq!(
        decided.iter().map(|own| own[0]).collect::<Vec<_>>(),
        ["role", "layout", "column from", "column mean", "column to"]
    );
}

#[test]
fn too_many_arcs_are_refused_without_reading_them_all() {
    struct Endless(Arc<AtomicUsize>, usize);
    impl std::io::Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            for byte in buffer.iter_mut() {
                *byte = b"1,2,5\n"[self.1 % 6];
                self.1 += 1;
            }
            self.0.fetch_add(buffer.len(), Ordering::Relaxed);
            Ok(buffer.len())
        }
    }
    for header in ["from,to,minutes\n", ""] {
        let read = Arc::new(AtomicUsize::new(0));
        let counted = Arc::clone(&read);
        let open = move || Ok(std::io::Read::chain(header.as_bytes(), Endless(Arc::clone(&counted), 0)));
        let input = Input::streamed("arcs.csv", 900_000_000, open).with_role(Role::Network);
        assert_refused(
            Instance::read(vec![input], &ReadOptions::default()),
            &["arcs.csv", "more arcs than the limit"],
        );
        assert!(read.load(Ordering::Relaxed) < 20_000_000);
    }
}

#[test]
fn a_trip_across_a_change_of_the_clocks_takes_its_true_time() {
    let log = "from,to,left,arrived\np,q,2026-03-29 00:30,2026-03-29 02:10\np,q,2026-03-29 08:00,2026-03-29 08:40\n";
    let instance = texts(&[("trips", log)], |options| {
        options.plan = vec!["duration=left..arrived".to_owned()];
        options.time_zone = Some("Europe/London".to_owned());
    });
    assert_close(least_mean(&instance.unwrap(), "from=p to=q"), 40.0);
}

#[test]
fn no_offered_range_cuts_a_table_to_the_height_of_its_neighbour() {
    let text = "from,to,minutes,,from,to,minutes\na,b,1,,a,b,7\nb,c,2,,b,c,8\nc,d,3,,c,d,9\nd,e,4\n";
    let choices = inspect(&[("two", text, Role::Network)], &ReadOptions::default()).choices;
    assert_eq!(choices[0].question, "Where is the table?");
    let mut options = choices.iter().flat_map(|choice| &choice.options);
    assert!(options.all(|option| !option.args.concat().contains("C4")), "{choices:#?}");
}

#[test]
fn distances_are_rounded_as_the_plan_says() {
    let tsplib = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2.75 0\n3 4 0\n";
    let rounded = |text: &str, rounding: &str| {
        texts(&[("points", text)], |options| options.plan.push(format!("rounding={rounding}"))).unwrap()
    };
    for text in [tsplib, "id,x,y\n1,0,0\n2,2.75,0\n3,4,0\n"] {
        for (rounding, total) in [("none", 4.0), ("nearest", 4.0), ("up", 5.0), ("down", 3.0)] {
            assert_close(least_mean(&rounded(text, rounding), "k=1"), total);
        }
    }
    assert!(warnings(&rounded(",A,B\nA,0,1.5\nB,1.5,0\n", "down"), "k=1").contains("rounding applies only"));
}
