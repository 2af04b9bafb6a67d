%option noyywrap never-interactive nounput noinput
%%
[ \n]+      ;
[-+*/();]   return *yytext;
[0-9]+      { yylval = 0; for (int at = 0; at < yyleng; at++) yylval = yylval * 10 + yytext[at] - '0';
              return NUMBER; }
