%{
int yylex(void);
void yyerror(const char *);
static unsigned long result;
%}
%define api.value.type {unsigned long}
%token TRUE FALSE NIL STRING NUMBER
%%
text : value { result = $1; } ;
value
    : TRUE { $$ = 1; } | FALSE { $$ = 1; } | NIL { $$ = 1; } | STRING { $$ = 1; } | NUMBER { $$ = 1; }
    | '[' ']' { $$ = 1; } | '[' items ']' { $$ = $2 + 1; }
    | '{' '}' { $$ = 1; } | '{' members '}' { $$ = $2 + 1; }
    ;
items : value | items ',' value { $$ = $1 + $3; } ;
members : STRING ':' value { $$ = $3; } | members ',' STRING ':' value { $$ = $1 + $5; } ;
%%
#include "json_scanner.c"

void yyerror(const char *message) { exit(1); }

unsigned long run(char *text, size_t len) {
    yy_scan_buffer(text, len + 2);
    yyparse();
    yylex_destroy();
    return result;
}
