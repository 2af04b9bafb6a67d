%option bytes
%offside NEWLINE INDENT DEDENT
%brackets '[' ']'
%%
[a-z\x80-\xff]+ { NAME(yytext) }
"#"[^\r\n]*     { COMMENT }
[][=,!.]        { yytext[0] }
\r?\n           { NEWLINE }
" "+            ;
