%{
pub struct Guard(#[allow(dead_code)] std::rc::Rc<()>);
%}

%token <Guard> GUARD
%token <&'input str> NAME
%token <&'static str> FIXED
%token None String
%token END 0 "the end"
%parse-param { scale: u32 }
%param { names: Vec<&'input str> }
%lex-param { counter: &std::rc::Rc<()> }
%start sum guards ended
%type <u32> sum
%type <Vec<Guard>> guards
%type <usize> ended

%%

sum
    : %empty                                { 0 }
    | sum NAME                              { scale *= 2; $$ += scale * names.len() as u32; }
    | sum None                              { if $1 > 0 { return $1; } 1000 }
    | sum String? { *$1 += u32::from($2.is_some()) } FIXED <usize>{ $4.len() }[len] ';'
                                            { $1 + $len as u32 }
    ;

guards
    : GUARD+
    | '!' GUARD GUARD GUARD                 { let _kept = $3; panic!("on purpose") }
    ;

ended : NAME END { 1 } | ';' ends { 2 } ;
ends : END ends | ';' ;
%%
