%define parse.repair true
%token <String> NAME "name"
%token NEWLINE INDENT DEDENT
%repair-value { "_".into() } NAME
%type <String> block line

%%

block : line+ { $1.concat() } ;
line
    : NAME ('(' NAME ')')? NEWLINE              { format!("{}{};", $1, $2.unwrap_or_default()) }
    | NAME ':' NEWLINE INDENT block DEDENT      { if $1 == "bad" { Err("a bad block")? } format!("{}{{{}}}", $1, $block) }
    ;
