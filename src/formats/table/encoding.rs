//! Bytes to text with `\n` line ends.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Result, ensure};

/// The text, and whether its encoding had to be guessed as Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, bool)> {
    let zeros_at =
        |offset: usize| bytes.iter().take(400).skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let is_mostly_zero =
        |offset: usize| zeros_at(offset) * 4 > bytes.len().min(400) && zeros_at(1 - offset) == 0;
    let encoding = match () {
        () if is_mostly_zero(1) => UTF_16LE,
        () if is_mostly_zero(0) => UTF_16BE,
        () if std::str::from_utf8(bytes).is_ok() => UTF_8,
        () => WINDOWS_1252,
    };
    if encoding == WINDOWS_1252 && encoding_rs::Encoding::for_bom(bytes).is_none() {
        refuse_damaged_utf8(bytes)?;
    }
    // A byte-order mark overrides the guess.
    let (mut text, used, is_malformed) = encoding.decode(bytes);
    ensure!(!is_malformed, "it is marked as {} but holds other bytes: save it again as UTF-8", used.name());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if text.ends_with(['\u{1a}', '\0']) {
        text = text.trim_end_matches(['\u{1a}', '\0']).to_owned().into();
    }
    ensure!(!text.contains('\0'), "it is neither text nor a format that Surefoot reads (.xlsx, .npy, .gz)");
    Ok((text, used == WINDOWS_1252))
}

/// One stray byte must not turn every accent of a UTF-8 file into two wrong letters.
fn refuse_damaged_utf8(bytes: &[u8]) -> Result<()> {
    let sound: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let row = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().matches('\n').count()) + 1;
    ensure!(
        sound <= stray,
        "row {row} has a byte that is not UTF-8, unlike the rest: retype it, and save the file as UTF-8"
    );
    Ok(())
}
