//! Parquet and GeoParquet. A long table is decoded a piece at a time.

mod cells;
mod pages;
mod schema;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use bytes::Bytes;
use cells::Cells;
use pages::Pages;
use parquet::basic::Type;
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData};
use schema::{Column, Schema};
use surefoot_model::error::{Error, Message, Result, bail, ensure, error, foreign};

use super::binary::damaged;
use super::layer;

use crate::table::{NumberColumn, Pieces, Rest, Table, Visit, frame, listed};
use crate::{Reading, limits};

const MOST_ROWS: usize = 1_000_000_000;

#[derive(Debug)]
struct File {
    bytes: Bytes,
    metadata: ParquetMetaData,
    columns: Vec<Column>,
    zone: Option<jiff::tz::TimeZone>,
    rows: usize,
}

fn refusal(cause: ParquetError) -> Error {
    match cause {
        ParquetError::General(cause) if cause.contains("than the limit") => error!(TooLarge, "{cause}"),
        cause => error!(Unreadable, "it is cut short or damaged ({})", foreign(cause)),
    }
}

/// The crate asserts in places what only a sound file ensures.
fn guarded<T>(work: impl FnOnce() -> parquet::errors::Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| damaged())?.map_err(refusal)
}

fn rows_of(group: &RowGroupMetaData) -> usize {
    usize::try_from(group.num_rows()).unwrap_or(usize::MAX)
}

impl File {
    fn piece_rows(&self) -> usize {
        frame::piece_rows(self.columns.len(), self.rows)
    }

    fn readers(&self, group: &RowGroupMetaData, unpacked: &Arc<AtomicU64>) -> Result<Vec<ColumnReader>> {
        let reader = |column: &Column| {
            let chunk = group.column(column.leaf);
            if let Some(name) = pages::unknown(chunk.compression()) {
                bail!(Unreadable, "it is packed with {name}: write it with snappy or zstd");
            }
            let pages = guarded(|| Pages::new(&self.bytes, chunk, rows_of(group), Arc::clone(unpacked)))?;
            Ok(get_column_reader(chunk.column_descr_ptr(), Box::new(pages)))
        };
        self.columns.iter().map(reader).collect()
    }
}

pub fn read(name: &str, bytes: Vec<u8>, reading: &mut Reading) -> Result<Table> {
    let bytes = Bytes::from(bytes);
    let metadata = guarded(|| ParquetMetaDataReader::new().parse_and_finish(&bytes))?;
    let Schema { columns, nested, system, zone } = schema::of(metadata.file_metadata())?;
    if !nested.is_empty() {
        let doubt =
            Message::from(format!("its columns of lists or records are not read: {}.", listed(&nested)));
        reading.warnings.push(doubt.in_file(name));
    }
    let rows = metadata.row_groups().iter().map(rows_of).fold(0, usize::saturating_add);
    ensure!(rows > 0 && !columns.is_empty(), "it is empty");
    limits::check(rows, MOST_ROWS, "rows")?;
    let file = File { bytes, metadata, columns, zone, rows };
    limits::check(file.piece_rows().min(rows).saturating_mul(file.columns.len()), limits::CELLS, "cells")?;
    let mut head = layer::table(name, &[], system.as_deref())?;
    file.each(&head.clone(), None, &mut |piece, _| {
        head = piece;
        Ok(false)
    })?;
    ensure!(head.len() > 1, "it is empty");
    if rows > file.piece_rows() {
        head.stream = Some(Rest::Columnar(Arc::new(file)));
    }
    Ok(head)
}

impl Pieces for File {
    fn each(&self, head: &Table, as_numbers: Option<usize>, visit: Visit) -> Result<()> {
        let descriptor = |column: &Column| self.metadata.file_metadata().schema_descr().column(column.leaf);
        let mut columns: Vec<Cells> = self
            .columns
            .iter()
            .map(|own| Cells::new(own.meaning, descriptor(own).max_def_level() > 0, self.zone.clone()))
            .collect();
        let is_real =
            |&at: &usize| matches!(descriptor(&self.columns[at]).physical_type(), Type::FLOAT | Type::DOUBLE);
        let as_numbers = as_numbers.filter(is_real);
        let mut groups = self.metadata.row_groups().iter();
        let (mut readers, mut left_in_group, unpacked) = (Vec::new(), 0, Arc::default());
        for first in (0..self.rows).step_by(self.piece_rows()) {
            let count = self.piece_rows().min(self.rows - first);
            columns.iter_mut().for_each(Cells::clear);
            if let Some(at) = as_numbers.filter(|_| first > 0) {
                columns[at].numbers = Some(Vec::new());
            }
            let mut wanted = count;
            while wanted > 0 {
                if left_in_group == 0 {
                    let group =
                        groups.find(|group| rows_of(group) > 0).ok_or_else(|| head.error(damaged()))?;
                    readers = self.readers(group, &unpacked).map_err(|error| head.error(error))?;
                    left_in_group = rows_of(group);
                }
                let step = wanted.min(left_in_group);
                guarded(|| {
                    columns
                        .iter_mut()
                        .zip(&mut readers)
                        .try_for_each(|(cells, reader)| cells.read(reader, step))
                })
                .map_err(|error| head.error(error))?;
                wanted -= step;
                left_in_group -= step;
            }
            let mut piece = head.emptied();
            if first == 0 {
                piece.push(0, self.columns.iter().map(|column| &column.title))?;
            }
            for row in 0..count {
                piece.push(first + row + 1, columns.iter().map(|cells| cells.cell(row)))?;
            }
            piece.numbers = as_numbers.and_then(|column| {
                Some(Box::new(NumberColumn {
                    column,
                    first_line: first + 1,
                    values: columns[column].numbers.take()?,
                }))
            });
            if !visit(piece, (first + count) as f64 / self.rows as f64)? {
                break;
            }
        }
        Ok(())
    }
}
