STRING_START    \"([^"\\\r\n]|\\[^\r\n])*
%%
[ \t\r\n]+                                              ;
"//"[^\r\n]*|"/*"([^*]|"*"+[^*/])*"*"+"/"               { COMMENT }
"/*"([^*]|"*"+[^*/])*"*"*                               { yyerror!("this comment is never closed"); }
[][{},:]                                                { yytext }
true|false|null                                         |
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?          { SCALAR }
{STRING_START}\"                                        { STRING }
{STRING_START}                                          { yyerror!("this string is never closed"); }
