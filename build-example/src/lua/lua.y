/* Lua 5.4. It has no actions: `parse` checks a file, and `parse_tree` gives its tree. */
%define parse.tree typed
%define parse.completion true
%define parse.error detailed

%token NAME "name" NUMBER "number" STRING "string"
%trivia COMMENT
%hide block

%label "statement" statement
%label "expression" expression
%label "arguments" arguments
%label "operator" "or" "and" '<' '>' "<=" ">=" "~=" "==" '|' '~' '&' "<<" ">>" ".."
                  '+' '-' '*' '/' "//" '%' '^'

/* In `a = b (c)`, the bracket calls `b` and starts no statement. */
%precedence ENDED
%precedence '('

%left "or"
%left "and"
%left '<' '>' "<=" ">=" "~=" "=="
%left '|'
%left '~'
%left '&'
%left "<<" ">>"
%right ".."
%left '+' '-'
%left '*' '/' "//" '%'
%precedence UNARY
%right '^'
%expect 0
%%
chunk : block ;
block : statement* return? ;
return : "return" separated(expression, ',') ';'? ;

statement
    : ';'
    | separated_nonempty(variable, ',')[targets] '=' expressions[values]    %node assignment
    | call %prec ENDED
    | "::" NAME "::"                                                        %node label
    | ("break" | "goto" NAME)                                               %node jump
    | "do" block "end"                                                      %node do
    | "while" expression[test] "do" block "end"                             %node while
    | "repeat" block "until" expression[test]                               %node repeat
    | "if" expression[test] "then" block elseif* else? "end"                %node if
    | "for" NAME[names] '=' expression[values] ',' expression[values] (',' expression[values])?
      "do" block "end"                                                      %node for
    | "for" separated_nonempty(NAME, ',')[names] "in" expressions[values] "do" block "end"  %node for
    | "function" path[name] body                                            %node function
    | "local" "function" NAME[name] body                                    %node function
    | "local" separated_nonempty(local_name, ',') ('=' expressions[values])?        %node local
    ;
elseif : "elseif" expression[test] "then" block ;
else : "else" block ;
path : separated_nonempty(NAME, '.') (':' NAME[method])? ;
local_name : NAME ('<' NAME[attribute] '>')? ;
body : '(' separated((NAME | "..."), ',') ')' block "end" ;

%inline expressions : separated_nonempty(expression, ',') ;
expression
    : ("nil" | "false" | "true" | NUMBER | STRING | "...")                  %node literal
    | "function" body                                                       %node closure
    | prefix %prec ENDED
    | table
    | ("not" | '#' | '-' | '~') expression %prec UNARY                      %node unary
    | expression[left]
      ("or" | "and" | '<' | '>' | "<=" | ">=" | "~=" | "==" | '|' | '~' | '&' | "<<" | ">>" | ".."
       | '+' | '-' | '*' | '/' | "//" | '%' | '^') expression[right]        %node binary
    ;
%inline prefix : variable | call | brackets ;
brackets : '(' expression ')' ;
variable : NAME | prefix '[' expression ']' | prefix '.' NAME[member] ;
call : prefix[callee] (':' NAME[method])? arguments ;
arguments : '(' separated(expression, ',') ')' | table | STRING ;
table : '{' separated_trailing(entry, (',' | ';')) '}' ;
entry : ('[' expression[key] ']' | NAME[key]) '=' expression[value] | expression[value] ;
