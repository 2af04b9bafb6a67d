%glr-parser
%define parse.tree true
%expect 2
%expect-rr 1
%token NAME
%%
file : statement* ;
statement : NAME '=' value | call | '[' sum ']' ;
value : NAME | call | '(' value ')' ;
call : value '(' ')' | value '(' value ')' ;
sum : NAME | sum '+' sum ;
