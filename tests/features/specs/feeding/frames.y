/* Each sort of message ends in another way. build.rs makes each kind of parser of it. */
%param { scanned: &mut usize }
%token <usize> N "number"
%token <String> WORD "word"
%token NOT "not"
%trivia COMMENT
%retag NOT as NOT_IN before "in"
%type <String> message frame
%%
message : frame { yyaccept!($1) } ;

frame
    : '#' N '\n'            { format!("head {}", $2) }
    | '+' N+                { format!("list {:?} {:?}", $2, @$.range()) }
    | WORD ';'              { $1 }
    | NOT_IN "in"           { "not in".into() }
    | NOT                   { "not".into() }
    | error '!'             { "lost".into() }
    ;
