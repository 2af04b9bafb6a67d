%option debug
%%
[0-9]+  { NUMBER(yytext.parse()?) }
"-"     { yytext }
