/* The tokens of C11 after preprocessing, and those of GNU C's extensions that system headers use. */

%field { parentheses: usize }
%x ANNOTATION

name        [[:alpha:]_$\x80-\xff][[:alnum:]_$\x80-\xff]*
/* What the preprocessor takes for a number, which covers every integer and floating constant. */
number      \.?[0-9]([[:alnum:]_.]|[eEpP][-+])*
character   [LuU]?'([^'\\\r\n]|\\.)+'
string      (u8|[LuU])?\"([^"\\\r\n]|\\(.|\r?\n))*\"

%%

[[:space:]]+                        ;
("#"|"//")[^\r\n]*                  ;
"/*"([^*]|"*"+[^*/])*"*"+"/"        ;

auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if    |
inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|typedef   |
union|unsigned|void|volatile|while|_Alignas|_Alignof|_Atomic|_Bool|_Complex|_Generic        |
_Noreturn|_Static_assert|_Thread_local      { yytext }

__(const|inline|restrict|signed|volatile)(__)?              { yytext.trim_matches('_') }
__alignof__                                                 { "_Alignof" }
__thread                                                    { "_Thread_local" }
__builtin_va_list|__u?int128(_t)?|_Float(16|32|64|128)x?    { "int" }
__builtin_(va_arg|offsetof)                                 { BUILTIN }
__extension__                                               ;
(__attribute__|__asm(__)?)([[:space:]]|_*volatile_*)*"("    { yy.parentheses = 1; yy.begin(ANNOTATION); }

<ANNOTATION>{
    "("                 { yy.parentheses += 1; }
    ")"                 { yy.parentheses -= 1; if yy.parentheses == 0 { yy.begin(INITIAL); } }
    {string}|.|\n       ;
    <<EOF>>             { yyerror!("the file ends inside an attribute") }
}

{name}                  { if scopes.is_type(yytext) { TYPE_NAME(yytext) } else { IDENTIFIER(yytext) } }
{number}|{character}    { CONSTANT }
{string}                { STRING }
\"([^"\\\r\n]|\\.)*     { yyreport!("this string is never closed"); STRING }

([-+*/%&|^]|"<<"|">>")=                             { ASSIGN }
"..."|"->"|"++"|"--"|"<<"|">>"|[<>=!]=|"&&"|"||"    |
[][(){}.&*+\-~!/%<>^|?:;=,]                         { yytext }
"<:"                    { '[' }
":>"                    { ']' }
"<%"                    { '{' }
"%>"                    { '}' }
