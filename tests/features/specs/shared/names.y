%token <&'input str> name
%token KEY NIL last
%type <Vec<&'input str>> all
%%
all : KEY name* NIL? last { $2 } ;
