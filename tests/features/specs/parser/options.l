%%
a { A('a') }
b { B('b') }
c { C('c') }
d { D('d') }
e { E('e') }
f { F('f') }
g { G('g') }
h { H('h') }
[,.!] { yytext }
