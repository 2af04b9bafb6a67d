%token WORD
%param { spans: &mut Vec<String> }

%%

all : item* ;
item
    : WORD
    | '[' WORD ']'              { yyerror!("a pair") }
    | '(' words[inner] ')'      { spans.push(format!("{:?} {:?}", @$, @inner)) }
    ;
words : WORD+ ;
