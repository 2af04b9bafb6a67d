%token <usize> N
%token NEWLINE INDENT DEDENT
%type <usize> head
%%
head : N NEWLINE { yyaccept!($1) } ;
