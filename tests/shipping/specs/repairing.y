%define parse.repair true
%param { known: &mut u32 }
%token <u32> NUMBER "number"
%token OLD "old number"
%repair-value { 0 } NUMBER
%type <u32> sum
%%
sum : %empty { 0 } | sum NUMBER ';' { *known = $2; $1 + $2 } | sum OLD ';' { $1 + 100 } ;
