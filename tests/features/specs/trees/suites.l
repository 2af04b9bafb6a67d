%offside NEWLINE INDENT DEDENT
%%
pass|if|:   { yytext }
[a-z]+      { NAME }
\r?\n       { NEWLINE }
" "+        ;
