%option stream

digits  [0-9]+

%%

[ \t]+|#[^\r\n]*                            ;
{digits}("."{digits})?([eE][-+]?{digits})?  { NUMBER(yytext.parse()?) }
\p{XID_Start}\p{XID_Continue}*              { NAME(yytext.to_owned()) }
[-+*/^()=]                                  { yytext }
[\r\n]                                      { NEWLINE }
<<EOF>>                                     { NEWLINE }
