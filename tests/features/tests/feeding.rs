//! `%option feed` and `max-token`.

use anoa_runtime::include_parser;

include_parser!(frames, "feeding/frames");
include_parser!(late, "feeding/late");
include_parser!(sized, "feeding/sized");
include_parser!(split_frames);

/// The first five values and errors of a feeder that gets the input in pieces of this size.
macro_rules! events {
    ($module:ident($($param:expr)?), $input:expr, $size:expr) => {
        match $module::Feeder::new($($param)?) {
            mut feeder => events($input.as_ref(), $size, |piece| match piece {
                Some(piece) => feeder.feed(piece),
                None => feeder.finish(),
            }),
        }
    };
}

fn events<T: Into<String>>(
    input: &[u8],
    size: usize,
    mut feed: impl FnMut(Option<&[u8]>) -> Result<Option<T>, anoa_runtime::Error>,
) -> Vec<String> {
    let mut events = Vec::new();
    for mut piece in input.chunks(size).map(Some).chain([None]) {
        while events.len() < 5 {
            let Some(event) = feed(piece.as_mut().map(std::mem::take)).transpose() else { break };
            events.push(event.map_or_else(|error| error.to_string(), Into::into));
        }
    }
    events
}

#[test]
fn a_token_that_was_read_ahead_starts_the_next_value_and_is_scanned_once() {
    let input = "+1 2 //x";
    assert_eq!(events!(frames(&mut 0), input, 1), ["list [1, 2] 0..4"]);
    let input = "+1 2 not not in +3\"é\";";
    let wanted = ["list [1, 2] 0..4", "not", "not in", "list [3] 16..18", "\"é\""];
    for size in 1..=input.len() {
        let mut scanned = 0;
        assert_eq!(events!(frames(&mut scanned), input, size), wanted);
        assert_eq!(events!(split_frames(&mut 0), input, size), wanted);
        assert_eq!(scanned, 6);
    }
}

#[test]
fn so_do_the_tokens_that_wait_in_a_split() {
    for size in 1..8 {
        assert_eq!(events!(late(), "m x bmxa", size), ["second", "xb", "first", "xa"]);
    }
    let mut feeder = late::Feeder::new();
    assert_eq!(feeder.feed(b"m x bxa").unwrap(), Some("second"));
    assert_eq!(feeder.remainder(), b" x bxa");
    feeder.consume(4);
    assert_eq!(feeder.feed(b"").unwrap(), Some("xa"));
}

#[test]
fn a_body_need_not_be_text() {
    let mut scanned = 0;
    let mut feeder = frames::Feeder::new(&mut scanned);
    assert_eq!(feeder.feed(b"#4\n\xff\n\xc3\xa9AB;\n").unwrap().unwrap(), "head 4");
    assert_eq!(feeder.remainder(), b"\xff\n\xc3\xa9AB;\n");
    feeder.consume(3);
    feeder.consume(1);
    assert_eq!(feeder.feed(b"").unwrap().unwrap(), "^AB");
    let error = feeder.feed(b"").unwrap_err();
    assert_eq!((error.span().start, error.line_column()), (10, Some((3, 5))));
    assert_eq!(feeder.feed(b"!").unwrap().unwrap(), "lost");
    feeder.consume(usize::MAX);
    assert_eq!(feeder.finish().unwrap(), None);
    assert!(feeder.feed(b"a;").unwrap_err().message().contains("after the end"));
}

#[test]
fn consuming_takes_back_the_lookahead_and_its_start_condition() {
    let mut scanned = 0;
    let mut feeder = frames::Feeder::new(&mut scanned);
    assert_eq!(feeder.feed(b"+1 <a;").unwrap().unwrap(), "list [1] 0..2");
    assert_eq!(feeder.remainder(), b" <a;");
    feeder.consume(2);
    assert_eq!(feeder.feed(b"").unwrap().unwrap(), "a");
}

#[test]
fn bytes_that_are_no_text_end_the_input_at_their_place() {
    for (input, size) in
        [&b"a;b\xffc;"[..], b"a;b\xc3"].into_iter().flat_map(|it| [(it, 1), (it, 9)])
    {
        let events = events!(frames(&mut 0), input, size);
        assert_eq!(events[..3], ["a", "1:4: invalid UTF-8", "1:4: invalid UTF-8"]);
    }
}

#[test]
fn the_limit_is_exact_and_is_not_for_whole_texts() {
    const TOO_LONG: &str = "1:2: this token is longer than the limit of 2000 bytes";
    for (open, unit, close) in [("", "a", ""), ("a", "é", "a"), ("\"", "a", "\"")] {
        let token = |len: usize| {
            format!("{open}{}{close}", unit.repeat((len - 2 * open.len()).div_ceil(unit.len())))
        };
        let [fitting, longer] = [2000, 2001].map(|len| format!(" {};", token(len)));
        for size in [1, 7, 1999, 2001, 5000] {
            assert_eq!(events!(frames(&mut 0), fitting, size), [token(2000)]);
            assert_eq!(events!(frames(&mut 0), longer, size)[0], TOO_LONG);
        }
        assert!(split_frames::parse_reader(fitting.as_bytes(), &mut 0).is_ok());
        let error = split_frames::parse_reader(longer.as_bytes(), &mut 0).unwrap_err();
        assert_eq!(error.to_string(), TOO_LONG);
        assert!(
            frames::parse(&longer, &mut 0).is_ok() && split_frames::parse(&longer, &mut 0).is_ok()
        );
    }
}

#[test]
fn lines_go_on_counting_past_what_the_buffer_keeps() {
    let mut scanned = 0;
    let mut feeder = frames::Feeder::new(&mut scanned);
    for _ in 0..20_000 {
        assert!(feeder.feed(b"#0\n").unwrap().is_some());
    }
    assert_eq!(feeder.feed(b" ;").unwrap_err().line_column(), Some((20_001, 2)));
}

#[test]
fn a_feeder_is_send_even_beside_readers() {
    fn sent(_: impl Send) {}
    sent(split_frames::Feeder::new(&mut 0));
    let reader = std::rc::Rc::<[u8]>::from(*b"a;");
    assert_eq!(split_frames::parse_reader(std::io::Cursor::new(reader), &mut 0).unwrap(), "a");
}

#[test]
fn a_body_is_no_indentation_and_nothing_is_kept_after_yyterminate() {
    for body in ["xy", " y", "\n "] {
        let mut feeder = sized::Feeder::new();
        assert_eq!(feeder.feed(format!("2\n{body}0\n.").as_bytes()).unwrap(), Some(2));
        feeder.consume(2);
        assert_eq!([feeder.feed(b"").unwrap(), feeder.feed(b"").unwrap()], [Some(0), None]);
        assert_eq!(feeder.feed(b"1\n").unwrap(), None);
        assert_eq!(feeder.remainder(), b"");
    }
}
