//! Inputs past a limit are refused while they are read, before anything of their size is built.

use std::io::Write;

use super::*;

/// Gzip members join up, so a long file takes no time to make.
fn repeated(start: &str, part: &str, millions: usize) -> Vec<u8> {
    [gzip(start.as_bytes()), gzip(part.repeat(1_000_000).as_bytes()).repeat(millions)].concat()
}

fn open(bytes: &[u8]) -> Result<Instance, Error> {
    read_with(&[("large", bytes)], &ReadOptions::default())
}

#[test]
fn rows_and_links_are_counted_as_they_come() {
    assert_refused(open(&repeated("from,to,mean\n", ",", 20)), &["large", "row 2", "cells in one row"]);
    assert_refused(open(&repeated("sep=,\n", "\"\n\",", 9)), &["row 2", "cells in one row"]);
    assert_refused(open(&repeated("<END OF METADATA>\n", "1 2 1 1 1;\n", 3)), &["more links", "2000000"]);
    assert_refused(open(&repeated("p sp 2 1\n", "a 1 2 1\n", 3)), &["more arcs", "2000000"]);
    assert_refused(open(&repeated("<graphml>", "<a>", 1)), &["nesting"]);
}

#[test]
fn an_instance_file_is_counted_as_it_comes() {
    let file = |start: &str, part: &str, millions: usize, end: &str| {
        let start = format!(r#"{{"format": "surefoot-instance", "version": 1, {start}"#);
        open(&[repeated(&start, part, millions), gzip(end.as_bytes())].concat())
    };
    assert_refused(file(r#""uncertainty": {"observations": [["#, "1,", 51, "1]]}}"), &["values", "50000000"]);
    assert_refused(file(r#""question": {"omega": ""#, "\\\"", 2, "\"}}"), &["bytes in one string"]);
    assert_refused(file(r#""question": {"open": ["#, r#""","#, 6, r#"""]}}"#), &["bytes of a question"]);
}

#[test]
fn a_workbook_is_measured_though_it_declares_no_size() {
    let mut archive = zip::ZipWriter::new_stream(Vec::new());
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    archive.start_file("xl/worksheets/sheet1.xml", options).unwrap();
    let spaces = vec![b' '; 10_000_000];
    (0..101).for_each(|_| archive.write_all(&spaces).unwrap());
    assert_refused(open(&archive.finish().unwrap().into_inner()), &["large", "unpacks to more"]);
}

#[test]
fn inputs_past_the_limits_are_refused() {
    let points: String = (0..50_001).map(|point| format!("{point},0\n")).collect();
    assert_refused(read(&[&format!("x,y\n{points}")]), &["50001 points", "50000"]);
    assert_refused(read(&["9000000 1 1\n1 2 3\n"]), &["9000000 points"]);
    let bomb = gzip(&vec![0; 10_000_000]).repeat(101);
    assert_refused(read_with(&[("bomb.gz", &bomb)], &ReadOptions::default()), &["bomb.gz", "limit"]);
}
