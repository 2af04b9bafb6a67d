//! Text from bytes, however an editor saved them.

/// The text with `\n` line ends and no byte-order mark, and whether it had to be read as Latin-1.
pub fn decode(bytes: &[u8]) -> Result<(String, bool), &'static str> {
    let (text, is_latin1) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err("the file is UTF-32; save it as UTF-8");
        }
        // Without a mark, UTF-16 shows in the zero half of its first ASCII characters.
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => {
            (utf16(bytes, u16::from_le_bytes)?, false)
        }
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => {
            (utf16(bytes, u16::from_be_bytes)?, false)
        }
        _ => {
            let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            match std::str::from_utf8(bytes) {
                Ok(text) => (text.to_owned(), false),
                Err(_) => (bytes.iter().map(|&byte| char::from(byte)).collect(), true),
            }
        }
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    Ok((text, is_latin1))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    const DAMAGED: &str = "the file starts like UTF-16 but is not valid UTF-16; save it as UTF-8";
    let (pairs, []) = bytes.as_chunks::<2>() else { return Err(DAMAGED) };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair)))
        .collect::<Result<_, _>>()
        .map_err(|_| DAMAGED)
}
