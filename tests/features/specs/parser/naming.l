/* Tokens by their bare names, wherever Rust lets a variant stand. */
%field { last: Option<Token> }
%lex-param { width: usize } { signs: same!(&[char]) } { call: Option<same!(for<'a> fn(&'a str))> }
%field { bytes: [u8; '\x02' as usize] }
%field { path: Option<fn(text: ::std::string::String)> }
%{
macro_rules! same { ($ty:ty) => { $ty } }
%}
%%
1   { yy.last = Some(NUM { 0: 1 }); }
2   { if matches!(yy.last, Some(NUM(ref n @ 1..=5)) if *n > 0) { A } else { B } }
3   { macro_rules! number { ($value:expr) => { NUM($value) } } number!(3) }
4   { let Some(A) = yy.last.take() else { return B }; A }
5   { NUM(format!("{0:}>width$}", 1).len() as i32) }
6   { NUM(stringify!(return 5).len() as i32) }
7   { signs[0] } /* as in dir/*.c */
8   { return A; // flex sees the brace }
"*/" ;
