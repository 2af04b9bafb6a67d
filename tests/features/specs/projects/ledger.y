/* All that a project can have of its own at once. build.rs makes each kind of parser of it. */
%{
use super::{Amount, Problem};

pub(super) struct Token(pub u32);
struct Span(usize);
pub fn parse(text: &str) -> u32 { text.len() as u32 }
%}
%generics { Sum: Amount + Default }
%error-type <Problem> { Problem::Syntax(yyerror.span().start, yyerror.expected().join(" "), yytoken.map(|it| format!("{it:?}"))) }
%param { notes: &mut Vec<usize> }
%token <u32> NUMBER "number"
%token <u8> NOT "not"
%trivia COMMENT
%retag NOT as NOT_IN before "in"
%type <Vec<Sum>> entries
%type <Sum> entry
%%
entries : entry* ;

entry
    : NUMBER ';' {
        let (Token(number), Span(start)) = (Token($1), Span(@1.start));
        notes.push(start);
        match number {
            13 => Err(Problem::Unlucky(13))?,
            14 => yyerror!(Problem::Unlucky(14)),
            15 => yyreport!(Problem::Unlucky(15)),
            16 => yyerror!("sixteen"),
            _ => {}
        }
        Sum::of(number)
    }
    | NOT_IN "in" ';'   { Sum::of(parse("ab") + u32::from($1)) }
    | NOT NUMBER ';'    { Sum::default() }
    ;
