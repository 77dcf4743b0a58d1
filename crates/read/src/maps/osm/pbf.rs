//! The PBF format. The messages have only the fields that we use, by their numbers in osmformat.proto.

use std::io::Read;

use prost::Message;
use surefoot_model::error::{Result, bail, ensure, quoted};

use super::extract::Extract;
use super::rules::Tags;
use crate::limits::STREAM_BYTES;
use crate::maps::binary::{Cursor, damaged};

/// The format's own limit for a block.
const BLOCK_BYTES: usize = 32 << 20;
const FEATURES: [&str; 2] = ["OsmSchema-V0.6", "DenseNodes"];

#[derive(Message)]
struct BlobHeader {
    #[prost(string, tag = "1")]
    kind: String,
    #[prost(uint32, tag = "3")]
    size: u32,
}

#[derive(Message)]
struct Blob {
    #[prost(bytes = "vec", optional, tag = "1")]
    raw: Option<Vec<u8>>,
    #[prost(bytes = "vec", optional, tag = "3")]
    zlib: Option<Vec<u8>>,
}

#[derive(Message)]
struct Header {
    #[prost(string, repeated, tag = "4")]
    required_features: Vec<String>,
}

#[derive(Message)]
struct Block {
    #[prost(message, optional, tag = "1")]
    strings: Option<Strings>,
    #[prost(message, repeated, tag = "2")]
    groups: Vec<Group>,
    /// These three are in billionths of a degree.
    #[prost(int32, optional, tag = "17")]
    granularity: Option<i32>,
    #[prost(int64, tag = "19")]
    lat_offset: i64,
    #[prost(int64, tag = "20")]
    lon_offset: i64,
}

#[derive(Message)]
struct Strings {
    #[prost(bytes = "vec", repeated, tag = "1")]
    all: Vec<Vec<u8>>,
}

#[derive(Message)]
struct Group {
    #[prost(message, repeated, tag = "1")]
    nodes: Vec<Node>,
    #[prost(message, optional, tag = "2")]
    dense: Option<DenseNodes>,
    #[prost(message, repeated, tag = "3")]
    ways: Vec<Way>,
}

#[derive(Message)]
struct Node {
    #[prost(sint64, tag = "1")]
    id: i64,
    #[prost(sint64, tag = "8")]
    lat: i64,
    #[prost(sint64, tag = "9")]
    lon: i64,
}

/// Each value is the step from the one before it.
#[derive(Message)]
struct DenseNodes {
    #[prost(sint64, repeated, tag = "1")]
    ids: Vec<i64>,
    #[prost(sint64, repeated, tag = "8")]
    lats: Vec<i64>,
    #[prost(sint64, repeated, tag = "9")]
    lons: Vec<i64>,
}

#[derive(Message)]
struct Way {
    #[prost(int64, tag = "1")]
    id: i64,
    #[prost(uint32, repeated, tag = "2")]
    keys: Vec<u32>,
    #[prost(uint32, repeated, tag = "3")]
    values: Vec<u32>,
    /// These are steps too.
    #[prost(sint64, repeated, tag = "8")]
    nodes: Vec<i64>,
}

fn decode<T: Message + Default>(bytes: &[u8]) -> Result<T> {
    T::decode(bytes).map_err(|_| damaged())
}

fn sums(steps: &[i64]) -> impl Iterator<Item = i64> {
    steps.iter().scan(0_i64, |sum, &step| {
        *sum = sum.wrapping_add(step);
        Some(*sum)
    })
}

fn unpack(blob: Blob) -> Result<Vec<u8>> {
    let bytes = match blob {
        Blob { raw: Some(bytes), .. } => bytes,
        Blob { zlib: Some(packed), .. } => {
            let mut bytes = Vec::new();
            let decoder = flate2::read::ZlibDecoder::new(&packed[..]);
            decoder.take(BLOCK_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|_| damaged())?;
            bytes
        }
        _ => bail!(
            Unreadable,
            "a block is damaged, or is not packed with zlib: write it again with osmium cat"
        ),
    };
    ensure!(
        bytes.len() <= BLOCK_BYTES,
        TooLarge,
        "a block unpacks to more than the limit of {BLOCK_BYTES} bytes"
    );
    Ok(bytes)
}

fn add_block(block: Block, extract: &mut Extract) -> Result<()> {
    let strings = block.strings.unwrap_or_default().all;
    let strings: Vec<_> = strings.iter().map(|bytes| String::from_utf8_lossy(bytes)).collect();
    let string = |index: u32| strings.get(index as usize).map(|text| &text[..]).ok_or_else(damaged);
    let step = f64::from(block.granularity.unwrap_or(100));
    let degrees = |offset: i64, steps: i64| (offset as f64 + step * steps as f64) / 1e9;
    let position = |lon, lat| [degrees(block.lon_offset, lon), degrees(block.lat_offset, lat)];
    for group in block.groups {
        for Node { id, lat, lon } in group.nodes {
            extract.add_node(id, position(lon, lat))?;
        }
        let DenseNodes { ids, lats, lons } = group.dense.unwrap_or_default();
        if lats.len() != ids.len() || lons.len() != ids.len() {
            return Err(damaged());
        }
        for (id, (lon, lat)) in sums(&ids).zip(sums(&lons).zip(sums(&lats))) {
            extract.add_node(id, position(lon, lat))?;
        }
        for way in group.ways {
            let tags =
                way.keys.iter().zip(&way.values).map(|(&key, &value)| Ok((string(key)?, string(value)?)));
            extract.add_way(way.id, sums(&way.nodes), Tags(&tags.collect::<Result<Vec<_>>>()?))?;
        }
    }
    Ok(())
}

pub fn read(bytes: &[u8], extract: &mut Extract) -> Result<()> {
    let mut input = Cursor::big_endian(bytes);
    let mut unpacked = 0;
    while !input.rest.is_empty() {
        let length = input.u32()?;
        let header: BlobHeader = decode(input.take(length)?)?;
        let content = unpack(decode(input.take(header.size as usize)?)?)?;
        unpacked += content.len() as u64;
        ensure!(
            unpacked <= STREAM_BYTES,
            TooLarge,
            "it unpacks to more than the limit of {STREAM_BYTES} bytes"
        );
        match header.kind.as_str() {
            "OSMHeader" => {
                let features = decode::<Header>(&content)?.required_features;
                if let Some(unknown) = features.iter().find(|own| !FEATURES.contains(&own.as_str())) {
                    bail!(Unreadable, "it needs the feature {}, and so is no plain extract", quoted(unknown));
                }
            }
            "OSMData" => add_block(decode(&content)?, extract)?,
            _ => return Err(damaged()),
        }
    }
    Ok(())
}
