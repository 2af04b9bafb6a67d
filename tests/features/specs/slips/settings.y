%define parse.tree true
%define parse.repair true
%define parse.error detailed
%token KEY "key" NUMBER "number" STRING "string" END "end of line"
%label "value" value
%%
file  : (pair? END)* ;
pair  : KEY '=' value ;
value : NUMBER | STRING | '[' END* separated_trailing(value, (',' END*)) ']' ;
