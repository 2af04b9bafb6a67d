%define parse.tree true
%parse-param { seen: &mut Vec<usize> }
%{
use alloc::vec::Vec;
%}
%token <usize> NAME "name"
%token NEWLINE INDENT DEDENT
%trivia COMMENT
%%
file : stmt* ;
stmt : NAME '=' { seen.push(*$1) } expr NEWLINE | NAME ':' NEWLINE INDENT stmt+ DEDENT ;
expr : NAME | '(' separated(expr, ',') ')' ;
