// `a (b);` declares `b`, and `a (b) + c;` is a sum.
%{
/// It is not `Clone`, and its log tells when it is dropped.
pub struct Name<'a>(String, &'a std::cell::RefCell<Vec<String>>);

impl Drop for Name<'_> {
    fn drop(&mut self) {
        self.1.borrow_mut().push(format!("drop {}", self.0));
    }
}
%}
%glr-parser
%expect-rr 1
%define parse.error detailed
%parse-param { log: &'a std::cell::RefCell<Vec<String>> }
%start statements sum
%token <String> WORD "word"
%trivia COMMENT
%type <Name<'a>> type variable
%label "sum" sum
%%
statements : (statement ';' | error ';' { yy.errok() })* ;
statement  : sum %dprec 1               { log.borrow_mut().push(format!("sum {:?}", @$)) }
           | type '(' WORD ')' %dprec 2 { log.borrow_mut().push(format!("{} is {}", $3, $1.0)) }
           ;
type       : WORD { if $1 == "old" { yyreport!("an old type"); } Name($1, log) } ;
variable   : WORD { if $1 == "bad" { yyerror!("a bad name"); } Name($1, log) } ;
sum        : term | sum '+' term ;
term       : variable { } | variable '(' sum ')' { } ;
