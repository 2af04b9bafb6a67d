%token <u64> NUMBER
%type <u64> lines expr
%left '+' '-'
%left '*' '/'
%precedence NEGATION
%%
lines : %empty { 0 } | lines expr ';' { $1.wrapping_add($2) } ;
expr
    : NUMBER
    | expr '+' expr { $1.wrapping_add($3) }
    | expr '-' expr { $1.wrapping_sub($3) }
    | expr '*' expr { $1.wrapping_mul($3) }
    | expr '/' expr { $1.checked_div($3).unwrap_or(0) }
    | '-' expr %prec NEGATION { $2.wrapping_neg() }
    | '(' expr ')' { $2 }
    ;
