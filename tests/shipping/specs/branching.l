%%
[0-9]+ { NUMBER(yytext.len() as u32) }
[+;]   { yytext }
[ \n]+ ;
