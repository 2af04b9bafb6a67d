%offside NEWLINE INDENT DEDENT
%brackets '(' ')'
%%
[a-z]+  { NAME(yytext.len()) }
[=:(),] { yytext }
#.*     { COMMENT }
\n      { NEWLINE }
" "+    ;
