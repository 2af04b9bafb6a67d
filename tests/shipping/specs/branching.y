%glr-parser
%define parse.tree true
%expect 1
%parse-param { seen: &mut Vec<usize> }
%{
use alloc::vec::Vec;
%}
%token <u32> NUMBER "number"
%type <u32> sum
%%
file : line* ;
line : sum ';' { seen.push($1 as usize) } ;
sum : NUMBER | sum '+' sum { $1 + $3 } ;
