//! One version of a file, and the way between its offsets and the protocol's positions, whose columns
//! count UTF-16. No look-up depends on the length of a line.

use anoa_base::source::{FileId, Sources, Span};
use lsp_types::{Position, Range as Positions};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

pub struct Text {
    pub path: PathBuf,
    /// As the generator reads it, with every line ended by `\n`.
    pub content: String,
    /// Where each of the editor's lines starts. To the generator, `\r\r\n` is one line end.
    line_starts: Vec<usize>,
    /// The end of each character beyond ASCII, with the units of UTF-16 up to there.
    wide: Vec<(usize, usize)>,
    /// The units before the content: a byte-order mark that the editor has in its buffer.
    mark: usize,
}

/// A range in one version of a file.
#[derive(Clone)]
pub struct Place {
    pub text: Arc<Text>,
    pub range: Range<usize>,
}

/// A place, and what is to stand there.
pub type Edit = (Place, String);

impl Text {
    pub fn new(sources: &Sources, file: FileId, is_open: bool) -> Self {
        let content = sources.text(file);
        let saved = |range| sources.original(Span::new(file, range));
        let unit = content
            .find(|c: char| c.is_ascii() && c != '\n')
            .map_or(1, |at| saved(at..at + 1).len());
        let (mut line_starts, mut wide, mut surplus) = (vec![0], Vec::new(), 0);
        for (at, letter) in content.match_indices(|c: char| c == '\n' || !c.is_ascii()) {
            let end = at + letter.len();
            if letter == "\n" {
                line_starts.extend(std::iter::repeat_n(
                    end,
                    1 + usize::from(saved(at..end).len() == 3 * unit),
                ));
            } else {
                surplus += letter.len() - letter.encode_utf16().count();
                wide.push((end, end - surplus));
            }
        }
        let mark = usize::from(is_open && saved(0..0).start > 0);
        Self { path: sources.name(file).into(), content: content.into(), line_starts, wide, mark }
    }

    fn units_before(&self, offset: usize) -> usize {
        let before = &self.wide[..self.wide.partition_point(|&(end, _)| end <= offset)];
        before.last().map_or(offset, |(end, units)| units + (offset - end))
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let column = self.units_before(offset) - self.units_before(self.line_starts[line]);
        Position::new(line as u32, (column + if line == 0 { self.mark } else { 0 }) as u32)
    }

    pub fn positions(&self, range: Range<usize>) -> Positions {
        Positions::new(self.position(range.start), self.position(range.end))
    }

    /// A position past the end of its line or file stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line as usize) else {
            return self.content.len();
        };
        let mut units = if position.line == 0 { self.mark } else { 0 };
        let before = self.content[start..].chars().take_while(|&letter| {
            units += letter.len_utf16();
            letter != '\n' && units <= position.character as usize
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }
}

/// The files of one run of the generator.
pub struct Texts(pub Vec<Arc<Text>>);

impl Texts {
    pub fn get(&self, file: FileId) -> &Arc<Text> {
        &self.0[file.0 as usize]
    }

    pub fn place(&self, span: Span) -> Place {
        Place { text: self.get(span.file).clone(), range: span.range() }
    }
}

#[test]
fn positions_agree_with_counting_the_editors_text() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let pieces = ["a", "a", "é", "名", "🦀", "\n", "\r\n", "\r\r\n"];
        let mut typed = String::from(["", "\u{feff}"][random.usize(..2)]) + "x";
        typed.extend((0..random.usize(..20)).map(|_| pieces[random.usize(..pieces.len())]));
        let mut run = anoa_codegen::pipeline::Run::new(Default::default());
        let file = run.add_file("g.y", typed.as_bytes()).unwrap();
        let text = Text::new(&run.sources, file, true);
        for (offset, _) in text.content.char_indices() {
            let before = &typed[..run.sources.original(Span::new(file, offset..offset)).start];
            let before = before.replace("\r\n", "\n");
            let lines = Vec::from_iter(before.split(['\r', '\n']));
            let wanted = Position::new(
                lines.len() as u32 - 1,
                lines[lines.len() - 1].encode_utf16().count() as u32,
            );
            assert_eq!((text.position(offset), text.offset(wanted)), (wanted, offset), "{typed:?}");
        }
    }
}
