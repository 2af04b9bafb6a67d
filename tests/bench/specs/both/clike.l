%%
[ \n]+          ;
int             return INT;
[a-z_]+         return NAME;
[0-9]+          return NUMBER;
[=+*(){},;]     return yytext;
