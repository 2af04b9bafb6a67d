%token <u32> NUM
%type <(Vec<Vec<u32>>, Option<(u32, Span)>)> all
%type <Vec<u32>> row
%type <Vec<Item>> bracketed(Item)

%%

all : row* ('=' NUM[last] <(u32, Span)>{ ($last, @$) })? { ($row, $2) } ;
row : bracketed(NUM) | '(' separated_nonempty((NUM '!'? <u32>{ $1 + 100 * u32::from($2.is_some()) }), ',') ')' { $2 } ;
bracketed(Item) : '[' separated_trailing(Item, ',') ']' { $2 } ;
