%{
use alloc::{string::String, vec::Vec};
%}
%define parse.repair true
%param { scale: i64 }
%token <i64> NUMBER "number"
%token <&'input str> TEXT
%token IF THEN ELSE WHILE DO END NEWLINE INDENT DEDENT
%repair-value { 0 } NUMBER
%type <Vec<i64>> lines
%type <i64> line sum
%left '+'
%%
lines : line* ;
line
    : sum NEWLINE
    | (IF | THEN | ELSE | WHILE | DO) NEWLINE INDENT lines DEDENT   { $4.len() as i64 }
    | END sum                                                       { yyaccept!(Vec::from([$2])) }
    | error NEWLINE                                                 { yy.errok(); yy.clearin(); -1 }
    ;
sum
    : NUMBER
    | TEXT              { i64::try_from(@1.end - @1.start + String::from($1).len())? }
    | sum '+' sum       { if $3 == 13 { yyerror!("unlucky") } $1 + $3 }
    | '(' sum ')'       { if $2 == 0 { yyabort!() } $2 * scale }
    ;
