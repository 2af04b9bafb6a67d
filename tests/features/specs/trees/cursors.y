%define parse.tree true
%define parse.completion true
%token NAME TEXT
%%
file : statement* ;
statement : "let" NAME '=' value ';' | "print" value ';' ;
value : TEXT | NAME | value '/' NAME ;
