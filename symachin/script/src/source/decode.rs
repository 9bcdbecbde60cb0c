//! Files as people save them, made into the text that a clean file would have.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::error::{Error, ErrorKind, Result};

/// Bytes 0x80 to 0x9f of Windows-1252. The others are as in Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

const INVISIBLE: [char; 6] = ['\u{200b}', '\u{200c}', '\u{200d}', '\u{2060}', '\u{feff}', '\u{ad}'];

/// The text, and a warning if its encoding had to be guessed.
pub fn decode(name: &str, bytes: Vec<u8>) -> Result<(String, Option<Error>)> {
    let unreadable =
        |reason: &str| Error::new(ErrorKind::Io, format!("cannot read `{name}`: {reason}")).help("save it as UTF-8");
    let unit: Option<fn([u8; 2]) -> u16> = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(unreadable("it is UTF-32")),
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        [first, second, ..] if (first == 0) != (second == 0) => {
            return Err(unreadable("it looks like UTF-16 without a byte-order mark"));
        }
        _ => None,
    };
    if let Some(unit) = unit {
        let (pairs, odd) = bytes.as_chunks();
        let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<std::result::Result<String, _>>();
        return text
            .ok()
            .filter(|_| odd.is_empty())
            .map(|text| (text, None))
            .ok_or_else(|| unreadable("its UTF-16 is broken"));
    }
    let fault = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, None)),
        Err(fault) => fault,
    };
    let line = 1 + fault.as_bytes()[..fault.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
    let warning =
        Error::new(ErrorKind::Io, format!("`{name}` is not UTF-8 (see line {line}), so it is read as Windows-1252"));
    let character = |&byte: &u8| {
        byte.checked_sub(0x80).and_then(|index| WINDOWS_1252.chars().nth(index.into())).unwrap_or(byte.into())
    };
    let bytes = fault.as_bytes().strip_prefix("\u{feff}".as_bytes()).unwrap_or(fault.as_bytes());
    Ok((bytes.iter().map(character).collect(), Some(warning.help("save it as UTF-8").into_warning())))
}

/// One kind of line end, composed accents, and no characters that take no room.
pub fn normalise(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Old editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if !text.is_ascii() {
        text = text.replace(INVISIBLE, "").replace(['\u{2028}', '\u{2029}'], "\n");
        if !is_nfc(&text) {
            text = text.nfc().collect();
        }
    }
    text
}
