/* The POSIX shell. A word is one token, with all its quotes and substitutions. */
%define parse.tree true
%token WORD "word" REDIRECTION "redirection" NEWLINE "end of line"
%trivia COMMENT
%label "command" command
%hide body block lines
%%
script     : body ;
body       : lines statement* chain? ;
block      : lines statement+ ;
lines      : NEWLINE* ;
statement  : chain (';' | '&' | NEWLINE) lines ;

chain    : pipeline | chain ("&&" | "||") lines pipeline ;
pipeline : '!'? command | pipeline '|' lines command ;
command  : simple | compound redirect* | function ;
simple   : (WORD | redirect)+ ;
redirect : REDIRECTION WORD ;
function : WORD[name] '(' ')' lines compound ;

compound : group | subshell | if | loop | for | case ;
group    : '{' block '}' ;
subshell : '(' body ')' ;
if       : "if" block "then" block elif* ("else" block)? "fi" ;
elif     : "elif" block "then" block ;
loop     : ("while" | "until") block "do" block "done" ;
for      : "for" WORD ("in" WORD*)? (';' | NEWLINE) lines "do" block "done" ;
case     : "case" WORD "in" lines (arm ";;" lines)* arm? "esac" ;
arm      : '('? separated_nonempty(WORD, '|') ')' body ;
