%{
use std::iter::once;
%}
%token <[u8; 1 << 1]> PAIR
%token <Vec<Token>> GROUP
%type <usize> count
%type <Box<dyn Iterator<Item = Item>>> one(Item)
%%
count
    : one(PAIR)     { $1.flatten().count() }
    | GROUP         { $1.len() }
    | count ';'     { assert!(@2.start > 0); }
    ;
one(Item) : Item    { Box::new(once($1)) } ;
