%define parse.tree true
%token SCALAR STRING
%%
value  : SCALAR | STRING | object | array ;
object : '{' separated(member, ',') '}' ;
member : STRING[key] ':' value[value] ;
array  : '[' separated(value, ',') ']' ;
