%offside NEWLINE INDENT DEDENT
%brackets '(' ')' '[' ']'
%%
if|else|def|[=:,()\[\]] { yytext }
[a-zé]+                 { NAME }
#[^\r\n]*               { COMMENT }
\r?\n                   { NEWLINE }
" "+                    ;
