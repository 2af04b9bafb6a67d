%token <u32> NUM "number"
%parse-param { log: &mut Vec<String> }
%define parse.max-depth 100000
%nonassoc '<'
%type <u32> value

%%

all : %empty | item all ;

item
    : value ';'             { log.push($1.to_string()) }
    | '[' error ']'         { log.push(format!("skipped {:?} {}", @2, yy.is_recovering())); yy.errok() }
    | '(' error             { yy.errok() }
    | '{' error             { yy.clearin(); log.push("cleared".into()) }
    | '!' error             { yyerror!("again") }
    | '.'                   { yyabort!() }
    ;

value
    : NUM
    | value '<' value       { u32::from($1 < $3) }
    | '%' NUM               { u8::try_from($2)?.into() }
    ;
