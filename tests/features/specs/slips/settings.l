%x VALUE ARRAY
%%
[a-zé0-9]+                      { KEY }
"="                             { yy.begin(VALUE); '=' }
<VALUE,ARRAY>"["                { yy.push_state(ARRAY); '[' }
<ARRAY>"]"                      { yy.pop_state(); ']' }
<ARRAY>","                      { ',' }
<VALUE,ARRAY>[0-9]+             { NUMBER }
<VALUE,ARRAY>\"([^"\\\n]|\\n)*\"  { STRING }
<VALUE,ARRAY>"'"[^'\n]*"'"      { STRING }
<VALUE,ARRAY>"'"[^'\n]*         { yyerror!("this string is never closed"); }
<VALUE>\r?\n                    { yy.begin(INITIAL); END }
<*>\r?\n                        { END }
<*>" "+|"/*"(?until:"*/")       ;
