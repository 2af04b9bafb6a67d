%{
use std::collections::HashMap;
%}

%parse-param { variables: &mut HashMap<String, f64> } { answer: &mut dyn FnMut(f64) }

%token <f64> NUMBER "number"
%token <String> NAME "name"
%token NEWLINE "end of line"
%type <f64> expr

%define parse.error detailed
%label "expression" expr
%label "operator" '+' '-' '*' '/' '^'

%left '+' '-'
%left '*' '/'
%precedence NEGATION
%right '^'

%%

lines
    : %empty
    | lines NEWLINE
    | lines expr NEWLINE            { answer($expr) }
    | lines NAME '=' expr NEWLINE   { variables.insert($NAME, $expr); }
    | lines error NEWLINE           { yy.errok() }
    ;

expr
    : NUMBER
    | NAME                          { match variables.get(&$1) {
                                          Some(&value) => value,
                                          None => yyerror!("{} has no value", $1),
                                      } }
    | expr '+' expr                 { $1 + $3 }
    | expr '-' expr                 { $1 - $3 }
    | expr '*' expr                 { $1 * $3 }
    | expr '/' expr                 { $1 / $3 }
    | expr[base] '^' expr[power]    { $base.powf($power) }
    | '-' expr %prec NEGATION       { -$2 }
    | '(' expr ')'                  { $2 }
    ;
