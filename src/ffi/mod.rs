//! The C ABI: a thin layer over the Rust API. `make header` turns it into include/hdcarp.h, comments included.
//!
//! Handles arrive as references and boxes, whose rules the header passes on to callers. Raw pointers are read
//! only through `boundary`.
#![allow(unsafe_code)]
#![allow(non_camel_case_types, reason = "the names are those of the header")]

/// The block if the cargo feature is on. If it is off, the function stays exported, and says so.
macro_rules! with_feature {
    ($feature:literal, [$($argument:ident),*], $body:block) => {{
        #[cfg(feature = $feature)]
        $body
        #[cfg(not(feature = $feature))]
        {
            let _ = ($(&$argument,)*);
            Err(crate::Error::unsupported(concat!("this build of hdcarp lacks the `", $feature, "` feature")))
        }
    }};
}

// In the order of the header.
mod boundary;
mod setting;

mod library;

mod builder;

mod fields;

mod rules;

mod instance;

mod instance_rules;

mod import;

mod solve;

mod plan;

mod plan_rules;

mod export;

mod replan;

mod task_lists;

mod generator;

mod weights;

mod training;
