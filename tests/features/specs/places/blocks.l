%offside NEWLINE INDENT DEDENT
%x COMMENT

%%

[a-z]+              { NAME(yytext) }
[:+]                { yytext }
\r?\n|\r            { NEWLINE }
" "+|\\\r?\n        ;
"/*"[^*]*"*/"       ;
^" "*"#".*\n        ;
"(*"                { yy.begin(COMMENT); }
<COMMENT>"*)"       { yy.begin(INITIAL); }
<COMMENT>.|\n       ;
