%glr-parser
%debug
%expect 1
%expect-rr 1
%parse-param { allows_names: bool }
%token <u32> NUMBER
%type <u32> all sum name
%%
all  : sum %dprec 1 | name %dprec 2 ;
sum  : NUMBER | sum '-' sum %merge <u32::max> { $1.saturating_sub($3) } ;
name : NUMBER %?{ allows_names } { 100 + $1 } ;
