%%
[abc;] { yytext }
