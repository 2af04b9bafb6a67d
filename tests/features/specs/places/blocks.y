%token <&'input str> NAME
%token NEWLINE INDENT DEDENT
%type <String> block line

%%

block : line+ { $1.concat() } ;
line
    : separated_nonempty(NAME, '+') NEWLINE     { $1.join("+") + ";" }
    | NAME ':' NEWLINE INDENT block DEDENT      { format!("{}[{}]", $1, $block) }
    | error NEWLINE                             { yy.errok(); "?;".into() }
    ;
