%define parse.algorithm ll1
%token <u8> DIGIT
%type <(u8, Span)> sum
%%
sum : DIGIT { ($1, @$) } | sum '+' DIGIT { ($1.0.checked_add($3).ok_or("too large")?, @$) } ;
