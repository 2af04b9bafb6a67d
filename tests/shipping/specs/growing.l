%%
[0-9]+  { if yytext.starts_with("00") { yyreport!("zeros in {:?}", yy.source_name()); } NUMBER(yytext.parse()?) }
"#".*   { COMMENT }
"@"\n   { yy.set_location("other", 10); }
[+()]   { yytext }
[ \n]   ;
