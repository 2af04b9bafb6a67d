%option stream
%token-type <String>
%field { open: usize = 0 }

%%

"twice"     { "é 1 1".chars().rev().for_each(|c| yy.unput(c)); }
"include"   { yy.include("inner", &b"a\n ?"[..]); }
\p{L}+|1    { format!("{yytext}@{}", yy.lineno()) }
"("         { yy.open += 1; }
[ \n]+      ;
<<EOF>>     { if yy.open > 0 { yy.open -= 1; return ")".into(); } }
