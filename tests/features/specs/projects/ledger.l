%%
[0-9]+      { NUMBER(yytext.parse()?) }
not         { NOT(100) }
in|";"      { yytext }
"é"         { yyerror!(Problem::Unlucky(0)) }
"!"         { yyreport!(Problem::Unlucky(1)); }
"#".*       { COMMENT }
[ \r\n]+    ;
