//! The one place where bytes become text, and words become numbers.

use std::borrow::Cow;

/// Text in any usual encoding, without its byte-order mark. Every line end is LF or CRLF.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes).into(),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes).into(),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes).into(),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes).into(),
        _ if is_unmarked_utf16(bytes, u16::from_le_bytes) => {
            utf16(bytes, u16::from_le_bytes).into()
        }
        _ if is_unmarked_utf16(bytes, u16::from_be_bytes) => {
            utf16(bytes, u16::from_be_bytes).into()
        }
        _ => utf8_or_legacy(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)),
    };
    // DOS ends a file with Ctrl-Z, and some writers pad it with zeros.
    let end = text.trim_end_matches(['\0', '\x1A']).len();
    match text {
        Cow::Borrowed(text) if is_plain(text) => text[..end].into(),
        text => plain(&text[..end]).into(),
    }
}

/// Whether decoded `text` is really binary data.
pub fn is_binary(text: &str) -> bool {
    // A stray control character or two is still text, such as a zero after an exporter's name.
    let controls = text
        .bytes()
        .filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace())
        .count();
    controls > 2 + text.len() / 50
}

/// A number with a decimal point or comma. Where it has both, the first groups thousands. It may be infinite or NaN.
pub fn number(word: &str) -> Option<f64> {
    fast_float2::parse(word)
        .ok()
        .or_else(|| fast_float2::parse(respelled(word.trim())?).ok())
}

/// The start of `text`, short and on one line, to quote in a message.
pub fn excerpt(text: &str) -> String {
    shortened(text, 60)
}

/// `text` as the name of an object or a plate, which is copied to wherever that is used.
pub fn name(text: &str) -> String {
    shortened(text.trim(), 200)
}

fn shortened(text: &str, longest: usize) -> String {
    let shown = text
        .chars()
        .take(longest)
        .map(|letter| if letter.is_control() { ' ' } else { letter });
    shown
        .chain(text.chars().nth(longest).map(|_| '…'))
        .collect()
}

fn respelled(word: &str) -> Option<String> {
    let Some(mark) = word.rfind(['.', ',']) else {
        return Some(word.replace(['d', 'D'], "e"));
    };
    let (whole, fraction) = (&word[..mark], &word[mark + 1..]);
    let grouping = if word[mark..].starts_with('.') {
        ','
    } else {
        '.'
    };
    let grouped_in_threes = whole.split(grouping).skip(1).all(|group| group.len() == 3);
    grouped_in_threes.then(|| {
        format!(
            "{}.{}",
            whole.replace(grouping, ""),
            fraction.replace(['d', 'D'], "e")
        )
    })
}

fn is_unmarked_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let units = bytes.as_chunks().0.iter().take(256).map(|&pair| unit(pair));
    let count = units.len();
    count >= 2
        && units
            .filter(|unit| matches!(unit, 9..=13 | 32..=126))
            .count()
            * 4
            >= count * 3
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let letters = char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair)));
    letters
        .map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&four| char::from_u32(unit(four)).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// Bytes that are not UTF-8 are read as Windows-1252. Only names and comments have them, so a wrong guess is harmless.
fn utf8_or_legacy(bytes: &[u8]) -> Cow<'_, str> {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    let legacy = |&byte: &u8| {
        FROM_0X80
            .chars()
            .nth(usize::from(byte & 0x7F))
            .unwrap_or(char::from(byte))
    };
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(legacy));
    }
    text.into()
}

const BYTE_ORDER_MARK: char = '\u{FEFF}';
const NO_BREAK_SPACE: char = '\u{A0}';
const MINUS_SIGN: char = '\u{2212}';

fn is_plain(text: &str) -> bool {
    let bytes = text.as_bytes();
    memchr::memchr_iter(b'\r', bytes).all(|at| bytes.get(at + 1) == Some(&b'\n'))
        && (text.is_ascii() || !text.contains([BYTE_ORDER_MARK, NO_BREAK_SPACE, MINUS_SIGN]))
}

/// Undoes what old Macs, word processors and joining files do to text.
fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        match letter {
            '\r' if matches!(text.as_bytes()[at + 1..], [b'\n', ..] | [b'\r', b'\n', ..]) => {}
            '\r' => plain.push('\n'),
            BYTE_ORDER_MARK => {}
            NO_BREAK_SPACE => plain.push(' '),
            MINUS_SIGN => plain.push('-'),
            _ => plain.push(letter),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "solid Würfel €\nvertex 1 2 3\n";
        let marked = format!("\u{FEFF}{text}");
        let encodings: [Vec<u8>; 9] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked
                .chars()
                .flat_map(|letter| u32::from(letter).to_le_bytes())
                .collect(),
            b"solid W\xFCrfel \x80\rvertex\xA01 2 3\r".into(),
            text.replace('\n', "\r\r\n").into(),
            format!("{text}\x1A").into(),
        ];
        for bytes in encodings {
            assert_eq!(decode(&bytes), text);
        }
    }

    #[test]
    fn numbers_are_read_only_where_they_have_one_meaning() {
        for word in [
            "1234.5",
            "+1234,5",
            "1,234.5",
            "1.234,5",
            "1.2345D+03",
            "1,2345E3",
            " 1234.5 ",
        ] {
            assert_eq!(number(word), Some(1234.5), "{word}");
        }
        for word in ["", "1,2,3", "1.5,2", "1.2.3", "1,234,567", "12mm"] {
            assert_eq!(number(word), None, "{word}");
        }
    }
}
