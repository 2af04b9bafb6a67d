%%

[0-9]+          { NUM(yytext.parse()?) }
[][;({!.<%]     { yytext }
[ \n]           ;
