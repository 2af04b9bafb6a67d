%%
lines : %empty | lines line ;
line : e ';' | error ';' { yy.errok() } ;
e : 'x' | '-' e | item+ | '(' inner ')' { yyerror!("needless brackets") } ;
inner : e | error ;
item : '[' error ']' { yy.errok() } ;
