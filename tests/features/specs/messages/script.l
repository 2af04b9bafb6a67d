%%
^"#line "[0-9]+" "[a-z.]+\r?\n  { let words = Vec::from_iter(yytext.split_whitespace());
                                  yy.set_location(words[2], words[1].parse()?); }
"--".*              { COMMENT }
if|then|do|end      { yytext }
[-+=;()/]           { yytext }
\p{L}+              { NAME }
[0-9]+              { if yytext.starts_with("00") { yyreport!("too many zeros"); } NUMBER(yytext.parse()?) }
\"[^"]*\"           { STRING }
"@"                 { yy.queue(NAME); '=' }
"$"                 { yyterminate!() }
[ \r\n]+            ;
