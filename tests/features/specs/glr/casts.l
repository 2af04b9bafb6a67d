%%
\p{L}+      { WORD(yytext.into()) }
#.*         { COMMENT }
[()+;]      { yytext }
[ \r\n]     ;
