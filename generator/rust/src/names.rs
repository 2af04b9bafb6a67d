//! Identifiers and literals, as Rust spells them.

/// `name` as an identifier: raw if it is a keyword, and with `_` for what no identifier can hold.
pub fn identifier(name: &str) -> String {
    let fits =
        |c: char| c.is_ascii_alphanumeric() || (!c.is_ascii() && is_identifier(&format!("_{c}")));
    let mut spelling: String = name.chars().map(|c| if fits(c) { c } else { '_' }).collect();
    if spelling.starts_with(|c: char| !c.is_ascii_alphabetic()) && !is_identifier(&spelling) {
        spelling.insert(0, '_');
    }
    match spelling.as_str() {
        "self" | "Self" | "super" | "crate" | "" => spelling + "_",
        word if word == "gen" || !is_identifier(word) => format!("r#{word}"),
        _ => spelling,
    }
}

/// Whether `word` is an identifier, and no keyword.
pub fn is_identifier(word: &str) -> bool {
    syn::parse_str::<syn::Ident>(word).is_ok()
}

/// The value of a Rust character, byte or string literal.
pub fn literal_text(literal: &str) -> Option<String> {
    text_of(&syn::parse_str(literal).ok()?)
}

pub(super) fn text_of(literal: &syn::Lit) -> Option<String> {
    match literal {
        syn::Lit::Char(c) => Some(c.value().into()),
        syn::Lit::Byte(byte) => Some(char::from(byte.value()).into()),
        syn::Lit::Str(text) => Some(text.value()),
        syn::Lit::ByteStr(bytes) => String::from_utf8(bytes.value()).ok(),
        _ => None,
    }
}
