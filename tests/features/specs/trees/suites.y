%define parse.tree true
%define parse.completion true
%token NAME NEWLINE INDENT DEDENT
%%
file : statement* ;
statement : "pass" NEWLINE | "if" NAME ':' NEWLINE INDENT statement+ DEDENT ;
