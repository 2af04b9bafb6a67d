%%
[a-z]+ { NAME }
[=()\[\]+] { yytext }
[ \n]+ ;
