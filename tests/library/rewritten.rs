//! Clean instances, written out in random combinations of the shapes that exports have, keep their answer.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use surefoot::{NetworkBuilder, Role};

use super::mangled::rounds;
use super::*;

type Row = Vec<String>;
type Writer = fn(f64) -> String;

const ENDS: [[&str; 2]; 6] = [
    ["from", "to"],
    ["Origin", "Destination"],
    ["sourceid", "dstid"],
    ["a_node", "b_node"],
    ["StartJunctionId", "EndJunctionId"],
    ["from_id", "to_id"],
];
/// Weekdays in March 2025, of which the last show that the day cannot be the month.
const DAYS: [usize; 8] = [3, 4, 5, 10, 11, 12, 17, 18];
const SUNDAY: usize = 9;

struct Draw(ChaCha8Rng);

impl Draw {
    fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|at| items.swap(at, self.below(at + 1)));
    }

    /// In whole seconds.
    fn minutes(&mut self) -> f64 {
        (8 + self.below(400)) as f64 / 4.0
    }

    /// A chain through all the nodes, and other arcs, with no two between the same nodes.
    fn arcs(&mut self) -> (Vec<[String; 2]>, String) {
        let (count, style) = (4 + self.below(4), self.below(3));
        let name = |node: usize| match (style, node) {
            (0, _) => (node + 1).to_string(),
            (1, 1) => "Total".to_owned(),
            (1, _) => format!("Stop_{}", char::from(b'K' + node as u8)),
            _ => (50_100 + 7 * node).to_string(),
        };
        let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
        let arcs = pairs.filter(|(a, b)| b - a == 1 || self.below(2) == 0).map(|(a, b)| [name(a), name(b)]);
        (arcs.collect(), format!("from={} to={} omega=1.5", name(0), name(count - 1)))
    }

    /// With the first `fixed` columns left in place.
    fn text(&mut self, header: Row, mut rows: Vec<Row>, fixed: usize) -> String {
        let mut order: Vec<usize> = (0..header.len()).collect();
        self.shuffle(&mut order[fixed..]);
        self.shuffle(&mut rows);
        let (separator, end) = (self.pick(&[",", ";", "\t"]), self.pick(&["\n", "\r\n"]));
        let has_commas = separator == ";" && self.below(2) == 0;
        let cell = |text: &String| match text.parse::<f64>() {
            Ok(_) if has_commas => text.replace('.', ","),
            _ if text.contains(separator) => format!("\"{text}\""),
            _ => text.clone(),
        };
        let line = |row: &Row| order.iter().map(|&at| cell(&row[at])).collect::<Vec<_>>().join(separator);
        let mut lines: Vec<String> = [&header].into_iter().chain(&rows).map(line).collect();
        for extra in [line(&header), "# checked, by hand".to_owned()] {
            if self.below(3) == 0 {
                lines.insert(2 + self.below(rows.len()), extra);
            }
        }
        let title = self.pick(&["", "", "Export of March\n\n"]);
        let footnote = self.pick(&["", "", "Source: own counts\n"]);
        format!("{title}{}{end}{footnote}", lines.join(end))
    }
}

fn row<const N: usize>(cells: [&dyn ToString; N]) -> Row {
    cells.iter().map(|cell| cell.to_string()).collect()
}

/// A header, and how to write minutes on an arc of 6 km under it.
const VALUES: [(&str, Writer); 5] = [
    ("travel_time", |minutes| minutes.to_string()),
    ("Duration", |minutes| {
        format!("{:02}:{:02}:{:02}", minutes as u32 / 60, minutes as u32 % 60, (60.0 * minutes) as u32 % 60)
    }),
    ("TravelTime", |minutes| format!("{} mins {} secs", minutes as u32, (60.0 * minutes) as u32 % 60)),
    ("value (min)", |minutes| format!("{minutes:.2}")),
    ("speed_kph", |minutes| format!("{:.12}", 360.0 / minutes)),
];
const DATES: [fn(usize) -> String; 5] = [
    |day| format!("2025-03-{day:02}"),
    |day| format!("{day}/3/2025"),
    |day| format!("03/{day:02}/25"),
    |day| format!("{day:02}.03.2025"),
    |day| format!("Mar {day} 2025"),
];

/// Files and options for observations that hold `days`, each a row of values, among others to be left out.
fn observed_files(draw: &mut Draw, arcs: &[[String; 2]], days: &[Vec<f64>]) -> (Vec<String>, ReadOptions) {
    let mut options = ReadOptions::default();
    let ((title, value), date, [from, to]) = (draw.pick(&VALUES), draw.pick(&DATES), draw.pick(&ENDS));
    let mut times: Vec<(usize, &str, Vec<String>)> = DAYS
        .iter()
        .zip(days)
        .map(|(&day, values)| (day, "8:15", values.iter().map(|&v| value(v)).collect()))
        .collect();
    if draw.below(2) == 0 {
        times.extend(
            [(SUNDAY, "8:15"), (4, "9:00"), (5, "23:30")]
                .map(|(day, clock)| (day, clock, vec![value(2.0); arcs.len()])),
        );
        (options.days, options.hours) = (Some("mon..fri".into()), Some("7..9".into()));
    }
    let first_id = draw.pick(&[1, 700]);
    let id = |arc: usize| first_id + arc;
    let network = arcs.iter().enumerate().map(|(arc, [a, b])| row([&id(arc), a, b, &6000]));
    let network = draw.text(row([&"link_id", &from, &to, &"length_m"]), network.collect(), 0);
    let stamp = |time: &(usize, &str, _)| format!("{} {}", date(time.0), time.1);
    let layout = draw.below(5);
    if layout > 2 && title == "speed_kph" {
        options.speeds = Some("km/h".into());
    }
    let table = match layout {
        0..=2 => {
            if draw.below(2) == 0 {
                times.push((19, "8:15", vec!["-999".to_owned(); arcs.len()]));
                options.missing.push("-999".into());
            }
            let is_split = draw.below(2) == 0;
            let when = |date: String, clock: &str| {
                if is_split { row([&date, &clock]) } else { vec![format!("{date} {clock}")] }
            };
            let key = |arc: usize| {
                if layout == 2 {
                    row([&id(arc)])
                } else {
                    arcs.get(arc).map_or(row([&"x", &"y"]), |ends| ends.to_vec())
                }
            };
            let mut rows = Vec::new();
            for (day, clock, values) in &times {
                let outside = (layout > 0).then(|| value(3.0));
                let cells = values.iter().chain(&outside).enumerate();
                rows.extend(
                    cells.map(|(arc, cell)| [key(arc), when(date(*day), clock), row([cell, &6])].concat()),
                );
            }
            let keys = if layout == 2 { row([&"tmc_code"]) } else { row([&from, &to]) };
            let when = if is_split { row([&"Date", &"Time"]) } else { row([&"measured"]) };
            draw.text([keys, when, row([&title, &"distance_km"])].concat(), rows, 0)
        }
        3 => {
            let suffix = draw.pick(&["", ".0"]);
            let header =
                [row([&"timestamp"]), (0..arcs.len()).map(|arc| format!("{}{suffix}", id(arc))).collect()];
            let mut rows: Vec<Row> =
                times.iter().map(|time| [vec![stamp(time)], time.2.clone()].concat()).collect();
            rows.extend(
                (draw.below(2) == 0).then(|| [row([&"Average"]), vec![value(9.0); arcs.len()]].concat()),
            );
            draw.text(header.concat(), rows, 1)
        }
        _ => {
            let series = |arc: usize| {
                [row([&id(arc)]), times.iter().map(|time| time.2[arc].clone()).collect()].concat()
            };
            draw.text(
                [row([&"segment"]), times.iter().map(stamp).collect()].concat(),
                (0..arcs.len()).map(series).collect(),
                1,
            )
        }
    };
    (if layout == 0 { vec![table] } else { vec![network, table] }, options)
}

fn open(seed: u64, files: &[String], options: &ReadOptions) -> Result<Instance, Error> {
    let input = |(text, role): (&String, Role)| match seed % 3 {
        0 => Input::new("file", text.as_bytes()),
        1 => Input::new("file", text.as_bytes()).with_role(role),
        _ => Input::new("file", gzip(text.as_bytes())).with_role(role),
    };
    Instance::read(files.iter().zip([Role::Network, Role::Samples]).map(input).collect(), options)
}

fn builder(arcs: &[[String; 2]]) -> NetworkBuilder {
    let [from, to] = [0, 1].map(|end| arcs.iter().map(|ends| &ends[end]).collect::<Vec<_>>());
    NetworkBuilder::new(&from, &to)
}

#[test]
fn observations_keep_their_answer_and_their_order() {
    for seed in rounds(800) {
        let mut draw = Draw(ChaCha8Rng::seed_from_u64(seed));
        let (arcs, trip) = draw.arcs();
        let days: Vec<Vec<f64>> =
            DAYS.iter().map(|_| arcs.iter().map(|_| draw.minutes()).collect()).collect();
        let (files, options) = observed_files(&mut draw, &arcs, &days);
        let scores = |instance: &Instance| {
            [
                solve(instance, &trip).objective,
                prepare(instance, &trip).back_test(0.5).unwrap().solutions[0].allowance,
            ]
        };
        let expected = scores(&builder(&arcs).observations(days.concat()).build().unwrap());
        let found = open(seed, &files, &options).map(|instance| scores(&instance));
        let is_same =
            found.as_ref().is_ok_and(|found| (0..2).all(|at| (found[at] / expected[at] - 1.0).abs() < 1e-8));
        assert!(is_same, "seed {seed}: {found:?} is not {expected:?}\n{}\n{options:?}", files.join("\n"));
    }
}

#[test]
fn arcs_keep_their_answer_or_name_what_is_open() {
    for seed in rounds(800) {
        let mut draw = Draw(ChaCha8Rng::seed_from_u64(seed));
        let (arcs, trip) = draw.arcs();
        let [means, sds]: [Vec<f64>; 2] = [(); 2].map(|()| arcs.iter().map(|_| draw.minutes()).collect());
        let two_way: Vec<bool> = arcs.iter().map(|_| draw.below(2) == 0).collect();
        let expected =
            solve(&builder(&arcs).means(&means).sds(&sds).two_way(&two_way).build().unwrap(), &trip);

        let ([from, to], directions, has_periods) = (draw.pick(&ENDS), draw.below(3), draw.below(3) == 0);
        let titles = [["time_mean_min", "time_sd_sec", "time_min"], ["Cost (min)", "StdDev [s]", "lanes"]];
        let [mean, sd, other] = titles[if directions == 2 { 1 } else { draw.below(2) }];
        let way = ["oneway", "directed", "reverse_cost (min)"][directions];
        let mut rows = Vec::new();
        for (arc, [a, b]) in arcs.iter().enumerate() {
            let [a, b] = if two_way[arc] { [b, a] } else { [a, b] };
            for (hour, mean) in [(8, means[arc]), (3, 2.0)].into_iter().take(1 + usize::from(has_periods)) {
                let ways = [["yes", "no"], ["True", "False"], ["-1", &mean.to_string()]]
                    .map(|way| way[usize::from(two_way[arc])].to_owned());
                rows.push(row([a, b, &mean, &(60.0 * sds[arc]), &1, &ways[directions], &hour, &0.15]));
            }
        }
        rows.extend((draw.below(3) == 0).then(|| row([&"Total", &"", &999, &"", &"", &"", &"", &""])));
        let files = [draw.text(row([&from, &to, &mean, &sd, &other, &way, &"hod", &"b"]), rows, 0)];
        let mut options = ReadOptions::default();
        if has_periods {
            assert_refused(open(seed, &files, &options), &["a row for each \"hod\""]);
            match draw.below(2) {
                0 => options.conditions.push(draw.pick(&["hod=8", "HOD=7..9", "hod=8,9"]).into()),
                _ => options.hours = Some("8..10".into()),
            }
        }
        let found =
            open(seed, &files, &options).and_then(|instance| instance.solve(&question(&instance, &trip)));
        let found = found.map(|answer| answer.solution.map(|route| route.objective));
        let is_same = matches!(found, Ok(Some(found)) if (found / expected.objective - 1.0).abs() < 1e-8);
        assert!(is_same, "seed {seed}: {found:?} is not {}\n{}", expected.objective, files[0]);
    }
}
