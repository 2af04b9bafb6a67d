%%

show        { if yyexpects!(SHOW) { SHOW } else { NAME(yytext) } }
[a-z]+      { NAME(yytext) }
">>"        { if yyexpects!(">>") { return ">>"; } yy.less(1); '>' }
"."         { assert!(!yyexpects!(')')); '.' }
[<>()]      { yytext }
" "         ;
