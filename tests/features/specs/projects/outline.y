%token NAME NOT "not" NEWLINE INDENT DEDENT
%retag NOT as NOT_LAST before NEWLINE
%type <String> block line
%%
block : line+ { $1.concat() } ;
line
    : NAME NEWLINE                      { "n".into() }
    | NOT NAME NEWLINE                  { "!".into() }
    | NOT_LAST NEWLINE INDENT block DEDENT { format!("({})", $block) }
    ;
