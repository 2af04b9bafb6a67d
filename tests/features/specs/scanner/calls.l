%option default
%token-type <String>
%lex-param { files: &'input [(&'input str, &'input str)] }
%field { words: usize }
%user-action { yy.words += usize::from(yytext.starts_with(char::is_alphabetic)); }
%x QUOTED

%%

"@"[a-z]+       { let (name, text) = files.iter().find(|file| file.0 == &yytext[1..]).ok_or("no such file")?;
                  yy.include(name, text); }
"where"         { format!("{}:{}", yy.lineno(), yy.column()) }
"count"         { yy.words.to_string() }
"twice"         { yy.queue("one".into()); yy.queue("two".into()); "three".to_owned() }
"cut"[a-zé]+    { yy.less(4); yytext.to_owned() }
"take"          { String::from_iter([yy.input(), yy.input()].into_iter().flatten()) }
"fresh"         { yy.set_bol(true); }
^"start"        { yytext.to_uppercase() }
"end"$          { yytext.to_uppercase() }
"stop"          { yyterminate!() }
"loud"          { yy.echo(); yy.echo(); }
"eat"           { yy.input(); yy.echo(); }
"stuck"         { yy.less(0); }
"<"             { yy.push_state(QUOTED); }
<*>">"          { yy.pop_state(); }
<QUOTED>[^>]+   { format!("{yytext} {}", yy.top_state() == Some(INITIAL) && yy.condition() == QUOTED) }
<QUOTED><<EOF>> { yyerror!("a quote is open") }
