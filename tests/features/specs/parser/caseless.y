%token <&'input str> NAME
%type <u8> s
%%
s : "Select" 'x' NAME { 1 } | "größe" "OR" { 2 } | "or" { 3 } | "exact" { 4 } ;
