%%
(?i:select|x|größe|or)  { yytext }
[eE]xact                { return yytext; }
[a-z]+                  { NAME(yytext) }
" "                     ;
