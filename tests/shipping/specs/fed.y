%{
use alloc::{string::String, vec::Vec};
%}
%generics { Sum: From<u8> + Default }
%error-type <usize> { yyerror.span().start + usize::from(yytoken.is_some()) }
%token <u8> DIGIT
%token <String> WORD
%token NOT "not"
%retag NOT as NOT_IN before "in"
%type <usize> error
%type <Vec<Sum>> line
%type <Sum> item
%%
line : item* '\n' { yyaccept!($1) } ;
item
    : DIGIT         { Sum::from($1) }
    | WORD          { Sum::from($1.len() as u8) }
    | NOT_IN "in"   { Sum::from(100) }
    | NOT           { yyerror!(@1.start) }
    | error '!'     { Sum::from($1 as u8) }
    ;
