%%
[0-9]+ { let number = yytext.parse()?; if number == *known { return OLD; } NUMBER(number) }
";"    { ';' }
" "+   ;
