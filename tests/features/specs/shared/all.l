%%

[0-9]+  { NUMBER(yytext.parse()?) }
[a-z]+  { if yyexpects!(KEY) { return KEY; }
          if yytext == "nil" { Token::NIL } else { name(yytext) } }
"-"     { '-' }
"+"     { return yytext; }
" "     ;
<<EOF>> { last }
