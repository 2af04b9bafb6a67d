%token A B
%token <i32> NUM
%%
s : (A | B | NUM | '+' | '(')* ;
