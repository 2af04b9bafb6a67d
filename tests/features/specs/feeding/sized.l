%option feed
%offside NEWLINE INDENT DEDENT
%%
[0-9]+  { N(yytext.parse()?) }
\n      { NEWLINE }
"."     { yyterminate!() }
" "     ;
