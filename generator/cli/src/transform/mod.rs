//! Equivalent grammars in other forms.
