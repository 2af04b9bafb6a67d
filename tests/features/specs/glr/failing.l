%%
[x;()!?y,.12tu] { yytext }
