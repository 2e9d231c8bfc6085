//! From the bytes of a file or of stdin to text.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::cli::failure::{Error, Result, refuse};

const MAX_BYTES: u64 = 1 << 28;

/// Reads and decodes a file, or stdin for `None`. Returns the text, and whether its encoding had to
/// be guessed.
pub(super) fn text(path: Option<&Path>) -> Result<(String, bool)> {
    if path.is_none() && io::stdin().is_terminal() {
        refuse!("nothing is piped in; name a file, or give --r and --q");
    }
    let mut bytes = Vec::new();
    let read = match path {
        Some(path) => {
            File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        }
        None => io::stdin().take(MAX_BYTES + 1).read_to_end(&mut bytes),
    };
    read.map_err(|e| Error::new(format!("cannot read it: {e}; check the path")))?;
    if bytes.len() as u64 > MAX_BYTES {
        refuse!("the table is past the limit of {} MiB; split it", MAX_BYTES >> 20);
    }
    if [&b"PK\x03\x04"[..], b"\xd0\xcf\x11\xe0", b"\x1f\x8b"]
        .iter()
        .any(|magic| bytes.starts_with(magic))
    {
        refuse!("this is a workbook or an archive; save the table as CSV");
    }
    // UTF-8 bytes become the string without being copied, so that a large file is not held twice.
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((guess(&bytes), 0));
    bytes.drain(..mark);
    let decoded = |bytes: &[u8]| encoding.decode_without_bom_handling(bytes).0.into_owned();
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).unwrap_or_else(|e| decoded(e.as_bytes()))
    } else {
        decoded(&bytes)
    };
    Ok((text, encoding == WINDOWS_1252))
}

/// Guesses the encoding of text without a byte-order mark. A wrong code page can only garble titles
/// and names, since digits are the same in all code pages.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros =
        |parity| bytes.iter().take(1024).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let many = bytes.len().min(1024) / 4;
    match (zeros(0) > many, zeros(1) > many) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() || is_mostly_utf_8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Returns whether most of the non-ASCII bytes are valid UTF-8, so that the invalid ones are likely
/// to be damage and not another encoding.
fn is_mostly_utf_8(bytes: &[u8]) -> bool {
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    8 * strays < bytes.iter().filter(|byte| !byte.is_ascii()).count()
}
