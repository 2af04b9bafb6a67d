%%

[[:space:]]+|"--"[^\r\n]*   ;
[0-9]+("."[0-9]+)?          { NUMBER(yytext.parse()?) }
[[:alpha:]][[:alnum:]_]*    { NAME(yytext) }
":="|[-+*/();]              { yytext }
