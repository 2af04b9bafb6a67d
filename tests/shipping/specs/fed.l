%option feed max-token=100
%%
[0-9]           { DIGIT(yytext.as_bytes()[0] - b'0') }
not|in|[!\n]   { yytext }
[a-zé]+         { WORD(yytext.into()) }
" "             ;
