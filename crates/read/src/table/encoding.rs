//! Bytes to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use surefoot_model::error::{Message, Remedy, Result, ensure, error, quoted};

use crate::limits::{self, FILE_BYTES};

/// The encoding that the user named, also as Python and Windows name it.
pub fn named(label: &str) -> Result<&'static Encoding> {
    let lower = label.trim().to_lowercase();
    let page = lower.trim_start_matches(|c: char| !c.is_ascii_digit());
    let pages = [("932", "shift_jis"), ("936", "gbk"), ("949", "euc-kr"), ("950", "big5"), ("10000", "mac")];
    let by_page = pages.iter().find(|entry| entry.0 == page).map(|entry| entry.1.to_owned());
    let spellings =
        [lower.clone(), lower.replace('_', "-"), lower.replace(['_', '-'], ""), format!("cp{page}")];
    let found =
        spellings.into_iter().chain(by_page).chain(lower.starts_with("mac").then(|| "mac".to_owned()));
    found.into_iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())).ok_or_else(
        || {
            error!(InvalidQuestion, "the encoding {} is not known", quoted(label))
                .remedy(Remedy::reading("encoding", "name one such as windows-1250, koi8-r or shift_jis"))
        },
    )
}

/// For a text whose encoding was guessed.
pub fn doubt() -> Message {
    Message::from("it is not UTF-8, so it is read as Windows-1252.")
        .asks("In which letters is it written?", "Western European")
        .remedy(Remedy::reading("encoding", "if its letters look wrong, name its encoding"))
}

/// The text, and whether its encoding had to be guessed. `named` is for a text that is not UTF-8, so that
/// one choice serves a mix of files. UTF-8 is never copied.
pub fn decode(mut bytes: Vec<u8>, named: Option<&'static Encoding>) -> Result<(String, bool)> {
    let zeros_at =
        |offset: usize| bytes.iter().take(400).skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let is_mostly_zero =
        |offset: usize| zeros_at(offset) * 4 > bytes.len().min(400) && zeros_at(1 - offset) == 0;
    let encoding = match () {
        () if is_mostly_zero(1) => UTF_16LE,
        () if is_mostly_zero(0) => UTF_16BE,
        () if std::str::from_utf8(&bytes).is_ok() => UTF_8,
        () => named.unwrap_or(WINDOWS_1252),
    };
    // A byte-order mark overrides the guess.
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((encoding, 0));
    let malformed =
        || error!("it should be {} but holds other bytes: save it again as UTF-8", encoding.name());
    bytes.drain(..mark);
    let is_guess = named.is_none() && encoding == WINDOWS_1252;
    if is_guess {
        refuse_damaged_utf8(&bytes)?;
    }
    if encoding != UTF_8 {
        bytes = transcode(&bytes, encoding)?.ok_or_else(malformed)?;
    }
    unify_line_ends(&mut bytes);
    while bytes.pop_if(|byte| matches!(byte, 0x1a | 0)).is_some() {}
    ensure!(
        !bytes.contains(&0),
        "it is neither text nor a format that Surefoot reads (.xlsx, .npy, .gz, .zip)"
    );
    Ok((String::from_utf8(bytes).map_err(|_| malformed())?, is_guess))
}

/// As UTF-8, piece by piece, since that can be three times as long. `None` if the bytes are malformed.
fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<Option<Vec<u8>>> {
    let (mut decoder, mut rest) = (encoding.new_decoder_without_bom_handling(), bytes);
    let (mut text, mut piece) = (Vec::new(), vec![0; 1 << 16]);
    loop {
        let (result, read, written) = decoder.decode_to_utf8_without_replacement(rest, &mut piece, true);
        rest = &rest[read..];
        limits::check_so_far(text.len() + written, FILE_BYTES, "bytes of text")?;
        text.extend_from_slice(&piece[..written]);
        match result {
            encoding_rs::DecoderResult::OutputFull => {}
            encoding_rs::DecoderResult::InputEmpty => return Ok(Some(text)),
            encoding_rs::DecoderResult::Malformed(..) => return Ok(None),
        }
    }
}

/// In place. Python's csv module on Windows ends a line with two carriage returns and a line feed.
fn unify_line_ends(bytes: &mut Vec<u8>) {
    if !bytes.contains(&b'\r') {
        return;
    }
    let mut length = 0;
    for at in 0..bytes.len() {
        if !matches!(bytes[at..], [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..]) {
            bytes[length] = if bytes[at] == b'\r' { b'\n' } else { bytes[at] };
            length += 1;
        }
    }
    bytes.truncate(length);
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
