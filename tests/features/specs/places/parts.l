%%

[0-9]+  { NUMBER(yytext.parse()?) }
[a-z]   { yytext }
[ \n]   ;
