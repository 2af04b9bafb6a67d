%{
use super::Token;
%}

%token-type <Token>
%offside Token::Newline Token::Indent Token::Dedent
%brackets Token::Open Token::Close

digits      [0-9](_?[0-9])*
decimal     ({digits}\.?|{digits}?\.{digits})([eE][-+]?{digits})?[jJ]?
based       0([xX](_?[[:xdigit:]])+|[oO](_?[0-7])+|[bB](_?[01])+)

prefix      (?i:[rubf]|r[bf]|[bf]r)?
newline     \r\n?|\n
escape      \\({newline}|.)
short       '([^'\\\r\n]|{escape})*'|\"([^"\\\r\n]|{escape})*\"
long        '''('{0,2}([^'\\]|{escape}))*'''|\"\"\"(\"{0,2}([^"\\]|{escape}))*\"\"\"

%%

[ \t\f]+|#[^\r\n]*|\\{newline}              ;
{newline}                                   { Token::Newline }
[\p{XID_Start}_]\p{XID_Continue}*           { Token::Name }
{decimal}|{based}                           { Token::Number }
{prefix}({short}|{long})                    { Token::String }
{prefix}('''|\"\"\")                        { while yy.input().is_some() {}
                                              yyerror!("this string is never closed") }
[([{]                                       { Token::Open }
[)\]}]                                      { Token::Close }
([-+*/%&|^@<>=:]|"**"|"//"|"<<"|">>")=?     |
[~,;.]|"!="|"->"|"..."                      { Token::Operator }
