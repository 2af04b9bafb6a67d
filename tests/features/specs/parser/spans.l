%%
" " ;
. { yytext }
