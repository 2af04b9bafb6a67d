/* Lua 5.4. A long bracket, as in `[==[`, ends at one with as many `=`. */
%x LONG
%field { level: usize }
%field { is_comment: bool }

DIGITS  [0-9]+
HEX     [0-9a-fA-F]+
ESCAPE  \\(z[ \t\r\n]*|\r\n|.|\n)
%%
[ \t\r\n\f\v]+          ;
"--"?"["=*"["           {
                            yy.is_comment = yytext.starts_with('-');
                            yy.level = yytext.matches('=').count();
                            yy.more();
                            yy.begin(LONG);
                        }
"--"(\[=*)?             |
"--"([^[\n]|\[=*[^[=\n]).*  |
^"#!".*                 { COMMENT }

<LONG>{
    "]"=*"]"            {
                            let closer = yytext[..yytext.len() - 1].trim_end_matches('=');
                            if yytext.len() - 1 - closer.len() == yy.level {
                                yy.begin(INITIAL);
                                return if yy.is_comment { COMMENT } else { STRING };
                            }
                            yy.less(yytext.len() - 1);
                            yy.more();
                        }
    [^\]]+|"]"          { yy.more(); }
    <<EOF>>             { yy.begin(INITIAL); yyerror!("this long bracket is never closed"); }
}

and|break|do|else|elseif|end|false|for|function|goto|if|in|local|nil|not|or     |
repeat|return|then|true|until|while                                             |
[-+*/%^#&~|<>=(){}\[\];:,.]|"<<"|">>"|"//"|"=="|"~="|"<="|">="|"::"|".."|"..."  { yytext }

[a-zA-Z_][a-zA-Z0-9_]*                                          { NAME }
({DIGITS}(\.[0-9]*)?|\.{DIGITS})([eE][-+]?{DIGITS})?            |
0[xX]({HEX}(\.{HEX}?)?|\.{HEX})([pP][-+]?{DIGITS})?             { NUMBER }
\"([^"\\\n]|{ESCAPE})*\"|'([^'\\\n]|{ESCAPE})*'                 { STRING }
\"([^"\\\n]|{ESCAPE})*|'([^'\\\n]|{ESCAPE})*                    { yyerror!("this string is never closed"); }
