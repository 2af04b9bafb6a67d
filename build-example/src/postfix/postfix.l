%%

[[:space:]]+    ;
[[:alnum:]_]+   { OPERAND(yytext) }
[-+*/^()]       { yytext }
