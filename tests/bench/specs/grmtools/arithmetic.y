%start Lines
%left "+" "-"
%left "*" "/"
%right "NUMBER"
%%
Lines -> u64 : { 0 } | Lines Expr ";" { $1.wrapping_add($2) } ;
Expr -> u64
    : "NUMBER" { crate::number($lexer.span_str($span)) }
    | Expr "+" Expr { $1.wrapping_add($3) }
    | Expr "-" Expr { $1.wrapping_sub($3) }
    | Expr "*" Expr { $1.wrapping_mul($3) }
    | Expr "/" Expr { $1.checked_div($3).unwrap_or(0) }
    | "-" Expr %prec "NUMBER" { $2.wrapping_neg() }
    | "(" Expr ")" { $2 }
    ;
