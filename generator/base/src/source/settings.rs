//! Notices a setting that a spec gives twice.

use super::{Diagnostic, Diagnostics, Span};

/// The last value of each setting, and where it was given.
#[derive(Default)]
pub struct SettingValues(Vec<(String, String, Span)>);

impl SettingValues {
    /// Warns if the setting had another value.
    pub fn set(
        &mut self,
        name: &str,
        value: impl ToString,
        span: Span,
        diagnostics: &mut Diagnostics,
    ) {
        let value = value.to_string();
        let earlier = self.0.extract_if(.., |(own, ..)| own == name).next();
        if let Some((.., first)) = earlier.filter(|(_, own, _)| *own != value) {
            diagnostics.push(two_values(name, span, first));
        }
        self.0.push((name.into(), value, span));
    }
}

pub fn two_values(name: &str, last: Span, first: Span) -> Diagnostic {
    let warning = Diagnostic::warning(last, format!("`{name}` is given two values"));
    warning.label("this one counts").also(first, "this one has no effect")
}
