%%
let|[=;]    { yytext }
[a-z]+      { NAME }
"/*"(?until:"*/")|" "+ ;
