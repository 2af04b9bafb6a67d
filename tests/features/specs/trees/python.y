// Enough of Python to damage.
%define parse.tree true
%define parse.repair true
%define parse.error detailed
%token NAME "name" NEWLINE INDENT DEDENT
%trivia COMMENT
%hide block
%%
file      : statement* ;
statement : NAME '=' value NEWLINE | value NEWLINE
          | "if" value ':' block ("else" ':' block)?
          | "def" NAME '(' separated(NAME, ',') ')' ':' block %node function ;
block     : NEWLINE INDENT statement+ DEDENT ;
value     : NAME | '[' separated(value, ',') ']' | value '(' separated(value, ',') ')' ;
