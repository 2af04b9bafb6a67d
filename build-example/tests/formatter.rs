//! The formatter for JSON with comments.

mod common;

use anoa_runtime::Span;
use build_example::jsonc;
use common::Damage;
use fastrand::Rng;

const SAMPLE: &str = include_str!("../samples/settings.jsonc");

fn format(text: &str) -> String {
    jsonc::format(text, |_| {})
}

#[test]
fn comments_stay_with_their_neighbours() {
    let wanted = r#"// The settings of an editor.
{
  "font": {
    "family": "Überschrift",
    "size": 12
  }, // for all windows

  /* Later ones win. */ "rulers": [
    80,
    100,
  ],
  "plugins": [],
  "keys": [
    {
      "key": "ctrl+s" /* as everywhere */,
      "runs": "save"
    }
  ]
}
"#;
    assert_eq!(jsonc::format(SAMPLE, |error| panic!("{error}")), wanted);
    assert_eq!(format(&SAMPLE.replace('\n', "\r\n")), wanted.replace('\n', "\r\n"));
}

#[test]
fn sound_json_comes_out_as_serde_prints_it() {
    let rng = &mut Rng::with_seed(1);
    for value in (0..200).map(|_| common::random_json(rng, 4)) {
        assert_eq!(format(&value.to_string()), format!("{value:#}\n"));
    }
}

#[test]
fn a_broken_part_stays_as_it_is() {
    assert_eq!(
        format(r#"{"a":[1,2],"b":[3  4 , ? 5],"c"   6}"#),
        "{\n  \"a\": [\n    1,\n    2\n  ],\n  \"b\": [3  4 , ? 5],\n  \"c\"   6\n}\n"
    );
}

#[test]
fn only_white_space_changes_and_only_once() {
    let (rng, mut changed) = (&mut Rng::with_seed(1), 0);
    let essence = |text: &str| String::from_iter(text.split_whitespace());
    for round in 0..1000 {
        let text = if round % 2 == 0 { SAMPLE } else { &format(SAMPLE).replace(": ", ":") };
        let letters =
            text.char_indices().map(|(at, letter)| Span::from(at..at + letter.len_utf8()));
        let damaged = Damage::new(text, &Vec::from_iter(letters), rng).text;
        let once = format(&damaged);
        assert_eq!(essence(&once), essence(&damaged));
        assert_eq!(format(&once), once, "{damaged}");
        changed += usize::from(once != damaged);
    }
    assert!(changed > 800, "{changed}");
}
