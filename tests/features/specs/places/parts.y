%token <u32> NUMBER
%type <u32> less
%inline less nothing

%%

all
    : 'a' less 'z'
    | 'b' (NUMBER NUMBER { if $1 > $2 { yyerror!("falling") } }) 'z'
    | 'c' nothing 'z'
    ;
less : NUMBER { $1.checked_sub(1).ok_or("zero")? } ;
nothing : %empty { yyerror!("nothing") } ;
