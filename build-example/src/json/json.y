%{
use super::Value;
use std::borrow::Cow;
%}

%define parse.repair true
%define parse.error detailed
// The parser could go far deeper, but dropping a `Value` recurses.
%define parse.max-depth 2000

%token <f64> NUMBER "number"
%token <Cow<'input, str>> STRING "string"
%repair-value { Cow::Borrowed("") } STRING
%type <Value<'input>> value
%label "value" value

%%

value
    : "null"                                        { Value::Null }
    | "true"                                        { Value::Bool(true) }
    | "false"                                       { Value::Bool(false) }
    | NUMBER                                        { Value::Number($1) }
    | STRING                                        { Value::String($1) }
    | '[' separated(value, ',') ']'                 { Value::Array($2) }
    | '{' separated((STRING ':' value), ',') '}'    { Value::Object($2) }
    ;
