/* A reserved word is one only where the parser could take a command, or that word. */
%option rewind
%field { delimiter: Option<String> }

escape      \\(.|\n)
single      '[^']*'
backquoted  `([^`\\]|{escape})*`
substituted "$("([^()]|"("([^()]|"("[^()]*")")*")")*")"
braced      "${"([^{}]|"{"[^{}]*"}")*"}"
expansion   {substituted}|{braced}|{backquoted}|"$"[[:alnum:]_@*#?$!-]
double      \"([^"\\$`]|{escape}|{expansion}|"$"[ /)|'])*"$"?\"
start       [^ \t\r\n;&|()<>'"`\\#$]|{single}|{double}|\\.|{expansion}
%%
if|then|elif|else|fi|while|until|for|case|done|[{}!]    { if yyexpects!("if") { return yytext; } WORD }
do                  { if yyexpects!("if") || yyexpects!("do") { return yytext; } WORD }
in                  { if yyexpects!("in") { return yytext; } WORD }
esac                { if yyexpects!("if") || (yyexpects!("esac") && yyexpects!('(')) { return yytext; } WORD }
"&&"|"||"|";;"|[;&|()]          { yytext }
[0-9]?([<>]&?|">>"|">|")        { REDIRECTION }
"<<"-?" "*["'\\]?[A-Za-z_!]+["']? {
    yy.delimiter = Some(yytext.trim_matches(['<', '-', ' ', '"', '\'', '\\']).to_owned());
    yy.less(if yytext.starts_with("<<-") { 3 } else { 2 });
    REDIRECTION
}
"#".*               { COMMENT }
{start}({start}|#)*"$"?|"$"     { WORD }
\r?\n {
    let Some(delimiter) = yy.delimiter.take() else { return NEWLINE };
    let mut line = String::new();
    while let Some(next) = yy.input() {
        if next != '\n' {
            line.push(next);
        } else if std::mem::take(&mut line).trim() == delimiter {
            return NEWLINE;
        }
    }
    yyerror!("this here-document never ends");
}
[ \t]+|\\\r?\n      ;
