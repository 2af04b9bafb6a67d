%%
[ \n]+      ;
[-+*/();]   { return yytext; }
[0-9]+      { return NUMBER(crate::number(yytext)); }
