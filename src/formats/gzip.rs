//! Gzip, for `.gz` files and for data in links. Its checksum is what reveals a damaged link.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use crate::error::{Result, ensure, error};
use crate::model::limits::FILE_BYTES;

/// Deflate cannot expand by more than this.
const MAX_RATIO: usize = 1032;

pub fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b])
}

pub fn unpack(bytes: &[u8]) -> Result<Vec<u8>> {
    let damaged = |cause: std::io::Error| error!("the compressed data is cut short or damaged ({cause})");
    let mut size = 0;
    // The size that a file declares can lie, so one that could be too large is measured without being kept.
    if bytes.len() > FILE_BYTES / MAX_RATIO / 2 {
        size =
            std::io::copy(&mut MultiGzDecoder::new(bytes).take(FILE_BYTES as u64 + 1), &mut std::io::sink())
                .map_err(damaged)?;
        ensure!(size <= FILE_BYTES as u64, "it unpacks to more than the limit of {FILE_BYTES} bytes");
    }
    let mut unpacked = Vec::with_capacity(size as usize);
    MultiGzDecoder::new(bytes).read_to_end(&mut unpacked).map_err(damaged)?;
    Ok(unpacked)
}

pub fn pack(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder
        .write_all(bytes)
        .and_then(|()| encoder.finish())
        .map_err(|cause| error!("compression failed: {cause}"))
}
