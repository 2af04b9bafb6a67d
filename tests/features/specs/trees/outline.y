%define parse.tree true
%parse-param { names: &mut Vec<String> }
%start outline item
%token <&'input [u8]> NAME "name"
%token NEWLINE INDENT DEDENT
%trivia COMMENT
%hide head
%%
outline : item[item]* ;
item    : head[head] NEWLINE (INDENT item[item]+ DEDENT)?
        | '!' NEWLINE { yyabort!() }
        | '.' NEWLINE { yyaccept!() } %node stop
        ;
head    : name[name] ('=' list[value])? ;
name    : NAME { if $1 == b"bad" { yyerror!("a bad name"); } names.push(String::from_utf8($1.into())?) } ;
list    : bracketed(separated(name, ',')) ;
bracketed(X) : '[' X[inside] ']' ;
