//! From bytes to text.

use crate::error::{Result, refuse};

/// Windows-1252 from 0x80 to 0x9f. Every other byte is its own code point.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

/// The decoded contents of a file.
///
/// ```
/// let text = cpinch::import::Text::decode(b"Caf\xe9".to_vec())?;
/// assert!(text.as_str() == "Café" && text.may_garble("Café"));
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text {
    text: String,
    encoding: Encoding,
}

impl Text {
    /// The length of the longest file that is read.
    pub const MAX_BYTES: usize = 1 << 28;

    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and anything else as
    /// Windows-1252.
    ///
    /// # Errors
    ///
    /// The bytes are too many, or are a workbook or an archive.
    pub fn decode(mut bytes: Vec<u8>) -> Result<Self> {
        if bytes.len() > Self::MAX_BYTES {
            refuse!(OutOfRange: "the table is past the limit of {} MiB; split it", Self::MAX_BYTES >> 20);
        }
        let (encoding, mark) = match bytes[..] {
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] | [0x1f, 0x8b, ..] => {
                refuse!(Malformed: "this is a workbook or an archive; save the table as CSV")
            }
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xff, 0xfe, ..] => (Encoding::Utf16Le, 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16Be, 2),
            _ => (guess(&bytes), 0),
        };
        bytes.drain(..mark);
        let of_code_page = |&byte: &u8| match byte {
            0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => byte.into(),
        };
        let text = match encoding {
            // Valid UTF-8 is not copied, so that a large file is not held twice.
            Encoding::Utf8 => String::from_utf8(bytes)
                .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
            Encoding::Utf16Le => of_utf_16(&bytes, u16::from_le_bytes),
            Encoding::Utf16Be => of_utf_16(&bytes, u16::from_be_bytes),
            Encoding::Windows1252 => bytes.iter().map(of_code_page).collect(),
        };
        Ok(Self { text, encoding })
    }

    /// Returns the text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Returns whether a part of the text may be garbled, by damaged bytes or a guessed code page.
    /// Digits never are.
    pub fn may_garble(&self, part: &str) -> bool {
        part.contains(char::REPLACEMENT_CHARACTER)
            || (self.encoding == Encoding::Windows1252 && !part.is_ascii())
    }
}

fn of_utf_16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd_byte) = bytes.as_chunks();
    let chars = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    let chars = chars.chain(odd_byte.iter().map(|_| None));
    chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Guesses the encoding of text without a byte-order mark.
fn guess(bytes: &[u8]) -> Encoding {
    let zeros =
        |parity| bytes.iter().take(1024).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let many = bytes.len().min(1024) / 4;
    match (zeros(0) > many, zeros(1) > many) {
        (false, true) => Encoding::Utf16Le,
        (true, false) => Encoding::Utf16Be,
        _ if str::from_utf8(bytes).is_ok() || is_mostly_utf_8(bytes) => Encoding::Utf8,
        _ => Encoding::Windows1252,
    }
}

/// Returns whether most of the non-ASCII bytes are valid UTF-8, so that the invalid ones are likely
/// to be damage and not another encoding.
fn is_mostly_utf_8(bytes: &[u8]) -> bool {
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    8 * strays < bytes.iter().filter(|byte| !byte.is_ascii()).count()
}
