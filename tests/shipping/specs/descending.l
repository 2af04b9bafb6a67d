%option bytes
%%
[0-9]   { DIGIT(yytext[0] - b'0') }
"+"     { b'+' }
