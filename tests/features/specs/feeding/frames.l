%option feed max-token=2000
%x QUOTED
%%
[0-9]+          { N(yytext.parse()?) }
not|in|[#+;!\n] { *scanned += 1; yytext }
\"              { yy.push_state(QUOTED); yy.more(); }
<QUOTED>[^"]    { yy.more(); }
<QUOTED>\"      { yy.pop_state(); WORD(yytext.into()) }
"<"             { yy.push_state(QUOTED); '+' }
^\p{Lu}+        { WORD(format!("^{yytext}")) }
\p{L}+          { WORD(yytext.into()) }
"//".*          { COMMENT }
" "             ;
