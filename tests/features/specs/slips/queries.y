%define parse.tree true
%define parse.error detailed
%token NAME "identifier" FROM "from" BETWEEN
%left '+' '-' '*' '/' '%' '^' '<' '>' '=' '&' '|' '~'
%%
file     : (query ';')* ;
query    : "select" columns FROM name name? ("where" value)? ;
columns  : value name? | columns BETWEEN value name? ;
value    : name | '(' value ')' | value ('+' | '-' | '*' | '/' | '%' | '^' | '<' | '>' | '=' | '&' | '|' | '~') value ;
name     : nameable | NAME ;
nameable : "abort" | "access" | "action" | "add" | "admin" | "after" | "aggregate" | "also" | "always"
         | "assertion" | "attach" | "backward" | "before" | "cache" | "called" | "cascade" | "catalog" | "chain"
         | "checkpoint" | "class" | "close" | "cluster" | "comment" | "commit" | "copy" | "cost" | "csv"
         | "cube" | "current" | "cursor" | "cycle" | "data" | "day" ;
