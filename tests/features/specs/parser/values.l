%%

g           { GUARD(Guard(counter.clone())) }
none        { return None; }
string      { let _ = String::new(); return String; }
fixed       { FIXED("four") }
[a-z]+      { let longest = |a: usize| { return a.max(1); }; names.push(&yytext[..longest(0)]); NAME(yytext) }
[;!]        { yytext.chars().next().ok_or("empty")? }
" "         ;
