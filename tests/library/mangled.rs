//! Whatever is done to a file or a link, the result is an error or a sound answer, never a panic.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use surefoot::{Link, Named, Role};
use surefoot_web::{Command, Manifest, Output, Reply, Session, Source, StoredSet, Task};

use super::formats::{DIMACS, GRAPHML, LINKS, PMED, POINTS, TNTP};
use super::programs::{LP, MPS};
use super::*;

const SPLINTERS: [&str; 24] = [
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    "\"",
    " ",
    "-",
    ".",
    "0",
    "9999999999999999999999",
    "1e308",
    "1e-320",
    "1e49",
    "inf",
    "NaN",
    "null",
    "[]",
    "<",
    "é",
    "\0",
    "# ",
    "~",
    "(",
];

fn mangle(original: &[u8], random: &mut ChaCha8Rng) -> Vec<u8> {
    let (mut bytes, mut below) =
        (original.to_vec(), |count: usize| random.next_u32() as usize % count.max(1));
    for _ in 0..1 + below(3) {
        let start = below(bytes.len());
        let end = (start + below(12)).min(bytes.len());
        match below(7) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
            3 => bytes.iter_mut().skip(start).take(1).for_each(|byte| *byte = below(256) as u8),
            4 => drop(bytes.splice(start..end, SPLINTERS[below(SPLINTERS.len())].bytes())),
            _ => drop(bytes.splice(start..start, SPLINTERS[below(SPLINTERS.len())].bytes())),
        }
    }
    bytes
}

pub fn rounds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SUREFOOT_SOAK").map_or(1, |factor| factor.parse().unwrap())
}

/// Opens files as the page does, and solves the question that it would start with.
fn open_and_solve(files: Vec<Vec<u8>>, forced: Option<Role>) -> bool {
    let mut manifest = Manifest {
        files: (0..files.len()).map(|index| (index.to_string(), 0)).collect(),
        ..Manifest::default()
    };
    manifest.options.roles.extend(forced.map(|role| ((files.len() - 1).to_string(), role)));
    let (mut session, mut last) = (Session::default(), None);
    session.handle(Command::Open(Source::Files(manifest.into())), files, &mut |reply| last = Some(reply));
    let Some(Reply::Opened(mut scene)) = last else { return false };
    assert!(scene.positions.iter().flatten().all(|coordinate| coordinate.is_finite()));
    (scene.question.cv, scene.question.omega, scene.question.iterations) = (Some(0.3), Some(1.0), Some(50));
    session.handle(Command::Run(Box::new(scene.question), Task::Solve), Vec::new(), &mut |reply| {
        if let Reply::Output(Output::Answer(answer)) = reply {
            assert!(answer.solution.iter().all(|choice| choice.objective.is_finite()
                && answer.lower_bound <= Some(choice.objective)
                && answer.upper_bound.is_none_or(|bound| bound >= choice.objective)));
        }
    });
    true
}

#[test]
fn no_reader_panics() {
    const ARCS: &[u8] = b"id;from;to;mean;sd;directed\np;a;b;1,5;1;yes\nq;b;c;2;0,5;no\nr;a;c;1.234,5;3;\n";
    let array = npy(
        "{'descr': '<f8', 'fortran_order': False, 'shape': (3, 3), }",
        &[4.0_f64, 1.0, 0.0, 1.0, 3.0, 0.0, 0.0, 0.0, 9.0].map(f64::to_le_bytes).concat(),
    );
    let packed = gzip(ARCS);
    let alone: [&[u8]; 17] = [
        b"from,to,date,time,speed_kph,km\na,b,13/03/2025,8:00 am,50,2\na,b,Mar 14 2025,0815,40,2\nTotal,,,,90,4\n",
        b"a_node,b_node,direction,time_ab,time_ba,var_s\n,,,min,min,s\n1,2,0,1h30,PT5M,4\n2,3,-1,,0:05:30,1\n",
        b"from,to,oneway,2025-01-06T08:00Z,20250107 0800\na,b,no,1,2\nb,c,-1,3,-999\n",
        b"x1,y1,x2,y2,length,geometry\n0,0,3,4,,\"LINESTRING (3 4, 1 1, 0 0)\"\n3,4,3,5,1,\n",
        br#"{"features": [{"id": 1, "properties": {"cost": 2}, "geometry": {"type": "LineString", "coordinates": [[1, 2], [3, 4], [5, 6]]}}]}"#,
        b"id,1,2,3,All,pop\n1,x,1,9,10,5\n2,2,x,5,7,1\n3,7,6,x,13,2\nAll,9,7,14,30,8\n",
        ARCS,
        TNTP.as_bytes(),
        DIMACS.as_bytes(),
        GRAPHML.as_bytes(),
        PMED.as_bytes(),
        LINKS.as_bytes(),
        POINTS.as_bytes(),
        b",A,B,C\nA,0,1,5\nB,1,0,2\nC,5,2,0\n",
        &packed,
        LP.as_bytes(),
        MPS.as_bytes(),
    ];
    let companions: [&[u8]; 7] = [
        b"link,day1,day2,Mean\np,1,2,1.5\nq,2,3,2.5\nr,9,8,8.5\n",
        b"year,month,day,hour,p (s),q_min,r\n2025,3,13,8,1,2,3\n2025,3,12,8,2,3,4\n",
        b"day,p,q,r\nmon,1,2,3\ntue,2,NA,5\nwed,4,1,1\n",
        b"arc,time,value\np,1,2\np,2,3\nq,1,4\n",
        b",p,q,r\np,4,1,0\nq,1,3,0\nr,0,0,9\n",
        b"id,lon,lat\na,0,1\nb,2,3\n",
        &array,
    ];
    const TOWNS: &[u8] = b"name,x,y,demand,load\na,0,0,1,2\nb,3,4,2,1\nc,9,1,5,1\n";
    let centres: [&[u8]; 7] = [
        b"plant,a,b,c,supply,fixed cost\nN,1,,1,20,0\nS,2,3,4,40,7\ndemand,10,10,10,,\n",
        b"origin,destination,km,sd\na,b,1,3\na,c,9,1\nb,c,5,4\n",
        b"site,client,day,cost,demand\ns,a,1,1,3\ns,a,2,3,3\nt,a,1,5,3\n",
        b"name,type,x,y,day1,day2\ns,depot,0,3,,\na,customer,4,3,2,1\nb,customer,1,1,0,4\n",
        b"customer,x,y,date,orders\na,0,0,2025-03-03,1\na,0,0,2025-03-04,2\na,0,0,2025-03-05,4\n",
        b"NAME: t\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 10.30 5\n2 12 5\nDEMAND_SECTION\n1 1\n2 3\n",
        b"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\nEOF\n",
    ];
    let of_places: [&[u8]; 5] = [
        b"site,capacity,fixed_cost\na,9,1\nc,,2\n",
        b"depot,x,y,rent\ns,1,1,5\nt,8,1,2\n",
        b"day,a,b,c\n1,9,2,1\n2,8,,20\n",
        b"customer,date,orders\na,13/03/2025,1\na,14/03/2025,2\nb,13/03/2025,0\n",
        b"customer,node,demand,demand_sd\np,a,1,1\nq,c,2,0\n",
    ];
    let of_variables: [&[u8]; 3] =
        [b"name,sd\na,1\nb,2\n", b",a,b\na,4,1\nb,1,3\n", b"day,a,b,c\n1,3,2,4\n2,5,,1\n3,2,2,2\n"];
    let stored = super::stored::INSTANCES
        .iter()
        .map(|entry| entry.0.as_bytes())
        .chain([&include_bytes!("../stored/workbook.xlsx")[..]]);
    let sets: Vec<Vec<&[u8]>> = alone
        .into_iter()
        .chain(centres)
        .chain(stored)
        .map(|file| vec![file])
        .chain(companions.map(|file| vec![ARCS, file]))
        .chain(of_variables.map(|file| vec![LP.as_bytes(), file]))
        .chain([ARCS, TOWNS, centres[0]].into_iter().flat_map(|main| of_places.map(|file| vec![main, file])))
        .collect();

    let (mut opened, mut refused) = (0, 0);
    for seed in rounds(30_000) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut files: Vec<Vec<u8>> =
            sets[seed as usize % sets.len()].iter().map(|file| file.to_vec()).collect();
        let mangled = mangle(&files.pop().unwrap(), &mut random);
        files.push(mangled.clone());
        let forced = Role::ALL.get(random.next_u32() as usize % 16).copied();
        let outcome = std::panic::catch_unwind(|| {
            (
                read(&[super::formats::DIMACS])
                    .unwrap()
                    .read_trips(Input::new("trips", mangled.clone()), &ReadOptions::default())
                    .is_ok(),
                open_and_solve(files, forced),
            )
                .1
        });
        *if outcome
            .unwrap_or_else(|_| panic!("seed {seed}, as {forced:?}: {:?}", String::from_utf8_lossy(&mangled)))
        {
            &mut opened
        } else {
            &mut refused
        } += 1;
    }
    assert!(opened > refused / 10 && refused > opened / 10, "{opened} opened and {refused} refused");
}

#[test]
fn a_mangled_link_or_manifest_is_refused_or_survives_a_round_trip() {
    let links: Vec<&str> = super::stored::links().map(|entry| entry.1).collect();
    for seed in rounds(5000) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut mangled =
            |text: &str| String::from_utf8_lossy(&mangle(text.as_bytes(), &mut random)).into_owned();
        if let Ok(link) = Link::parse(&mangled(links[seed as usize % links.len()])) {
            assert_eq!(Link::parse(&link.fragment()).as_ref(), Ok(&link), "seed {seed}");
        }
        if let Ok(manifest) = StoredSet::parse(&mangled(include_str!("../stored/storage-v1.txt"))) {
            assert_eq!(StoredSet::parse(&manifest.to_text()), Ok(manifest), "seed {seed}");
        }
    }
}
