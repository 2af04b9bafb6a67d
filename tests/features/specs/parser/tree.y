%{
use typed_arena::Arena;

pub enum Tree<'a, 'input> {
    Leaf(&'input str),
    Pair(&'a Tree<'a, 'input>, &'a Tree<'a, 'input>),
}
%}

%parse-param { arena: &'a Arena<Tree<'a, 'input>> }
%token <&'input str> NAME "name"
%type <&'a Tree<'a, 'input>> tree

%%

tree
    : NAME                  { arena.alloc(Tree::Leaf($1)) }
    | '(' tree tree ')'     { arena.alloc(Tree::Pair($2, $3)) }
    | '(' error ')'         { arena.alloc(Tree::Leaf("?")) }
    ;
