// C without its table of typedefs: `a * b;` and `a (b);` read both ways. The rules are Rust and C alike.
%glr-parser
%expect 0
%expect-rr 2
%token NAME NUMBER INT
%right '='
%left '+'
%left '*'
%precedence PREFIX
%precedence '('
%%
statements : %empty | statements statement ;
statement
    : expr ';'                          %dprec 1 { *sum += 1; }
    | type declarator ';'               %dprec 2 { *sum += 1000; }
    | type declarator '=' expr ';'      %dprec 2 { *sum += 1000000; }
    | '{' statements '}'
    ;
expr
    : NAME | NUMBER | '(' expr ')' | '*' expr %prec PREFIX
    | expr '=' expr | expr '+' expr | expr '*' expr { *sum += 3; }
    | expr '(' ')' | expr '(' arguments ')' { *sum += 7; }
    ;
arguments : expr | arguments ',' expr ;
type : INT | NAME ;
declarator : NAME | '*' declarator | '(' declarator ')' ;
