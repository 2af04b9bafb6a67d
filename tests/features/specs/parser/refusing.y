%define parse.repair true
%define lr.default-reduction most
%%
list : %empty | list refused ';' | list clearing 'c' | list error { yy.errok() } ;
refused : 'a' { yyerror!("refused") } ;
clearing : 'b' { yy.clearin() } | 'b' 'b' ;
