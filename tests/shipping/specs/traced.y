%define parse.algorithm ll1
%define parse.trace
%type <usize> depth
%%
depth : 'x' { 0 } | '(' depth ')' { $2 + 1 } ;
