%define parse.algorithm ll1
%token <u32> NUM
%type <[u64; 2000]> big

%%

big
    : NUM       { [$1.into(); 2000] }
    | '(' big ')' { $2 }
    | '!' NUM   { yyaccept!([$2.into(); 2000]) }
    | '=' NUM   { Err(format!("no {}", $2))? }
    | '[' ',' ']' { yyabort!() }
    ;
