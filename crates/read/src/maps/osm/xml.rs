//! OpenStreetMap's XML, as its site, Overpass, JOSM and osmium write it.

use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use surefoot_model::error::{Result, bail, ensure, error, foreign, quoted};

use super::extract::Extract;
use super::rules::Tags;
use crate::limits;

/// Of one way, with its nodes.
const MOST_PARTS: usize = 1_000_000;

#[derive(Default)]
struct Way {
    id: i64,
    nodes: Vec<i64>,
    tags: Vec<(String, String)>,
}

/// The values of these attributes. One that is missing is empty.
fn attributes<const COUNT: usize>(element: &BytesStart, names: [&str; COUNT]) -> Result<[String; COUNT]> {
    let mut values = [const { String::new() }; COUNT];
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(|cause| error!("{}", foreign(cause)))?;
        if let Some(at) = names.iter().position(|&name| attribute.key.as_ref() == name) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            values[at] = value.map_err(|cause| error!("{}", foreign(cause)))?.into_owned();
        }
    }
    Ok(values)
}

fn number<T: FromStr>(text: &str, name: &str) -> Result<T> {
    text.parse().map_err(|_| error!("its {name} is {}, which is no number", quoted(text)))
}

#[derive(Default)]
struct Parser {
    way: Option<Way>,
    is_complete: bool,
}

impl Parser {
    fn start(&mut self, element: &BytesStart, extract: &mut Extract) -> Result<()> {
        match (element.local_name().as_ref(), &mut self.way) {
            (kind @ ("node" | "way"), _) => {
                let [id, lon, lat, action, visible] =
                    attributes(element, ["id", "lon", "lat", "action", "visible"])?;
                // An editor's file still has what its user has deleted.
                if action == "delete" || visible == "false" {
                    return Ok(());
                }
                if kind == "way" {
                    self.way = Some(Way { id: number(&id, "id")?, ..Way::default() });
                } else {
                    extract.add_node(number(&id, "id")?, [number(&lon, "lon")?, number(&lat, "lat")?])?;
                }
            }
            ("nd", Some(way)) => {
                let [id, lon, lat] = attributes(element, ["ref", "lon", "lat"])?;
                way.nodes.push(number(&id, "ref")?);
                // Overpass can give the positions in the ways.
                if !lon.is_empty() {
                    extract.add_node(number(&id, "ref")?, [number(&lon, "lon")?, number(&lat, "lat")?])?;
                }
            }
            ("tag", Some(way)) => way.tags.push(attributes(element, ["k", "v"])?.into()),
            ("remark", _) => {
                bail!(Unreadable, "Overpass stopped with a remark, so the map is incomplete: ask for less")
            }
            _ => {}
        }
        let parts = self.way.as_ref().map_or(0, |way| way.nodes.len() + way.tags.len());
        limits::check_so_far(parts, MOST_PARTS, "nodes and tags in one way")
    }

    fn end(&mut self, name: &str, extract: &mut Extract) -> Result<()> {
        self.is_complete |= name == "osm";
        let Some(Way { id, nodes, tags }) = self.way.take_if(|_| name == "way") else { return Ok(()) };
        let tags: Vec<(&str, &str)> = tags.iter().map(|(key, value)| (&key[..], &value[..])).collect();
        extract.add_way(id, nodes.into_iter(), Tags(&tags))
    }
}

pub fn read(bytes: &[u8], extract: &mut Extract) -> Result<()> {
    let text = String::from_utf8_lossy(bytes);
    let (mut reader, mut parser) = (Reader::from_str(&text), Parser::default());
    reader.config_mut().expand_empty_elements = true;
    loop {
        let outcome = match reader.read_event() {
            Ok(Event::Start(element)) => parser.start(&element, extract),
            Ok(Event::End(element)) => parser.end(element.local_name().as_ref(), extract),
            Ok(Event::Eof) => break,
            Ok(_) => Ok(()),
            Err(cause) => Err(error!("the XML is damaged ({})", foreign(cause))),
        };
        if let Err(error) = outcome {
            let before = text.bytes().take(reader.buffer_position() as usize);
            return Err(error.at_row(1 + before.filter(|&byte| byte == b'\n').count()));
        }
    }
    ensure!(parser.is_complete, "it is cut short: </osm> is missing");
    Ok(())
}
