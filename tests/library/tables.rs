//! Tables as people save them give the same answer as clean ones, or a message with the cause.

use surefoot::ColumnChoice;

use super::*;

const TRIP: &str = "from=a to=c omega=1";
const ARCS: &str = "id,from,to\np,a,b\nq,b,c\nr,a,c\n";

#[test]
fn every_dialect_of_an_arc_table_reads_alike() {
    let dialects = [
        "id,from,to,mean,sd\nü,a,c,1200.5,2\n",
        "\u{feff}ID;From;To;Mean (min);Std. Dev.\r\nü;a;c;1.200,5;2\r\n;;;;\r\n",
        "id\tsource\ttarget\tcost\tsigma\rü\ta\tc\t1 200,5\t2\r",
        "id from to time sd\n  ü   a  c  1200.5   2\n",
        "Road survey, 2026\n\n\nlink_id,from_node_id,to_node_id,note,mean_min,sd\nü,a,c,\"x, y\",\"1,200.5\",2\nSource: our own counts\n",
        ",id,tail,head,mean,sd\n0,ü,a,c,1.2005e3,2\n",
        "\"id\" \"from\" \"to\" \"mean\" \"sd\"\n\"1\" \"ü\" \"a\" \"c\" 1200.5 2\n",
        "sep=|\nid|from|to|mean|sd\nü | a | c | 1'200.5 | 2\n",
        "```csv\nid,from,to,mean,sd\nü,a,c,1200.5,2\nTotal,,,1200.5,2\n```\n",
        ",,,,,\n,id,from,to,mean,sd\n,ü, \"a\", \"c\",1200.5,2",
    ];
    for text in dialects {
        let route = solve(&read(&[text]).unwrap_or_else(|error| panic!("{text:?}: {error}")), TRIP);
        assert_eq!((route.objective, route.arcs), (1202.5, vec!["ü".to_owned()]), "{text:?}");
    }
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{}", dialects[0]).encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let latin: Vec<u8> = dialects[0].chars().map(|c| c as u8).collect();
    for bytes in [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        gzip(&latin),
        latin,
    ] {
        assert_eq!(
            solve(&read_with(&[("x.bin", &bytes)], &ReadOptions::default()).unwrap(), TRIP).arcs,
            ["ü"]
        );
    }
}

#[test]
fn bad_tables_name_the_file_the_row_and_the_cause() {
    let cases: [(&str, &[&str]); 10] = [
        ("from,to,mean\n\na,b,1\n\nb,c,soon\n", &["one, row 5", "soon", "not a number"]),
        ("from,to,mean\na,b,10,5\nb,c,11,5\n", &["row 2", "4 cells"]),
        ("from,to,mean\na,b,\"1,234\"\n", &["row 2", "1234", "1.234", "decimal mark"]),
        ("from,to,mean\na,b,4.149\nb,c,\"10,5\"\n", &["row 2", "4149"]),
        ("id,from,to,mean\np,a,b,1\np,b,c,1\n", &["row 3", "already used in row 2"]),
        ("from,to,mean,sd\na,b,1,-2\n", &["row 2", "negative"]),
        ("from,to,mean\na,,1\n", &["row 2", "\"to\" is missing"]),
        ("from,to,mean\na,b,1e300\n", &["row 2", "limit"]),
        ("from,to,mean\na,\"b,1\nb,c,2\n", &["row 2", "never closed"]),
        ("from,to,mean,mean\na,b,1,2\n", &["two columns"]),
    ];
    let stray = ["from,to,mean\nKöln,Süd,1\n".as_bytes(), b"\xe9,b,1\n"].concat();
    assert_refused(read_with(&[("mixed", &stray)], &ReadOptions::default()), &["mixed", "row 3", "UTF-8"]);
    cases.into_iter().for_each(|(text, parts)| assert_refused(read(&[text]), parts));
}

#[test]
fn options_settle_what_a_table_leaves_open() {
    let mut options = ReadOptions::default();
    (options.decimal, options.undirected) = (Some(','), true);
    options.columns = vec![ColumnChoice::new("mean", "Zeit")];
    let file: &[(&str, &[u8])] = &[("roads", b"from,to,length,zeit\nc,a,9,\"1,234\"\n")];
    assert_close(solve(&read_with(file, &options).unwrap(), "from=a to=c omega=0").mean, 1.234);
    options.columns = vec![ColumnChoice::new("mean", "ziet")];
    assert_refused(read_with(file, &options), &["ziet"]);
}

#[test]
fn observations_read_alike_in_every_shape() {
    let shapes = [
        "date,r,q,p\n2026-01-05,20,1,2\n2026-01-06,22,3,4\n2026-01-07,24,5,6\n",
        "2,1,20\n4,3,22\n6,5,24\n",
        "day,p,q,r\n1,2,1,20\n2,4,3,22\n3,6,5,24\nTotal,12,9,66\n",
        "mon,2,1,20\ntue,4,3,22\nwed,6,5,24\n",
        "Travel times\n,P (min),Q (min),R (min),weather\n0,2,1,20,dry\n1,4,3,22,wet\n2,6,5,24,dry\n",
        ",0,1,2\n0,2,1,20\n1,4,3,22\n2,6,5,24\n",
        "arc,time,value\nq,3,5\np,1,2\np,2,4\np,3,6\nq,1,1\nq,2,3\nr,1,20\nr,2,22\nr,3,24\n",
    ];
    for text in shapes {
        let inputs =
            vec![Input::new("arcs", ARCS), Input::new("days", text).with_role(surefoot::Role::Samples)];
        let instance = Instance::read(inputs, &ReadOptions::default())
            .unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_close(solve(&instance, TRIP).objective, 11.0);
    }
}

#[test]
fn a_first_row_of_numbers_is_a_header_only_if_it_names_each_arc_once() {
    let first_mean = |days: &str| {
        let inputs = vec![
            Input::new("arcs", "from,to\na,b\nb,c\nc,d\n"),
            Input::new("days", days).with_role(surefoot::Role::Samples),
        ];
        let instance = Instance::read(inputs, &ReadOptions::default()).unwrap();
        let answer = instance.solve(&question(&instance, "from=a to=b omega=0")).unwrap();
        (answer.solution.unwrap().mean, answer.warnings.concat().contains("could be an observation"))
    };
    assert_eq!(first_mean("3,1,2\n5,7,9\n"), (7.0, true));
    assert_eq!(first_mean("2026-01-05,3,1,2\n2026-01-06,5,7,9\n"), (4.0, false));
    assert_eq!(first_mean("3,1,1\n5,7,9\n"), (4.0, false));
    assert_eq!(first_mean("3,NA,2\n5,7,9\n"), (4.0, false));
}

#[test]
fn gaps_are_counted_and_unobserved_arcs_fall_back_or_are_named() {
    let days = "day,p\nmon,2\ntue,\nwed,4\nthu,NA\nfri,6\n";
    let instance = read(&["id,from,to,mean,sd\np,a,b,,\nq,b,c,10,1.5\n", days]).unwrap();
    let answer = instance.solve(&question(&instance, TRIP)).unwrap();
    assert_close(answer.solution.unwrap().objective, 14.0 + 2.5);
    assert!(answer.warnings.iter().any(|warning| warning.contains("2 gaps")), "{:?}", answer.warnings);
    assert_refused(read(&[ARCS, days]), &["two", "arc \"q\""]);
    let without_sd = read(&["id,from,to,mean\np,a,b,\nq,b,c,10\n", days]).unwrap();
    assert_refused(without_sd.solve(&question(&without_sd, TRIP)), &["arc \"q\"", "no sd"]);
}

/// The correlation is 0.8. The intensity is computed here from the definition, day by day.
#[test]
fn shrinkage_follows_ledoit_and_wolf_and_keeps_the_variances() {
    let instance = read(&["id,from,to\np,a,b\nq,b,c\n", "p,q\n7,9\n9,7\n11,11\n13,13\n"]).unwrap();
    let standardised = [(-3.0, -1.0), (-1.0, -3.0), (1.0, 1.0), (3.0, 3.0)]
        .map(|(p, q): (f64, f64)| (p / 5_f64.sqrt(), q / 5_f64.sqrt()));
    let spread =
        |(p, q): &(f64, f64)| (p * p - 1.0).powi(2) + (q * q - 1.0).powi(2) + 2.0 * (p * q - 0.8).powi(2);
    let intensity = standardised.iter().map(spread).sum::<f64>() / 16.0 / (2.0 * 0.64);
    assert_close(
        solve(&instance, "from=a to=c shrink=true").sd.powi(2),
        20.0 / 3.0 * (2.0 + 1.6 * (1.0 - intensity)),
    );
    assert_close(solve(&instance, "from=a to=b shrink=true").sd.powi(2), 20.0 / 3.0);
}

#[test]
fn a_covariance_reads_alike_with_any_labels() {
    let arcs = "id,from,to,mean\np,a,b,5\nq,b,c,5\nr,a,c,90\n";
    let matrices = [
        "4,1,0\n1,3,0\n0,0,9\n",
        "r,p,q\n9,0,0\n0,4,1\n0,1,3\n",
        ",r,p,q\nq,0,1,3\np,0,4,1\nr,9,0,0\n",
        ",r,p,q\n0,9,0,0\n1,0,4,1\n2,0,1,3\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",4,1,0\n\"2\",1,3,0\n\"3\",0,0,9\n",
        "4\n1;3\n0;0;9\n",
    ];
    matrices
        .into_iter()
        .for_each(|matrix| assert_close(solve(&read(&[arcs, matrix]).unwrap(), TRIP).objective, 13.0));
}

#[test]
fn a_covariance_is_checked_with_room_for_rounding() {
    let arcs = "id,from,to,mean\np,a,b,5\nq,b,c,5\n";
    let rounded = read(&[arcs, "0.333333,-0.471405\n-0.471405,0.666667\n"]).unwrap();
    assert!((solve(&rounded, TRIP).sd - (0.5_f64.powi(2) * 0.228_76).sqrt()).abs() < 1e-3);
    assert_refused(read(&[arcs, "1,3\n3,1\n"]), &["two", "semi-definite", "-2.0000e0", "repaired"]);
    let mut options = ReadOptions::default();
    options.repair = true;
    let repaired = read_with(&[("arcs", arcs.as_bytes()), ("cov", b"1,3\n3,1\n")], &options).unwrap();
    assert_close(solve(&repaired, TRIP).sd, 8_f64.sqrt());
    let three = "from,to,mean\na,b,5\nb,c,5\nc,d,5\n";
    assert_refused(read(&[three, "1,3,0\n3,1,0\n0,0,1e12\n"]), &["semi-definite"]);
}
