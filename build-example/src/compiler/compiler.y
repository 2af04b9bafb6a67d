%{
use super::{Instruction, SymbolTable};
%}

%parse-param { code: &mut Vec<Instruction> } { symbols: &mut SymbolTable }

%token <f64> NUMBER "number"
%token <&'input str> NAME "name"
%type <Instruction> operator
%inline operator

%define parse.error detailed
%label "expression" expr
%label "operator" '+' '-' '*' '/'

%left '+' '-'
%left '*' '/'
%precedence NEGATION

%%

program : separated_trailing(assignment, ';') ;

assignment : NAME ":=" expr     { code.push(Instruction::Store(symbols.define($NAME))) } ;

expr
    : NUMBER                    { code.push(Instruction::Push($1)) }
    | NAME                      { let address = symbols.address($1);
                                  let address = address.ok_or_else(|| format!("{} has no value yet", $1))?;
                                  code.push(Instruction::Load(address)) }
    | expr operator expr        { code.push($operator) }
    | '-' expr %prec NEGATION   { code.push(Instruction::Neg) }
    | '(' expr ')'
    ;

operator
    : '+' { Instruction::Add }
    | '-' { Instruction::Sub }
    | '*' { Instruction::Mult }
    | '/' { Instruction::Div }
    ;
