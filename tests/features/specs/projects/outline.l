%offside NEWLINE INDENT DEDENT
%%
not     { NOT }
[a-z]+  { NAME }
\r?\n   { NEWLINE }
" "     ;
