%%

[x()]   { yytext }
