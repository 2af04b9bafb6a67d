%%

e : 'x' | '(' e ')' { yyerror!("needless brackets") } | error ;
