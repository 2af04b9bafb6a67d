//! Text from bytes, however an editor saved them.

/// A file's text, with `\n` line ends and no byte-order mark.
#[derive(Default)]
pub struct Decoded {
    pub text: String,
    /// Whether the file is not Unicode, so that each of its bytes was taken for a character.
    pub is_latin1: bool,
    pub offsets: Offsets,
}

/// Leads from offsets in the text back to those in the file.
#[derive(Default)]
pub struct Offsets {
    /// Pairs of offsets in the text and in the file: for the start, and after each character that
    /// does not take `unit` bytes of the file for each of its own.
    anchors: Vec<(usize, usize)>,
    pub unit: usize,
}

impl Offsets {
    pub fn original(&self, at: usize) -> usize {
        let before = &self.anchors[..self.anchors.partition_point(|&(own, _)| own <= at)];
        before.last().map_or(at, |&(own, original)| original + (at - own) * self.unit)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf8,
    Utf16,
    Latin1,
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, &'static str> {
    let mut skipped = 0;
    let (text, encoding) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err("the file is UTF-32; save it as UTF-8");
        }
        // Without a mark, UTF-16 shows in the zero half of its first ASCII characters.
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => {
            (utf16(bytes, u16::from_le_bytes)?, Encoding::Utf16)
        }
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => {
            (utf16(bytes, u16::from_be_bytes)?, Encoding::Utf16)
        }
        _ => {
            skipped = if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
            match std::str::from_utf8(&bytes[skipped..]) {
                Ok(text) => (text.to_owned(), Encoding::Utf8),
                Err(_) => (
                    bytes[skipped..].iter().map(|&byte| char::from(byte)).collect(),
                    Encoding::Latin1,
                ),
            }
        }
    };
    // DOS editors end a file with Ctrl-Z.
    Ok(normalize(text.trim_end_matches('\x1a'), encoding, skipped))
}

/// `raw` starts at the file's byte `original`.
fn normalize(raw: &str, encoding: Encoding, mut original: usize) -> Decoded {
    let unit = if encoding == Encoding::Utf16 { 2 } else { 1 };
    let size = |text: &str| match encoding {
        Encoding::Utf8 => text.len(),
        Encoding::Utf16 => 2 * text.encode_utf16().count(),
        Encoding::Latin1 => text.chars().count(),
    };
    let mut rest = raw.trim_start_matches('\u{feff}');
    original += size(&raw[..raw.len() - rest.len()]);
    let (mut text, mut anchors) = (String::with_capacity(rest.len()), vec![(0, original)]);
    let find_irregular = |text: &str| match encoding {
        Encoding::Utf8 => text.find('\r'),
        _ => text.find(|c: char| c == '\r' || !c.is_ascii()),
    };
    while let Some(at) = find_irregular(rest) {
        let line_end = ["\r\r\n", "\r\n", "\r"].into_iter().find(|end| rest[at..].starts_with(end));
        let end =
            at + line_end.map_or(rest[at..].chars().next().map_or(0, char::len_utf8), str::len);
        text.extend([&rest[..at], line_end.map_or(&rest[at..end], |_| "\n")]);
        original += size(&rest[..end]);
        anchors.push((text.len(), original));
        rest = &rest[end..];
    }
    text += rest;
    Decoded { text, is_latin1: encoding == Encoding::Latin1, offsets: Offsets { anchors, unit } }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    const DAMAGED: &str = "the file starts like UTF-16 but is not valid UTF-16; save it as UTF-8";
    let (pairs, []) = bytes.as_chunks::<2>() else { return Err(DAMAGED) };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair)))
        .collect::<Result<_, _>>()
        .map_err(|_| DAMAGED)
}
