// Each variant of this grammar is to give the same messages.
%define parse.error detailed
%token NAME "name" STRING "string"
%token <u32> NUMBER "number"
%trivia COMMENT
%label "statement" statement
%label "expression" sum
%label "operator" '+' '-'
%%
script    : statement* ;
statement : NAME '=' sum ';'
          | "if" sum "then" statement* "end"
          | "do" body
          ;
body      : '(' ')' statement* "end" ;
sum       : term | sum ('+' | '-') term ;
term      : NAME | STRING | '(' sum ')' | share ;
share     : NUMBER ('/' NUMBER { if $2 == 0 { yyerror!(@2, "zero"); } })? { if $1 == 13 { unlucky!(@1); } } ;
%%
macro_rules! unlucky {
    ($span:expr) => { yyreport!($span, "{} is unlucky", 13) };
}
