// Which actions run when all readings fail. Only what `x` starts has an `error` rule of its own.
%glr-parser
%expect-rr 3
%define parse.error detailed
%parse-param { log: &mut Vec<String> }
%label "expression" expression
%label "type" type
%%
all  : item* ;
item : a ';' %dprec 1               { log.push("a;".into()) }
     | b ';' %dprec 2               { log.push("b;".into()) }
     | a '(' expression ')' | b '(' type ')'
     | a ys '!' | b ys '?' | b 'y' 'y' error ','  { log.push(format!("b error {:?}", @4)) }
     | error '.'                    { log.push(format!("error {:?}", @1)) }
     ;
a    : 'x' { log.push("a".into()); if log[0] == "accept" { yyaccept!(()) } } ;
b    : 'x' { log.push("b".into()) } ;
ys   : 'y' ys | 'y' ;
expression : '1' | '2' ;
type : 't' | 'u' ;
