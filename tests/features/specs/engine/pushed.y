%token <u32> NUMBER
%%
list : item+ ;
item : NUMBER { assert_ne!($1, 0) } ;
