/* Keywords that are names too, in a module with no prelude. */
%define api.prelude false
%{
mod ours {
    pub struct Error<'a>(pub &'a str);
    pub fn tree(name: &str) -> Error<'_> { Error(name) }
}
use ours::*;
%}
%token NAME
%type <&'input str> name
%type <Vec<&'input str>> path
%%
path : separated_nonempty(name, '.') ;
name : NAME { tree(yy.text(@1)).0 } | "from" { let Error(text) = tree(yy.text(@$)); text } ;
