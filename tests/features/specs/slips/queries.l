%%
from    { FROM }
","     { BETWEEN }
abort|access|action|add|admin|after|aggregate|also|always|assertion|attach |
backward|before|cache|called|cascade|catalog|chain|checkpoint|class|close|cluster |
comment|commit|copy|cost|csv|cube|current|cursor|cycle|data|day |
select|where|[-+*/%^<>=&|~();]  { yytext }
[a-z]+  { NAME }
[ \n]+  ;
