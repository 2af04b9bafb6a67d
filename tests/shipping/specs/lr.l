%offside NEWLINE INDENT DEDENT
%brackets '(' ')'
%field { matches: usize }
%x QUOTED
%%
[ ]+|#.*        ;
\n              { NEWLINE }
if              { if yyexpects!(IF) { IF } else { TEXT(yytext) } }
then            { THEN }
else            { ELSE }
while           { WHILE }
do              { DO }
end             { END }
[a-zé]+         { TEXT(yytext) }
[0-9]+          { NUMBER(yytext.parse::<i64>()? * scale) }
[0-9]+/"."+     { NUMBER(1) }
"."+            { yy.matches += yy.lineno() + yy.column(); }
[+()]           { yytext }
"++"            { yy.queue('+'); yy.less(2); NUMBER(1) }
^"@"            { yy.include("seven", "7"); }
\"              { yy.push_state(QUOTED); yy.more(); }
<QUOTED>[^"]*\" { yy.pop_state(); TEXT(yytext) }
<QUOTED><<EOF>> { yyerror!("a quote is open") }
