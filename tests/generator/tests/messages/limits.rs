use super::Verdict::Refused;
use super::check;

#[test]
fn a_runaway_spec_is_refused_at_its_line() {
    let nested = |open: &str, close: &str| open.repeat(100_000) + "'a'" + &close.repeat(100_000);
    let doubling: String = (0..40).map(|n| format!("d{} {{d{n}}}{{d{n}}}\n", n + 1)).collect();
    let lines = |line: &str| -> String {
        (0..20_000).map(|n| line.replace('#', &n.to_string()) + "\n").collect()
    };
    let chain: String = (0..2000).map(|n| format!("n{n} : n{} | \"t{n}\" ;\n", n + 1)).collect();
    let grammars = [
        format!("%%\ns : 'a' ;\n{}", " ".repeat(5 << 20)),
        format!("%%\ns : {} ;", nested("(", ")")),
        format!("%%\ns : 'a' {{ {} }} ;", nested("(", ")")),
        format!("%%\ns : 'a' {{ {} }} ;", nested("!", "")),
        format!("%%\ns : 'a' {{ {} }} ;", nested("|a, b| ", "")),
        format!("%type <{}> s\n%%\ns : 'a' {{ 1 }} ;", nested("A<B, ", ">")),
        format!("%%\ns : {} ;", "'a'? ".repeat(40)),
        "%%\ns : deep('a') ;\ndeep(X) : X | deep((X X)) ;".into(),
        "%left 'y'\n%left HIGH\n%%\ns : gap s 'x' | 'y' ;\ngap : %empty %prec HIGH ;".into(),
        format!(
            "%inline g\n%%\ng : {}'a' ;\ns :\n{};",
            "'a' | ".repeat(2000),
            "g\n".repeat(20_000)
        ),
        format!("%token {} \"a\"\n%%\ns :\n{};", "N".repeat(100_000), "\"a\"\n".repeat(30_000)),
        format!("%token <({})>\n{}%%\ns : T0 ;", "u8,".repeat(30_000), lines("T#")),
        format!("%define parse.algorithm ll1\n%%\n{chain}n2000 : 'a' ;"),
        format!(
            "%define lr.type canonical-lr\n%%\ns : %empty | s item ;\nitem : 'a'\n{};",
            lines("| \"#\"").lines().take(5000).collect::<Vec<_>>().join("\n")
        ),
    ];
    let scanners = [
        format!("%%\n{} ;", nested("(", ")")),
        "%%\na{99999} ;".into(),
        "%%\nx ;\n((a{999}){999}){999} ;".into(),
        format!("d0 a\n{doubling}%%\n{{d40}} ;"),
        "%%\nx ;\n[ab]*a[ab]{40} ;\ny ;".into(),
        format!("{}%%\n{}", lines("%x S#"), lines("<*>a ;")),
        format!("{}%%\n{}", lines("%x S#"), lines("<<EOF>> ;")),
        format!("%%\n[{}] ;", r"\p{L}".repeat(100_000)),
        format!("%%\n{}", lines(r"[^\u{#}]x ;")),
        "%%\nx ;\ny(?until:a.{40}b) ;".into(),
    ];
    let grammars = grammars.into_iter().map(|grammar| (grammar, String::new()));
    check(
        "limits",
        Refused,
        &Vec::from_iter(grammars.chain(scanners.map(|scanner| (String::new(), scanner)))),
    );
}
