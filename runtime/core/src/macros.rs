//! The macro that includes a module, and those that generated modules use.

/// Includes the module that `anoa::build()` generated from `src/NAME.y` and `src/NAME.l`.
///
/// ```text
/// include_parser!(calc);                  // src/calc.y and src/calc.l
/// include_parser!(pub calc);              // the same, as a public module
/// include_parser!(calc, "lang/calc");     // src/lang/calc.y and src/lang/calc.l
/// ```
#[macro_export]
macro_rules! include_parser {
    ($(#[$attribute:meta])* $visibility:vis $name:ident) => {
        $crate::include_parser!($(#[$attribute])* $visibility $name, stringify!($name));
    };
    ($(#[$attribute:meta])* $visibility:vis $name:ident, $path:expr) => {
        $(#[$attribute])*
        $visibility mod $name {
            // rust-analyzer takes an `env!` with a message for an error, except in documentation.
            #[doc = env!("OUT_DIR", "include_parser! needs a build.rs that calls anoa::build()")]
            const _: () = ();
            include!(concat!(env!("OUT_DIR"), "/anoa/", $path, ".rs"));
        }
    };
}

/// The first item of every generated module: what it needs of the runtime.
#[doc(hidden)]
#[macro_export]
macro_rules! require {
    (format 1) => {};
    (revision 2) => {
        // Cargo replays the warnings of a crate that is fresh. This makes it compile the crate again
        // for `anoa cargo`, which moves them to the specs.
        const _: $crate::v1::Option<&str> = option_env!("ANOA_CARGO");
    };
    (revision 3) => {
        $crate::require!(revision 2);
    };
    (runtime $what:literal) => {
        compile_error!(concat!($what, " is not in anoa-core; depend on anoa-runtime itself"));
    };
    (feature std) => {
        $crate::__require_std!();
    };
    ($($newer:tt)*) => {
        compile_error!("this module needs a newer anoa-runtime; update that dependency");
    };
}

/// Holds the items that only the generator has written. No lint has anything to say to the user
/// there, and since the list is here, a checked-in module gets that of its runtime.
///
/// A crate that forbids a lint cannot allow it, so only those are named that would fire.
#[doc(hidden)]
#[macro_export]
macro_rules! generated {
    ($($item:item)*) => {$(
        #[allow(
            unused,
            nonstandard_style,
            private_bounds,
            private_interfaces,
            unreachable_pub,
            missing_debug_implementations,
            single_use_lifetimes,
            unit_bindings,
            unused_lifetimes,
            unused_qualifications,
            unused_results,
            variant_size_differences,
            clippy::all,
            clippy::nursery,
            clippy::pedantic
        )]
        $item
    )*};
}

#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_std {
    () => {};
}

#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_std {
    () => {
        compile_error!("a scanner that reads streams or echoes needs anoa-runtime's `std` feature");
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __yyerror {
    () => {
        $crate::__yyerror!("syntax error")
    };
    ($format:literal $(, $($arguments:tt)*)?) => {
        $crate::__yyerror!($crate::v1::format!($format $(, $($arguments)*)?))
    };
    ($error:expr $(,)?) => {
        return $crate::v1::Err($crate::v1::Signal::report($error))
    };
    ($span:expr, $format:literal $(, $($arguments:tt)*)?) => {
        $crate::__yyerror!($span, $crate::v1::format!($format $(, $($arguments)*)?))
    };
    ($span:expr, $error:expr $(,)?) => {
        return $crate::v1::Err($crate::v1::Signal::report_at($span, $error))
    };
}

/// Each action that reports has its own `yyreport!`, which hands this its `Reports`.
#[doc(hidden)]
#[macro_export]
macro_rules! __yyreport {
    ($reports:ident;) => {
        $crate::__yyreport!($reports; "syntax error")
    };
    ($reports:ident; $format:literal $(, $($arguments:tt)*)?) => {
        $crate::__yyreport!($reports; $crate::v1::format!($format $(, $($arguments)*)?))
    };
    ($reports:ident; $error:expr $(,)?) => {
        $reports.add($crate::v1::None, $error)
    };
    ($reports:ident; $span:expr, $format:literal $(, $($arguments:tt)*)?) => {
        $crate::__yyreport!($reports; $span, $crate::v1::format!($format $(, $($arguments)*)?))
    };
    ($reports:ident; $span:expr, $error:expr $(,)?) => {
        $reports.add($crate::v1::Some($crate::Span::from($span)), $error)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __yyabort {
    () => {
        return $crate::v1::Err($crate::v1::Signal::Stop)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __yyaccept {
    () => {
        $crate::__yyaccept!(())
    };
    ($value:expr $(,)?) => {
        return $crate::v1::Err($crate::v1::Signal::Accept($value))
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __yyreject {
    () => {
        return $crate::v1::Err($crate::v1::Signal::Reject)
    };
}
