//! Writes a grammar and the files that it includes as one text, which the transformations then edit.

use anoa_base::code::Language;
use anoa_base::source::{Cursor, Diagnostics, FileId, Includes, Sources};
use anoa_grammar::tokens::{self, TokenKind};

#[derive(Default)]
struct Parts {
    declarations: String,
    rules: String,
    epilogue: String,
}

pub fn flatten(file: FileId, includes: &Includes, language: Language, sources: &Sources) -> String {
    let Parts { declarations, rules, epilogue } = parts(file, includes, language, sources);
    let separator = if epilogue.trim().is_empty() { "" } else { "\n%%" };
    format!(
        "{}\n%%{}{separator}{}\n",
        declarations.trim_end(),
        rules.trim_end(),
        epilogue.trim_end()
    )
}

fn parts(file: FileId, includes: &Includes, language: Language, sources: &Sources) -> Parts {
    let text = sources.text(file);
    let (mut own, mut later, mut copied, mut in_rules) =
        (Parts::default(), Parts::default(), 0, false);
    for token in tokens::scan(Cursor::new(file, text), language, &mut Diagnostics::default()) {
        let is_here = |it: &&anoa_base::source::Included| {
            (it.directive.file, it.directive.start) == (file, token.span.start)
        };
        let included = includes.followed.iter().find(is_here);
        let end = match (&token.kind, included) {
            (_, Some(included)) => included.directive.end,
            (TokenKind::Separator, _) => token.span.end,
            (TokenKind::Epilogue(_) | TokenKind::End, _) => text.len(),
            _ => continue,
        };
        *(if in_rules { &mut own.rules } else { &mut own.declarations }) +=
            &text[copied.min(token.span.start)..token.span.start];
        copied = end;
        in_rules |= token.kind == TokenKind::Separator;
        if let TokenKind::Epilogue(code) = &token.kind {
            own.epilogue += &code.text;
        }
        if let Some(inner) =
            included.and_then(|it| it.file).map(|it| parts(it, includes, language, sources))
        {
            own.declarations += &format!("{}\n", inner.declarations.trim());
            *(if in_rules { &mut own.rules } else { &mut later.rules }) +=
                &format!("\n{}\n", inner.rules.trim());
            later.epilogue += &inner.epilogue;
        }
    }
    Parts { rules: own.rules + &later.rules, epilogue: own.epilogue + &later.epilogue, ..own }
}
