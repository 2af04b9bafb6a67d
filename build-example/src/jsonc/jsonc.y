/* JSON with comments and trailing commas. */
%define parse.tree typed

%token STRING "string" SCALAR
%trivia COMMENT
%label "value" value

%%

document : value ;
value    : STRING | SCALAR | array | object ;
array    : '[' separated_trailing(value, ',') ']' ;
object   : '{' separated_trailing(member, ',') '}' ;
member   : STRING[key] ':' value[value] ;
