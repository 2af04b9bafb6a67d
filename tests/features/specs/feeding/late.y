/* Which message it was shows only two tokens into the next. */
%glr-parser
%expect-rr 1
%type <&'static str> messages
%%
messages
    : first 'x' 'a'     { "unreached" }
    | second 'x' 'b'    { "unreached" }
    | 'x' 'a'           { yyaccept!("xa") }
    | 'x' 'b'           { yyaccept!("xb") }
    ;
first  : 'm' { yyaccept!("first") } ;
second : 'm' { yyaccept!("second") } ;
