%%

[0-9]+  { NUMBER(yytext.parse()?) }
[a-z]+  { if yyexpects!(KEY) { return KEY; }
          let keywords = [("nil", Token::NIL)].into_iter().find(|(word, _)| *word == yytext);
          keywords.map_or(name(yytext), |(_, token)| token) }
"-"     { '-' }
"+"     { return yytext; }
" "     ;
<<EOF>> { last }
