%token-type <&'static str>
%field { ends: usize }
%{
fn count(yy: &mut YyState) -> &'static str {
    yy.ends += 1;
    if yy.ends == 1 { "end" } else { "again" }
}
%}
%%
"/*"(?until:"*/")       { "comment" }
[a-z]+                  { "word" }
end/(\n|<<EOF>>)        { count(yy) }
[0-9]+/" "*<<EOF>>      { "last" }
[0-9]+                  { "number" }
" "+/<<EOF>>            { "blanks" }
"@"                     { yy.include("part", "end"); }
[ \n]+                  ;
