%{
use alloc::{vec, vec::Vec};

pub struct Token;
%}
%define parse.tree typed
%define parse.completion true
%define parse.recovery lookahead
%token NAME
%type <Vec<usize>> pair
%%
file : pair* ;
pair : "let" NAME[key] ('=' NAME[value])? ';' { vec![yy.text(@key).len()] } ;
