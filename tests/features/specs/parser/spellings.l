%{
use std::iter::once;
%}
%%
p       { PAIR([1, 2]) }
g       { GROUP(once(PAIR([3, 4])).collect()) }
";"     { yytext }
