%token-type <u64>
%field { left: Vec<u64> = vec![8, 7] }
%s DRAINING
%%
[0-9]+              { yytext.parse()? }
z                   { Default::default() }
d                   { yy.begin(DRAINING) }
" "                 ;
<DRAINING><<EOF>>   { yy.left.pop().ok_or("drained")? }
<INITIAL><<EOF>>    { if yy.left.is_empty() { yyerror!("empty") } return 99; }
