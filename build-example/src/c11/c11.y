/* The phrase structure of C11 (ISO/IEC 9899:2011, annex A.2).
 *
 * It departs from the standard's rules in one way: a list of specifiers knows whether it has named
 * its type yet. After that a type name is the thing being declared, as in `int T;`.
 */

%{
use super::{Declarator, Kind, Scopes, Shape};
%}

%param { scopes: &mut Scopes<'input> }
%define parse.repair true
%define parse.error detailed
%expect 0

%token <&'input str> IDENTIFIER "identifier" TYPE_NAME "type name"
%token CONSTANT "constant" STRING "string" ASSIGN "compound assignment" BUILTIN "built-in function"
%repair-value { "<missing>" } IDENTIFIER

%label "declaration" declaration function_definition member
%label "statement" statement
%label "type" specifiers basic_type named_type type_name
%label "modifier" modifier qualifier
%label "declarator" declarator abstract_declarator direct_abstract_declarator
%label "initializer" initializer
%label "expression" expression assignment conditional logical_and bitwise_or exclusive_or
                    bitwise_and equality relation shift sum product cast unary
%label "operator" ASSIGN '?' "||" "&&" '|' '^' '&' "==" "!=" '<' '>' "<=" ">=" "<<" ">>"
                  '+' '-' '*' '/' '%' '.' "->" "++" "--"

%type <&'input str> name
// Whether the specifiers include `typedef`.
%type <bool> specifiers basic_specifiers named_specifiers modifiers modifier declaring declared
%type <Declarator<'input>> declarator(Name) direct_declarator(Name)
%type <Vec<&'input str>> parameters
%type <Option<&'input str>> parameter
%inline name

%precedence WITHOUT_ELSE
%precedence "else"

%%

translation_unit : (declaration | function_definition | ';')* ;

function_definition : function_head declaration* block { scopes.close() } ;
function_head : specifiers declarator(name) { $2.define(scopes) } ;

name : IDENTIFIER | TYPE_NAME ;

/* Declarations. A name is in scope as soon as its declarator ends. */

declaration
    : specifiers ';'
    | declaring ';'
    | static_assertion
    ;

declaring : declared ('=' initializer)? ;

declared
    : specifiers declarator(name)       { $2.declare($1, scopes); $1 }
    | declaring ',' declarator(name)    { $3.declare($1, scopes); $1 }
    ;

static_assertion : "_Static_assert" '(' conditional ',' STRING+ ')' ';' ;

specifiers : basic_specifiers | named_specifiers ;

basic_specifiers
    : modifiers? basic_type         { $1 == Some(true) }
    | basic_specifiers basic_type
    | basic_specifiers modifier     { $1 || $2 }
    ;

named_specifiers
    : modifiers? named_type         { $1 == Some(true) }
    | named_specifiers modifier     { $1 || $2 }
    ;

modifiers : modifier | modifiers modifier { $1 || $2 } ;

modifier
    : "typedef"                                                         { true }
    | ("extern" | "static" | "_Thread_local" | "auto" | "register")     { false }
    | ("inline" | "_Noreturn" | qualifier)                              { false }
    | "_Alignas" '(' (type_name | conditional) ')'                      { false }
    ;

qualifier : "const" | "restrict" | "volatile" | "_Atomic" ;

basic_type
    : "void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned"
    | "_Bool" | "_Complex"
    ;

named_type
    : TYPE_NAME
    | ("struct" | "union") (name | name? '{' member* '}')
    | "enum" (name | name? '{' separated_nonempty(enumerator, ',') ','? '}')
    | "_Atomic" '(' type_name ')'
    ;

member : specifiers separated(member_declarator, ',') ';' | static_assertion ;
member_declarator : declarator(name) | declarator(name)? ':' conditional ;

enumerator : name ('=' conditional)? { scopes.declare(Kind::Enumerator, $name) } ;

/* Just inside parentheses a type name starts a list of parameters, so there `Name` leaves it out. */
declarator(Name)
    : direct_declarator(Name)
    | pointer direct_declarator(name)       { $2.derive(Shape::PointerOrArray) }
    ;

direct_declarator(Name)
    : Name                                          { Declarator { name: $1, shape: None } }
    | '(' declarator(IDENTIFIER) ')'                { $2 }
    | direct_declarator(Name) dimension             { $1.derive(Shape::PointerOrArray) }
    | direct_declarator(Name) '(' parameters ')'    { $1.derive(Shape::Function($3)) }
    | direct_declarator(Name) '(' separated(IDENTIFIER, ',') ')'
                                                    { $1.derive(Shape::Function($3)) }
    ;

pointer : '*' qualifier* | pointer '*' qualifier* ;

dimension
    : '[' qualifier* (assignment | '*')? ']'
    | '[' ("static" qualifier* | qualifier+ "static") assignment ']'
    ;

parameters
    : separated_nonempty(parameter, ',') (',' "...")?   { $1.into_iter().flatten().collect() }
    ;

parameter
    : specifiers declarator(name)       { Some($2.name) }
    | specifiers abstract_declarator?   { None }
    ;

type_name : specifiers abstract_declarator? ;

abstract_declarator : pointer | pointer? direct_abstract_declarator ;

direct_abstract_declarator
    : '(' abstract_declarator ')'
    | direct_abstract_declarator? (dimension | '(' parameters? ')')
    ;

initializer : assignment | braced_initializer ;
braced_initializer : '{' separated_trailing(((designator+ '=')? initializer), ',') '}' ;
designator : '[' conditional ']' | '.' name ;

/* Statements. */

block : '{' { scopes.open() } (declaration | statement)* '}' { scopes.close() } ;

statement
    : (name | "case" conditional | "default") ':' statement
    | block
    | expression? ';'
    | "if" '(' expression ')' statement %prec WITHOUT_ELSE
    | "if" '(' expression ')' statement "else" statement
    | ("switch" | "while") '(' expression ')' statement
    | "do" statement "while" '(' expression ')' ';'
    | "for" { scopes.open() } '(' for_clauses ')' statement { scopes.close() }
    | ("goto" name | "continue" | "break" | "return" expression?) ';'
    ;

for_clauses : (declaration | expression? ';') expression? ';' expression? ;

/* Expressions, from the loosest to the tightest. */

expression     : assignment     | expression ',' assignment ;
assignment     : conditional    | unary ('=' | ASSIGN) assignment ;
conditional    : logical_or     | logical_or '?' expression ':' conditional ;
logical_or     : logical_and    | logical_or "||" logical_and ;
logical_and    : bitwise_or     | logical_and "&&" bitwise_or ;
bitwise_or     : exclusive_or   | bitwise_or '|' exclusive_or ;
exclusive_or   : bitwise_and    | exclusive_or '^' bitwise_and ;
bitwise_and    : equality       | bitwise_and '&' equality ;
equality       : relation       | equality ("==" | "!=") relation ;
relation       : shift          | relation ('<' | '>' | "<=" | ">=") shift ;
shift          : sum            | shift ("<<" | ">>") sum ;
sum            : product        | sum ('+' | '-') product ;
product        : cast           | product ('*' | '/' | '%') cast ;
cast           : unary          | '(' type_name ')' cast ;

unary
    : postfix
    | ("++" | "--" | "sizeof") unary
    | ('&' | '*' | '+' | '-' | '~' | '!') cast
    | ("sizeof" | "_Alignof") '(' type_name ')'
    ;

postfix
    : primary
    | postfix '[' expression ']'
    | postfix '(' separated(assignment, ',') ')'
    | postfix ('.' | "->") name
    | postfix ("++" | "--")
    | '(' type_name ')' braced_initializer
    ;

primary
    : IDENTIFIER
    | CONSTANT
    | STRING+
    | '(' expression ')'
    | "_Generic" '(' assignment (',' (type_name | "default") ':' assignment)+ ')'
    | BUILTIN '(' (assignment ',' type_name | type_name ',' name designator*) ')'
    ;
