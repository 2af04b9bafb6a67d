%token <char> A B C D E F G H
%type <String> s
%%
s : A? B? (C ',' C)? D* (E | F)? G?[last] H? '.'
        {
            let pair = $3.into_iter().flat_map(|(one, other)| [one, other]);
            let letters = $1.into_iter().chain($2).chain(pair).chain($4).chain($5).chain($last).chain($7);
            format!("{} {:?} {:?}", String::from_iter(letters), @last.range(), @$.range())
        }
  | A B '!' { "rival".into() } ;
