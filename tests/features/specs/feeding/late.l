%option bytes feed
%%
[mxab]  { yytext }
" "     ;
