%%
[a-z]+ { NAME }
[\[\],]  { yytext }
" "+   ;
