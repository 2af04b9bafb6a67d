//! A feeder gives what the whole text does, wherever that is cut.

use anoa_random_tests::{FED_LANGUAGES, FED_SCANNERS, FIRST_SEED, Feeding};
use anoa_runtime::Error;
use anoa_test_support::languages::RandomLanguage;
use anoa_test_support::scanners::RandomScanner;
use fastrand::Rng;

fn cut<'a>(mut rest: &'a [u8], rng: &mut Rng) -> Vec<&'a [u8]> {
    let (most, mut pieces) = (1 << rng.usize(..6), Vec::new());
    while !rest.is_empty() {
        pieces.extend(rest.split_off(..rng.usize(..=most).min(rest.len())));
    }
    pieces
}

#[test]
fn a_fed_scanner_matches_as_the_patterns_do() {
    let rng = &mut Rng::with_seed(0);
    for (scanner, compiled) in (0..).map(RandomScanner::new).zip(FED_SCANNERS) {
        for _ in 0..100 {
            let input = scanner.input(rng);
            let (mut wanted, pieces) = (scanner.matches(&input), cut(input.as_bytes(), rng));
            wanted.retain(|it| it.0.is_some());
            assert_eq!((compiled.run)(&pieces), wanted, "{pieces:?}\n{}", scanner.fed_spec());
        }
    }
}

fn shown(error: Error) -> String {
    format!("{error} {:?} {:?} {}", error.span(), error.expected(), error.is_incomplete())
}

/// Values and errors, up to the error that is told again and again because the parse has ended.
fn events(feeding: &Feeding, pieces: &[&[u8]]) -> Vec<String> {
    const MORE_THAN_ANY: usize = 400;
    let (mut feed, mut events) = ((feeding.new)(), Vec::new());
    for mut piece in pieces.iter().copied().map(Some).chain([None]) {
        while let Some(event) = feed(piece).transpose() {
            events.push(event.map_or_else(shown, |()| "value".into()));
            piece = piece.map(|_| &[][..]);
            if events.len() == MORE_THAN_ANY {
                let last = events[MORE_THAN_ANY - 1].clone();
                while events.pop_if(|it| *it == last).is_some() {}
                events.push(last);
                return events;
            }
        }
    }
    events
}

#[test]
fn a_feeder_agrees_with_parse() {
    let (rng, mut later_values) = (&mut Rng::with_seed(0), 0);
    let languages = RandomLanguage::all(FIRST_SEED).map(|it| it.0).filter(|it| !it.includes);
    for (number, (language, compiled)) in languages.zip(FED_LANGUAGES).enumerate() {
        let accepts = number % 2 == 1;
        let specs = language.fed(accepts).concat();
        for _ in 0..100 {
            let mut input = language.sentence(rng);
            if rng.bool() {
                input = RandomLanguage::damage(&input, rng);
            }
            if rng.bool() {
                input = input.replace('\n', "\r\n");
            }
            let pieces = cut(input.as_bytes(), rng);
            let found = events(&compiled.run, &pieces);
            assert_eq!(found, events(&compiled.run, &[input.as_bytes()]), "{pieces:?}\n{specs}");

            let mut wanted = Vec::new();
            let value = (compiled.run.parse)(&input, &mut |error| wanted.push(shown(error)));
            wanted.extend(value.map(|()| "value".into()));
            let has_token = input.contains(|it| !" #\né".contains(it));
            assert!(
                !has_token || found.starts_with(&wanted),
                "{input:?} {found:?} {wanted:?}\n{specs}"
            );
            later_values += found.iter().filter(|it| *it == "value").skip(1).count();
        }
    }
    assert!(later_values > 100, "{later_values}");
}
