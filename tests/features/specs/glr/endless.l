%%
[x!]    { yytext }
