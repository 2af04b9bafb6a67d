%define parse.tree true
%define parse.repair true
%define parse.repair-budget 50000
%define parse.error detailed
%token <u32> NUMBER "number"
%trivia COMMENT
%repair-value { 0 } NUMBER
%type <u32> sum term
%label "term" term
%label "sign" '+'
%%
sum  : term | sum[left] '+' term[right] %node plus { $left + $right } ;
term : NUMBER { if $1 == 13 { yyreport!(@1, "unlucky"); } $1 }
     | '(' sum ')' { if $2 == 0 { yyerror!(@2, "nothing"); } $2 } ;
