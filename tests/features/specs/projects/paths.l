%%
from|"."    { yytext }
\p{L}+      { YyToken::NAME }
[ \r\n]+    ;
