%option stream
%token-type <String>
%x KEPT AGAIN

%%

"a"             { yy.more(); yy.begin(KEPT); }
<KEPT>"b"+      { yy.less(0); yy.begin(AGAIN); }
<AGAIN>^"ab"+   { yy.begin(INITIAL); "first".to_owned() }
<AGAIN>"ab"+    { yy.begin(INITIAL); "later".to_owned() }
"\""            { String::from_iter(std::iter::from_fn(|| yy.input().filter(|&c| c != '"'))) }
[b \n]          ;
