%token WORD
%param { spans: &mut Vec<String> }

%%

all : item* ;
item
    : WORD
    | '[' WORD ']'              { yyerror!("a pair") }
    | '[' WORD WORD ']'         { yyerror!(@2, "the first of two") }
    | '(' words[inner] ')'      { spans.push(format!("{:?} {:?}", @$, @inner)) }
    ;
words : WORD+ ;
