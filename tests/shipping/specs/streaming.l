%option stream default
%token-type <String>
%user-action { if yytext == "!" { yyterminate!() } }
%%
ab      { yyreject!() }
a       { yy.unput('c'); }
c.      { yy.input(); yytext.to_owned() }
@       { yy.echo(); yy.include("inner", "cd".as_bytes()); }
