%option stream
%token-type <String>
%field { open: usize = 0 }

%%

"twice"     { "é 1 1".chars().rev().for_each(|c| yy.unput(c)); }
";"         { yy.unput('\n'); }
"#"         { while yy.input().is_some_and(|c| c != '\n') {} }
"~"         { if !yytext.is_empty() { yy.more(); } }
"!"         { yy.queue("queued".into()); yy.pop_state(); yyerror!("second") }
"include"   { yy.include("inner", &b"a\n ?"[..]); }
\p{L}+|1    { format!("{yytext}@{}", yy.lineno()) }
"("         { yy.open += 1; }
[ \n]+      ;
<<EOF>>     { if yy.open > 0 { yy.open -= 1; return ")".into(); } }
