%option noyywrap never-interactive nounput noinput
%%
[ \t\r\n]+  ;
[][{}:,]    return *yytext;
true        return TRUE;
false       return FALSE;
null        return NIL;
\"([^"\\\x00-\x1f]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*\"  return STRING;
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?  return NUMBER;
