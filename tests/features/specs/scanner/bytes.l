%option bytes
%token-type <&'input [u8]>

%%

\xC3+|\0    { yytext }
