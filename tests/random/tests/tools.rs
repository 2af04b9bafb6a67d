//! Typed views and completion, on random grammars and damaged inputs.

use anoa_random_tests::{FIRST_SEED, Findings, LANGUAGES, VIEWS};
use anoa_test_support::languages::RandomLanguage;
use anoa_test_support::views;
use fastrand::Rng;
use std::panic::catch_unwind;

#[test]
fn every_method_of_every_view_gives_its_children() {
    let (letters, mut children) = (Vec::from_iter(views::LETTERS.chars()), 0);
    for (compiled, (grammar, _)) in VIEWS.iter().zip(views::all()) {
        let rng = &mut Rng::with_seed(grammar.len() as u64);
        for _ in 0..150 {
            let input = String::from_iter(
                (0..rng.usize(..10)).map(|_| letters[rng.usize(..letters.len())]),
            );
            children += catch_unwind(|| (compiled.run)(&input))
                .unwrap_or_else(|_| panic!("{input:?}\n{grammar}"));
        }
    }
    assert!(children > 100 * VIEWS.len(), "{children}");
}

#[test]
fn completion_offers_the_tokens_that_the_parser_would_take() {
    const TOKENS: [(&str, &str); 6] =
        [("A", "a"), ("B", "b"), ("C", "c"), ("SEMI", ";"), ("OPEN", "("), ("CLOSE", ")")];
    let mut verdicts = [0; 2];
    for (compiled, (language, _)) in LANGUAGES.iter().zip(RandomLanguage::all(FIRST_SEED)) {
        let Findings { complete: Some(complete), first_error, .. } = (compiled.run)("") else {
            continue;
        };
        let rng = &mut Rng::with_seed(language.grammar.len() as u64);
        for _ in 0..20 {
            let sentence = language.sentence(rng);
            let (before, after) = sentence.split_at(rng.usize(..=sentence.len().min(40)));
            let before =
                format!("{before}{}", if before.ends_with('\n') && rng.bool() { "" } else { "  " });
            let after = RandomLanguage::damage(after, rng);
            let case = format!("{before:?} {after:?}\n{}\n{}", language.grammar, language.scanner);
            let offered = complete(&format!("{before} {after}"), before.len());
            for (name, text) in TOKENS {
                let error = first_error(&format!("{before}{text}"));
                // An ambiguity or an earlier error says nothing of this token.
                let fits = match error
                    .as_ref()
                    .map(|it| (it.span().start.cmp(&before.len()), it.message()))
                {
                    Some((std::cmp::Ordering::Equal, message))
                        if message.starts_with("unexpected") =>
                    {
                        false
                    }
                    Some((std::cmp::Ordering::Greater, _)) | None => true,
                    Some(_) => continue,
                };
                assert_eq!(
                    offered.iter().any(|it| it == name),
                    fits,
                    "{name}: {offered:?} {error:?} {case}"
                );
                verdicts[usize::from(fits)] += 1;
            }
            let damaged = RandomLanguage::damage(&sentence, rng);
            let offset = rng.usize(..damaged.len() + 2);
            assert!(
                catch_unwind(|| complete(&damaged, offset)).is_ok(),
                "{offset} of {damaged:?} {case}"
            );
        }
    }
    assert!(verdicts.iter().all(|&count| count > 10 * LANGUAGES.len()), "{verdicts:?}");
}
