//! What has to hold for any text. The fuzzers use it too.

use build_example::c11::Error;
use build_example::{c11, json};

fn require_well_placed(error: &Error, text: &str) {
    assert!(text.get(error.span().range()).is_some(), "{error} at {:?}", error.span());
    assert!(error.snippet(text).starts_with(&error.to_string()));
}

pub fn json(text: &str) {
    let mut starts = Vec::new();
    let recovered = json::parse_recovering(text, |error| {
        require_well_placed(&error, text);
        starts.push(error.span().start);
    });
    match json::parse(text) {
        Ok(value) => assert_eq!((Some(value), starts), (recovered, vec![])),
        Err(error) => assert_eq!(Some(&error.span().start), starts.first()),
    }
}

pub fn c11(text: &str) {
    let mut errors = 0;
    let outline = c11::outline(text, |error| {
        require_well_placed(&error, text);
        errors += 1;
    });
    assert!(outline.is_some() || errors > 0);
}
