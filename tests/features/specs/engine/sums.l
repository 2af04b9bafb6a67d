%option rewind
%field { numbers: u32 }
%%
[0-9]           { yy.numbers += 1; NUMBER(yy.numbers) }
"/"[^/\n]+"/"   { if yyexpects!(PATTERN) { return PATTERN; } yy.less(1); '/' }
[-=?{}!;./]     { yytext }
[ \n]+          ;
