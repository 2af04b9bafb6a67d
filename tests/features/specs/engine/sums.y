%define parse.tree true
%parse-param { seen: &mut Vec<String> }
%token <u32> NUMBER
%token PATTERN
%type <u32> sum
%type <()> item
%%
file : item* ;
item : '=' sum ';' { seen.push($2.to_string()) }
     | '?' sum ';' { seen.push("asked".into()) }
     | '{' item* '}' { if $2.is_empty() { yyreport!("empty") } }
     | '!' error ';'
     | dropping '.'
     | '.' '.' { yyaccept!() } ;
dropping : '-' { yy.clearin() } | '-' '-' ;
sum : NUMBER | PATTERN { 0 } | sum '/' NUMBER { $1 + $3 } ;
