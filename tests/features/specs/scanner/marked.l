%token-type <&'input str>

%%

\u{feff}|[a-z]+ { yytext }
