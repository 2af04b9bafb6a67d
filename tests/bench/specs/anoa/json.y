%token TRUE FALSE NULL STRING NUMBER
%type <u64> value items members
%%
value
    : TRUE { 1 } | FALSE { 1 } | NULL { 1 } | STRING { 1 } | NUMBER { 1 }
    | '[' ']' { 1 } | '[' items ']' { $2 + 1 }
    | '{' '}' { 1 } | '{' members '}' { $2 + 1 }
    ;
items : value | items ',' value { $1 + $3 } ;
members : STRING ':' value { $3 } | members ',' STRING ':' value { $1 + $5 } ;
