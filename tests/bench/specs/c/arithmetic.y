%{
int yylex(void);
void yyerror(const char *);
static unsigned long result;
%}
%define api.value.type {unsigned long}
%token NUMBER
%left '+' '-'
%left '*' '/'
%precedence NEGATION
%%
text : lines { result = $1; } ;
lines : %empty { $$ = 0; } | lines expr ';' { $$ = $1 + $2; } ;
expr
    : NUMBER
    | expr '+' expr { $$ = $1 + $3; }
    | expr '-' expr { $$ = $1 - $3; }
    | expr '*' expr { $$ = $1 * $3; }
    | expr '/' expr { $$ = $3 ? $1 / $3 : 0; }
    | '-' expr %prec NEGATION { $$ = -$2; }
    | '(' expr ')' { $$ = $2; }
    ;
%%
#include "arithmetic_scanner.c"

void yyerror(const char *message) { exit(1); }

unsigned long run(char *text, size_t len) {
    yy_scan_buffer(text, len + 2);
    yyparse();
    yylex_destroy();
    return result;
}
