%%
[][x();-]   { yytext }
"@"         { yy.include("inner", "x x;"); }
[ \n]+      ;
