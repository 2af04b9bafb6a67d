%define parse.algorithm ll1
%parse-param { postfix: &mut Vec<&'input str> }
%token <&'input str> OPERAND "operand"

%define parse.error detailed
%label "operator" '+' '-' '*' '/' '^'

%%

sum
    : product
    | sum '+' product       { postfix.push("+") }
    | sum '-' product       { postfix.push("-") }
    ;

product
    : power
    | product '*' power     { postfix.push("*") }
    | product '/' power     { postfix.push("/") }
    ;

power
    : primary
    | primary '^' power     { postfix.push("^") }
    ;

primary
    : OPERAND               { postfix.push($1) }
    | '(' sum ')'
    ;
