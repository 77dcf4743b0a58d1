//! Unpacks Parquet's pages. The crate's own zstd is C, and it believes the size that a page declares.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use crate::limits::STREAM_BYTES;

const PAGE_BYTES: usize = 256_000_000;
/// LZ4 cannot expand by more than this.
const LZ4_RATIO: usize = 255;

pub struct Pages {
    packed: SerializedPageReader<Bytes>,
    compression: Compression,
    /// Of all the file's columns so far.
    unpacked_bytes: Arc<AtomicU64>,
}

fn fault(cause: impl ToString) -> ParquetError {
    ParquetError::General(cause.to_string())
}

fn too_large() -> ParquetError {
    fault(format!("a page unpacks to more than the limit of {PAGE_BYTES} bytes"))
}

fn read_whole(decoder: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    decoder.take(PAGE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > PAGE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// The name of a compression that is not read.
pub fn unknown(compression: Compression) -> Option<&'static str> {
    match compression {
        Compression::BROTLI(_) => Some("Brotli"),
        Compression::LZO => Some("LZO"),
        Compression::LZ4 => Some("Hadoop's LZ4"),
        _ => None,
    }
}

impl Pages {
    pub fn new(
        file: &Bytes,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        unpacked_bytes: Arc<AtomicU64>,
    ) -> Result<Self> {
        let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
        let is_inside = |bytes: i64| usize::try_from(bytes).is_ok_and(|bytes| bytes <= file.len());
        if !is_inside(start) || !is_inside(chunk.compressed_size()) {
            return Err(fault("a column lies outside the file"));
        }
        // The crate hands over the pages as they are stored if it believes that they are not packed.
        let raw = chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
        let packed = SerializedPageReader::new(Arc::new(file.clone()), &raw, rows, None)?;
        Ok(Self { packed, compression: chunk.compression(), unpacked_bytes })
    }

    fn unpack(&self, packed: &Bytes) -> Result<Bytes> {
        let bytes = match self.compression {
            _ if packed.is_empty() => Vec::new(),
            Compression::SNAPPY if snap::raw::decompress_len(packed).map_err(fault)? > PAGE_BYTES => {
                return Err(too_large());
            }
            Compression::SNAPPY => snap::raw::Decoder::new().decompress_vec(packed).map_err(fault)?,
            Compression::GZIP(_) => read_whole(flate2::read::MultiGzDecoder::new(&packed[..]))?,
            Compression::ZSTD(_) => {
                read_whole(ruzstd::decoding::StreamingDecoder::new(&packed[..]).map_err(fault)?)?
            }
            Compression::LZ4_RAW => {
                let room = packed.len().saturating_mul(LZ4_RATIO).min(PAGE_BYTES);
                lz4_flex::block::decompress(packed, room).map_err(fault)?
            }
            _ => return Ok(packed.clone()),
        };
        if self.unpacked_bytes.fetch_add(bytes.len() as u64, Ordering::Relaxed) > STREAM_BYTES {
            return Err(fault(format!("it unpacks to more than the limit of {STREAM_BYTES} bytes")));
        }
        Ok(bytes.into())
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DataPage { buf, .. } => *buf = self.unpack(buf)?,
            Page::DictionaryPage { buf, num_values, .. } => {
                *buf = self.unpack(buf)?;
                if *num_values as usize > buf.len() {
                    return Err(fault("a dictionary is shorter than it says"));
                }
            }
            // Its levels come first, and are never packed.
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, is_compressed, .. } => {
                let levels = def_levels_byte_len.saturating_add(*rep_levels_byte_len) as usize;
                if levels > buf.len() {
                    return Err(fault("a page is shorter than its levels"));
                }
                if *is_compressed {
                    *buf = [&buf[..levels], &self.unpack(&buf.slice(levels..))?].concat().into();
                }
            }
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
