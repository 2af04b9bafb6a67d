%{
use std::fmt::Display;

fn apply(f: &mut dyn FnMut(u32) -> u32) -> u32 { f(0) }
%}
%token-type <Box<dyn Display>>
%field { seen: Vec<u32> }

%%

a       { Box::new(apply(&mut |x| { if x == 0 { return 7; } x }) + 1) }
b       { let text = Box::new("boxed"); text }
c       { yy.seen.push(1) }
d       { fn twice(n: usize) -> usize { return 2 * n; } Box::new(twice(yy.seen.len())) }
e       { assert!(yy.seen.len() < 9 || return Box::new("full")); }
<<EOF>> { (std::boxed::Box::new("end")) }
