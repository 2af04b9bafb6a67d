%option stream
%offside NEWLINE INDENT DEDENT
%brackets '(' ')'

%%

[a-z]+      { NAME(yytext.into()) }
[:()]       { yytext }
\n          { NEWLINE }
[ \t]+|#.*  ;
