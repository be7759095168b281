//! A file's bytes as text, whatever editor wrote them.

/// What Windows-1252 has at 0x80 to 0x9f. Elsewhere it agrees with Latin-1, and so with Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Why a file is no text.
#[derive(Clone, Copy, Debug)]
pub struct NoText {
    /// What follows the file's name in a message.
    pub fault: &'static str,
    /// A way out.
    pub help: &'static str,
}

/// The text of a file, with lines that end in `\n` alone.
///
/// # Errors
/// If it is in no encoding that specc reads.
pub fn decode(bytes: &[u8]) -> Result<String, NoText> {
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Some(utf8_or_windows(bytes)),
    };
    let Some(mut text) = text.filter(|text| !text.contains('\0')) else {
        let (fault, help) = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("is in UTF-32", "save it as UTF-8"),
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
                ("starts as UTF-16 but does not go on so", "save it as UTF-8")
            }
            _ => ("is a binary file", "it holds a zero byte, and specc reads plain text"),
        };
        return Err(NoText { fault, help });
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.contains(['\r', '\u{2028}', '\u{2029}']) {
        text = text.replace("\r\n", "\n").replace(['\r', '\u{2028}', '\u{2029}'], "\n");
    }
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<_, _>>().ok()
}

/// Falls back byte by byte, since pasting mixes encodings within one file.
fn utf8_or_windows(bytes: &[u8]) -> String {
    let (mut text, windows) =
        (String::with_capacity(bytes.len()), Vec::from_iter(WINDOWS_1252.chars()));
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(
            chunk
                .invalid()
                .iter()
                .map(|&byte| windows.get(usize::from(byte - 0x80)).copied().unwrap_or(byte.into())),
        );
    }
    text
}
