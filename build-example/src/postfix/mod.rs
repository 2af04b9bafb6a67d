//! Translates infix to postfix while parsing, by recursive descent.

anoa_runtime::include_parser!(grammar, "postfix/postfix");

/// `a + b * c` becomes `a b c * +`.
pub fn translate(infix: &str) -> Result<String, grammar::Error> {
    let mut postfix = Vec::new();
    grammar::parse(infix, &mut postfix)?;
    Ok(postfix.join(" "))
}
