%type <Vec<Span>> all
%type <Span> item
%inline inner
%%
all   : item*                   { $1.push(@$); $1 } ;
item  : '(' last ')'            { @2 }
      | '[' inner ']'           { @2 }
      | '<' nothing '>'         { @2 }
      | '{' last '}'            { yyerror!(@2, "here") }
      | '!' 'x'                 { @$.start += 1; yyerror!("there") } ;
last  : 'x' | last 'x'          { @$ = @2; } ;
inner : 'x' 'x' 'x'             { (@$.start, @$.end) = (@2.start, @2.end); } ;
nothing : %empty                { @$.end += 1; } ;
