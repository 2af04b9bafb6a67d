//! `%offside`: turns indentation into tokens by Python's rules.
//!
//! Lines without tokens, and line ends within brackets, do not count. A tab moves to the next
//! multiple of eight. The end of the input ends the last line and every open block.

use super::{Kind, Token, action, effects};
use anoa::internal::code::Code;
use anoa::internal::scanner::syntax::ScannerSpec;
use std::ops::Range;

/// `is_same` says whether two kinds are one token, as a name and its alias are. Also gives the
/// tokens that start a misaligned line, each with a message.
pub fn apply(
    tokens: Vec<Token>,
    spec: &ScannerSpec,
    bytes: &[u8],
    is_complete: bool,
    is_same: impl Fn(&Kind, &Kind) -> bool,
) -> (Vec<Token>, Vec<(Range<usize>, &'static str)>) {
    let Some(declared) = &spec.offside else { return (tokens, Vec::new()) };
    let token_of = |code: &Code| {
        let kind = action::token(&effects::lexemes(&code.text, true), &code.text, true);
        Token { kind, range: 0..0, action: code.span }
    };
    let [newline, indent, dedent] = declared.each_ref().map(token_of);
    let brackets = Vec::from_iter(spec.brackets.iter().map(|pair| pair.each_ref().map(token_of)));
    let placed = |model: &Token, at: usize| Token { range: at..at, ..model.clone() };

    let (mut result, mut misaligned) = (Vec::new(), Vec::new());
    let (mut blocks, mut depth, mut is_line_open) = (Vec::<Indentation>::new(), 0usize, false);
    for token in tokens {
        if is_same(&token.kind, &newline.kind) {
            if depth == 0 && std::mem::take(&mut is_line_open) {
                result.push(token);
            }
            continue;
        }
        if token.kind != Kind::Echo && !std::mem::replace(&mut is_line_open, true) {
            let (at, line) = (token.range.start, indentation(bytes, token.range.start));
            let kept = blocks.partition_point(|block| block.wide <= line.wide);
            let closed = blocks.drain(kept..).len();
            let block = blocks.last().copied().unwrap_or_default();
            let opens = line.wide > block.wide;
            blocks.extend(opens.then_some(line));
            // A misaligned line takes the place of the block that it has half left.
            result.extend((opens && closed == 0).then(|| placed(&indent, at)));
            result.extend((usize::from(opens)..closed).map(|_| placed(&dedent, at)));
            if opens && closed > 0 {
                misaligned
                    .push((token.range.clone(), "this line's indentation matches no open block"));
            } else if line.wide.cmp(&block.wide) != line.narrow.cmp(&block.narrow) {
                misaligned.push((
                    token.range.clone(),
                    "this line's indentation depends on how wide a tab is",
                ));
            }
        }
        let is = |side: usize| brackets.iter().any(|pair| is_same(&token.kind, &pair[side].kind));
        depth = (depth + usize::from(is(0))).saturating_sub(is(1).into());
        result.push(token);
    }
    if is_complete && depth == 0 {
        result.extend(is_line_open.then(|| placed(&newline, bytes.len())));
        result.extend(blocks.iter().map(|_| placed(&dedent, bytes.len())));
    }
    (result, misaligned)
}

/// Two lines are aligned only if they are so whether a tab is wide or counts as one blank.
#[derive(Clone, Copy, Default)]
struct Indentation {
    wide: usize,
    narrow: usize,
}

/// That of the line of `at`.
fn indentation(bytes: &[u8], at: usize) -> Indentation {
    let line = bytes[..at].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let blanks = line.iter().take_while(|byte| b" \t\x0c".contains(byte));
    blanks.fold(Indentation::default(), |Indentation { wide, narrow }, byte| match byte {
        b' ' => Indentation { wide: wide + 1, narrow: narrow + 1 },
        b'\t' => Indentation { wide: wide / 8 * 8 + 8, narrow: narrow + 1 },
        _ => Indentation::default(),
    })
}
