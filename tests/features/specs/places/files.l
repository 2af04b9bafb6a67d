%option bytes
%lex-param { files: &'input [&'input str] }

%%

[a-z]+      { WORD }
[][()]      { yytext }
"@"[0-9]    { let number = usize::from(yytext[1] - b'0');
              yy.include(&number.to_string(), files[number].as_bytes()); }
[ \r\n]     ;
