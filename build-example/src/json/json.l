plain   [^"\\\x00-\x1f]
escape  \\(["\\/bfnrt]|u[0-9a-fA-F]{4})
number  -?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?

%%

[ \t\r\n]+                  ;
[][{}:,]|true|false|null    { yytext }
\"{plain}*\"                { STRING(yytext[1..yytext.len() - 1].into()) }
\"({plain}|{escape})*\"     { STRING(super::unescape(&yytext[1..yytext.len() - 1])?.into()) }
{number}                    { match yytext.parse::<f64>()? {
                                  number if number.is_finite() => NUMBER(number),
                                  _ => yyerror!("this number is too large"),
                              } }
