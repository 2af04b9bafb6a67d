%token <u32> NUMBER
%token last
%type <u32> sum all
%%
all : sum last ;
sum : NUMBER | sum '+' NUMBER { $1 + $3 } | sum '-' NUMBER { $1 - $3 } ;
