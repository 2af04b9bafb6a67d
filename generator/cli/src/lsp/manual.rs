//! One line on each directive, option and call, for hovering and completing.

pub type Topic = &'static [(&'static str, &'static str)];

/// What can stand as the `word` that follows this start of a `line`, if that is nothing of the spec's own.
pub fn topic(is_scanner: bool, line: &str, word: &str) -> Option<Topic> {
    Some(match (is_scanner, &Vec::from_iter(line.split_whitespace())[..]) {
        (true, _) if word.starts_with("yy.") => SCANNER_CALLS,
        (false, _) if word.starts_with("yy.") => PARSER_CALLS,
        (true, []) if word.starts_with('%') => SCANNER_DIRECTIVES,
        (false, _) if word.starts_with('%') => GRAMMAR_DIRECTIVES,
        (true, ["%option", ..]) => OPTIONS,
        (false, ["%define"]) => VARIABLES,
        (false, ["%define", variable]) => match *variable {
            "lr.type" => LR_TYPES,
            "lr.default-reduction" => DEFAULT_REDUCTIONS,
            "parse.algorithm" => &[("lr", "Tables."), ("ll1", "Recursive descent.")],
            "parse.error" => &[("detailed", "Messages show a token's text, and name an opener.")],
            "parse.recovery" => &[("yacc", "Bison's way."), ("lookahead", "LALRPOP's way.")],
            "parse.empty-span" => {
                &[("previous", "After the token before."), ("next", "LALRPOP's way.")]
            }
            "parse.tree" => &[
                ("true", "Turns it on."),
                ("typed", "With typed views."),
                ("false", "Turns it off."),
            ],
            "parse.lac" => &[("full", "No reduction is made in vain."), ("none", "LALRPOP's way.")],
            "parse.max-depth" | "parse.repair-budget" => &[],
            _ => &[("true", "Turns it on."), ("false", "Turns it off.")],
        },
        _ => return None,
    })
}

pub fn macros(is_scanner: bool) -> Topic {
    if is_scanner { SCANNER_MACROS } else { PARSER_MACROS }
}

const INCLUDE: (&str, &str) =
    ("%include", "Reads another spec of this kind, relative to this one.");
const LEX_PARAM: (&str, &str) =
    ("%lex-param", "`{ name: Type }`: a parameter for the scanner's actions.");
const PARAM: (&str, &str) =
    ("%param", "`{ name: Type }`: a parameter for the actions of both specs.");
const REPORT: (&str, &str) =
    ("yyreport!", "Reports an error, and goes on with the action. A span may come first.");

const GRAMMAR_DIRECTIVES: Topic = &[
    ("%token", "`<Type> NAME \"alias\"`: declares tokens."),
    ("%type", "`<Type> a b`: gives symbols their Rust type."),
    ("%nterm", "Declares nonterminals, perhaps with a type."),
    ("%start", "The start symbols. The default is the first rule."),
    (
        "%left",
        "A level of precedence, tighter than those above it, whose tokens group to the left.",
    ),
    (
        "%right",
        "A level of precedence, tighter than those above it, whose tokens group to the right.",
    ),
    ("%nonassoc", "A level of precedence whose tokens cannot follow each other."),
    ("%precedence", "A level of precedence without associativity."),
    ("%no-default-prec", "Only `%prec` gives a rule a precedence."),
    ("%prec", "Gives this alternative the precedence of a token."),
    ("%empty", "Says that this alternative is empty."),
    ("%expect", "How many shift/reduce conflicts are meant."),
    ("%expect-rr", "How many reduce/reduce conflicts are meant."),
    ("%glr-parser", "Follows both ways of each conflict."),
    ("%dprec", "`N`: of two readings, that with the higher number wins."),
    ("%merge", "`<f>`: the function that makes one value of two readings."),
    ("%inline", "Rules that are written out where they are used."),
    ("%label", "`\"text\" a b`: what messages call these symbols."),
    ("%trivia", "Tokens that the parser passes over. A tree keeps them."),
    ("%hide", "Nonterminals that make no node in a tree."),
    ("%node", "The kind of this alternative's node in a tree."),
    ("%repair-value", "`{ value } NAME`: the value of a token that a repair inserts."),
    ("%retag", "`A as B before C D`: the parser gets a `B` for an `A` before one of these."),
    ("%error-type", "`<T>`: what the functions fail with. An `{ expression }` may make it."),
    ("%generics", "`{ T: Bound }`: type parameters for the module's functions and types."),
    ("%parse-param", "`{ name: Type }`: a parameter for the grammar's actions."),
    LEX_PARAM,
    PARAM,
    ("%define", "`variable value`: a setting."),
    ("%code", "Rust items for the module."),
    ("%debug", "Compiles a trace in, which `ANOA_TRACE` turns on."),
    INCLUDE,
];

const VARIABLES: Topic = &[
    ("lr.type", "How the table is built."),
    ("lr.default-reduction", "The states that reduce also on a token that cannot follow."),
    ("lr.keep-unreachable-state", "Keeps the states that precedence has cut off."),
    ("parse.algorithm", "Tables, or recursive descent."),
    ("parse.error", "`detailed` messages show a token's text, and name an opener."),
    (
        "parse.recovery",
        "`lookahead` recovers at the nearest `error` rule that the next token fits.",
    ),
    ("parse.lac", "With `none`, recovery by lookahead reduces as LALRPOP does."),
    ("parse.empty-span", "With `next`, an empty rule lies where the next token starts."),
    ("parse.repair", "`parse_recovering` mends syntax errors by itself."),
    ("parse.repair-budget", "The steps that one repair may take."),
    ("parse.tree", "Adds `parse_tree`, which gives a lossless tree for any input."),
    ("parse.tree.actions", "With `false`, `parse_tree` runs none of the grammar's actions."),
    ("parse.completion", "Adds `complete`, which says what could stand at a cursor."),
    ("parse.trace", "Compiles a trace in, which `ANOA_TRACE` turns on."),
    ("parse.max-depth", "How deeply the input may nest."),
    ("api.prelude", "With `false`, the spec's code sees `YyToken` but no `Token`, and so on."),
];

const LR_TYPES: Topic = &[
    ("lalr", "The default."),
    ("ielr", "As strong as canonical LR, and hardly larger than LALR."),
    ("canonical-lr", "Merges no states."),
    ("slr", "Reduces on a symbol's FOLLOW."),
    ("lr0", "Reduces on any token."),
];

const DEFAULT_REDUCTIONS: Topic = &[
    ("most", "All that have a reduction."),
    ("consistent", "Those without a choice."),
    ("accepting", "None but the last."),
];

const PARSER_CALLS: Topic = &[
    ("errok", "Ends recovery, so that the next error is reported."),
    ("text", "`(span)`: the input's text there."),
    ("clearin", "Drops the lookahead."),
    ("is_recovering", "Whether fewer than three tokens have been shifted since an error."),
];

const PARSER_MACROS: Topic = &[
    ("yyerror!", "Reports an error, and starts recovery. A span may come first."),
    REPORT,
    ("yyabort!", "Ends the parse without a result."),
    ("yyaccept!", "Ends the parse with this result."),
];

const SCANNER_DIRECTIVES: Topic = &[
    ("%option", "Settings of the scanner."),
    ("%s", "Inclusive start conditions."),
    ("%x", "Exclusive start conditions."),
    ("%top", "Rust items for the module."),
    ("%token-type", "`<Type>`: the tokens of a scanner without a grammar."),
    ("%field", "`{ name: Type = value }`: state that actions reach as `yy.name`."),
    ("%user-action", "Runs before every action but those of `<<EOF>>`."),
    ("%offside", "`NEWLINE INDENT DEDENT`: turns indentation into tokens."),
    ("%brackets", "Pairs of tokens between which line ends do not count for `%offside`."),
    LEX_PARAM,
    PARAM,
    INCLUDE,
];

const OPTIONS: Topic = &[
    ("bytes", "The input is `&[u8]`, and patterns match bytes."),
    ("stream", "Adds the functions that take a reader."),
    ("feed", "Adds a `Feeder`, which takes the input in pieces and never blocks."),
    ("max-token", "`max-token=N`: a longer match of a stream or a feeder is an error."),
    ("rewind", "A repair may have text scanned twice; the `%field`s are cloned for it."),
    ("default", "Echoes unmatched input, as flex does."),
    ("case-insensitive", "Patterns ignore case."),
    ("debug", "Compiles a trace in, which `ANOA_TRACE` turns on."),
    ("reject", "Allows `yyreject!` in a macro from outside the spec."),
    ("lex-compat", "Reads patterns as lex does."),
    ("posix-compat", "`ab{3}` is `(ab){3}`."),
];

const SCANNER_CALLS: Topic = &[
    ("span", "The bytes of the match in the input."),
    ("lineno", "The line at the end of the match."),
    ("column", "The column at the start of the match."),
    ("source_name", "The name of the source that has the match."),
    ("set_location", "`(name, line)`: as C's `#line`."),
    ("begin", "`(CONDITION)`: sets the start condition."),
    ("condition", "The start condition."),
    ("push_state", "`(CONDITION)`: sets the start condition, and keeps the one before."),
    ("pop_state", "Goes back to the start condition that was kept last."),
    ("top_state", "The start condition that was kept last."),
    ("less", "`(n)`: keeps `n` bytes, and scans the rest again."),
    ("more", "The next match continues this one."),
    ("input", "Takes the next character."),
    ("unput", "`(c)`: makes `c` the next character. Only on streams."),
    ("at_bol", "Whether `^` rules apply next."),
    ("set_bol", "`(bool)`: says whether `^` rules apply next."),
    ("echo", "Writes the match to the output."),
    ("include", "`(name, source)`: reads `source`, and then goes on here."),
    ("queue", "`(token)`: hands over a token ahead of the one that is returned."),
];

const SCANNER_MACROS: Topic = &[
    ("yytext", "The match."),
    ("yyerror!", "A lexical error at the match. A span may come first."),
    REPORT,
    ("yyreject!", "Goes on with the next best match."),
    ("yyterminate!", "Ends the input."),
    ("yyexpects!", "Whether the parser can take this token now."),
];
