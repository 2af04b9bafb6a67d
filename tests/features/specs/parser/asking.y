%token <&'input str> NAME
%token SHOW
%type <usize> all type

%%

all : %empty { 0 } | SHOW type all { $2 + $3 } | '.' all { $2 } ;
type : NAME { 1 } | NAME '<' type '>' { $3 + 1 } | '(' NAME ">>" NAME ')' { 0 } ;
