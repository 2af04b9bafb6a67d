//! `%include`: which file a path means, and which files a reader is in.
//!
//! A reader opens no file. It notes the paths that the [`Sources`] lack, and is run again when its
//! caller has added those.

use super::{Diagnostic, FileId, Sources, Span, Spanned};
use crate::limits::{Limit, Limits};
use crate::math::PushAll;
use std::path::{Component, Path, PathBuf};

#[derive(Debug, Default)]
pub struct Includes {
    /// The `%include`s that have been followed, in the order of reading.
    pub followed: Vec<Included>,
    /// The names of the files that were not among the sources, each with an `%include` of it.
    pub unopened: Vec<Spanned<String>>,
    /// The file of the last `%include`, also if an earlier one has brought it.
    pub last: Option<FileId>,
    /// The files around the one that is being read.
    outer: Vec<FileId>,
}

#[derive(Debug)]
pub struct Included {
    pub directive: Span,
    /// `None` if an earlier `%include` has brought it.
    pub file: Option<FileId>,
}

impl Includes {
    /// The file to read for the `path` of a `directive`, if there is one. [`Self::leave`] then ends it.
    pub fn enter(
        &mut self,
        directive: Span,
        path: &str,
        sources: &Sources,
        limits: &Limits,
    ) -> Result<Option<FileId>, Diagnostic> {
        self.last = None;
        let folder = Path::new(sources.name(directive.file)).parent().unwrap_or("".as_ref());
        let path = normal(&folder.join(path));
        let name = path.display().to_string();
        let is_meant = |&file: &FileId| normal(sources.name(file).as_ref()) == path;
        if self.outer.iter().chain([&directive.file]).any(is_meant) {
            let error = Diagnostic::error(directive, format!("{name} includes itself"));
            let circle = self.followed.iter().skip_while(|it| !is_meant(&it.directive.file));
            let is_open = |file| file == directive.file || self.outer.contains(&file);
            let circle = circle.filter(|it| it.file.is_some_and(is_open));
            return Err(circle.fold(error, |error, it| error.also(it.directive, "by way of this")));
        } else if let Some((_, cause)) = sources.unreadable.iter().find(|(own, _)| *own == name) {
            return Err(Diagnostic::error(directive, format!("cannot read {name}: {cause}")));
        } else if self.outer.len() >= limits.get(Limit::Nesting) {
            return Err(limits.refusal(
                Limit::Nesting,
                directive,
                "files include each other too deeply",
            ));
        }
        let Some(file) = sources.files.ids().find(is_meant) else {
            self.unopened.push(Spanned { value: name, span: directive });
            return Ok(None);
        };
        self.last = Some(file);
        let file = Some(file).filter(|_| self.followed.iter().all(|it| it.file != Some(file)));
        self.followed.push(Included { directive, file });
        self.outer.push_all(file.map(|_| directive.file));
        Ok(file)
    }

    /// Goes back into a file that has been left, from the file `outer`.
    pub fn resume(&mut self, outer: FileId) {
        self.outer.push(outer);
    }

    pub fn leave(&mut self) {
        self.outer.pop();
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.followed.iter().filter_map(|included| included.file)
    }

    /// The first `%include`, whether or not it has been followed.
    pub fn first(&self) -> Option<Span> {
        self.followed.first().map(|it| it.directive).or(self.unopened.first().map(|it| it.span))
    }
}

/// Without `.`, and without the `..` that undo a name, so that a file has one name in messages.
pub fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            _ => normal.push(part),
        }
    }
    normal
}
