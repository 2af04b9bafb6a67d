//! The paths and imports in a piece of code. It goes by lexemes, since the code may be half typed.

use anoa_base::code::lex::{Dialect, Lexeme, LexemeKind, Lexemes, reads};
use anoa_base::code::{Code, Language};
use anoa_base::source::Span;

/// A word that is no member of a value and no `$name`, with the words of its path before it.
pub struct Path<'a> {
    /// None has its `r#`.
    pub words: Vec<&'a str>,
    /// That of the last word, without its `r#`.
    pub span: Span,
    pub is_import: bool,
}

/// A `use`, or the `Self` of an `impl`.
pub struct Import<'a> {
    /// `*` for a glob.
    pub name: &'a str,
    pub path: Vec<&'a str>,
    /// The block that it holds in. `None` if it stands outside all braces.
    pub block: Option<Span>,
}

pub fn read(code: &Code, language: Language) -> (Vec<Path<'_>>, Vec<Import<'_>>) {
    let dialect = if language == Language::Rust { Dialect::Rust } else { Dialect::C };
    let lexemes = Vec::from_iter(Lexemes::new(&code.text, dialect));
    let (mut paths, mut imports) = (Vec::<Path>::new(), Vec::<Import>::new());
    // For each open brace: its start, the path before it if it is a list, and the imports that it ends.
    let mut open = Vec::<(usize, Option<Vec<&str>>, Vec<usize>)>::new();
    let (mut is_in_use, mut implemented, mut angles) = (false, None::<Vec<&str>>, 0);
    let mut is_in_impl = false;
    for (at, lexeme) in lexemes.iter().enumerate() {
        let follows =
            |signs: &[&str]| at >= signs.len() && reads(&lexemes, at - signs.len(), signs);
        let continues = follows(&[":", ":"]) && at > 2 && lexemes[at - 3].kind == LexemeKind::Word;
        let prefix = || match (continues, paths.last(), open.last()) {
            (true, Some(last), _) => last.words.clone(),
            (_, _, Some((_, Some(list), _))) => list.clone(),
            _ => Vec::new(),
        };
        let mut import = None;
        match lexeme.text {
            "use" => is_in_use = true,
            ";" => (is_in_use, is_in_impl) = (false, false),
            "impl" if at == 0 || matches!(lexemes[at - 1].text, "}" | ";" | "]" | "{") => {
                (is_in_impl, implemented, angles) = (true, None, 0)
            }
            "where" => angles = i32::MAX / 2,
            "<" => angles += 1,
            ">" if !follows(&["-"]) => angles -= 1,
            "*" if is_in_use => import = Some(("*", prefix())),
            "{" => {
                let list = is_in_use.then(prefix);
                open.push((lexeme.start, list, Vec::new()));
                import = implemented.take().filter(|_| is_in_impl).map(|path| ("Self", path));
                is_in_impl = false;
            }
            "}" => {
                let (start, _, ended) = open.pop().unwrap_or_default();
                ended
                    .into_iter()
                    .for_each(|it| imports[it].block = Some(code.span.part(start..lexeme.end())));
            }
            "as" => {}
            _ if lexeme.kind != LexemeKind::Word
                || lexeme.is("r") && reads(&lexemes, at + 1, &["#"]) => {}
            _ if is_in_use && follows(&["as"]) => {
                imports.last_mut().into_iter().for_each(|last| last.name = bare(lexeme))
            }
            _ if is_member(&code.text[..lexeme.start], language) => {}
            _ => {
                let (mut words, word) = (prefix(), bare(lexeme));
                // What `<T>::name` belongs to cannot be told.
                words.extend((follows(&[":", ":"]) && !continues).then_some("?"));
                words.extend(
                    Some(word).filter(|&word| word != "self" || words.is_empty() || !is_in_use),
                );
                if is_in_use && !reads(&lexemes, at + 1, &[":", ":"]) {
                    import = words.last().map(|&name| (name, words.clone()));
                } else if is_in_impl && angles == 0 {
                    implemented = Some(words.clone());
                }
                let span = code.span.part(lexeme.end() - word.len()..lexeme.end());
                paths.push(Path { words, span, is_import: is_in_use });
            }
        }
        if let Some((name, path)) = import {
            let block = open.iter_mut().rfind(|(_, list, _)| list.is_none());
            block.into_iter().for_each(|(.., ended)| ended.push(imports.len()));
            imports.push(Import { name, path, block: None });
        }
    }
    (paths, imports)
}

fn bare<'a>(word: &Lexeme<'a>) -> &'a str {
    word.text.trim_start_matches("r#")
}

fn is_member(before: &str, language: Language) -> bool {
    let visible = before.trim_end_matches("r#").trim_end();
    (visible.ends_with('.') && !visible.ends_with(".."))
        || (language == Language::C && visible.ends_with("->"))
        || before.ends_with(['$', '@'])
}
