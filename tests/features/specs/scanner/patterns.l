%token-type <u8>

loose   a|b\$
vowel   [aeiou]

%%

x{loose}                    { 1 }
[a-z]{-}[aeiou]{+}[0-9]"!"  { 2 }
(?i:ÄRGER)(?#comment)"!"    { 3 }
(?x: {vowel} /* two */
     {vowel} )"?"           { 4 }
"."(?s:.)                   { 5 }
[[:^alpha:]][]^-]           { 6 }
\p{Greek}+\u{21}            { 7 }
\101\x42\q                  { 8 }
"#"[a-z\200-\377]{2,3}      { 9 }
