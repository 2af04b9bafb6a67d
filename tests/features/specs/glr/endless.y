// Hidden left recursion, and as many readings as a row of `x` has trees.
%glr-parser
%expect 3
%define parse.tree true
%%
all  : gap all '!' | row ;
gap  : %empty ;
row  : 'x' | row row ;
