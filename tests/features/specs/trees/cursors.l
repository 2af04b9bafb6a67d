%x COMMENT STRING
%%
let|print|[=;/]                 { yytext }
\p{XID_Start}\p{XID_Continue}*  { NAME }
'[^'\n]*'|“[^”]*”               { TEXT }
"/*"(?until:"*/")               ;
\"                              { yy.more(); yy.begin(STRING); }
<STRING>[^"]+                   { yy.more(); }
<STRING>\"                      { yy.begin(INITIAL); TEXT }
<STRING><<EOF>>                 { yy.begin(INITIAL); yyerror!("the string has no end"); }
"<!--"                          { yy.begin(COMMENT); }
<COMMENT>"-->"                  { yy.begin(INITIAL); }
<COMMENT>.|\n                   ;
[ \r\n]+                        ;
