%define parse.algorithm ll1
%define parse.error detailed
%token <u32> NUMBER "number"
%trivia COMMENT
%label "term" term
%%
sum  : term ('+' term)* ;
term : NUMBER { if $1 == 13 { yyreport!("unlucky"); } } | '(' sum ')' ;
