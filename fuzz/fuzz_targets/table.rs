//! Tables of streets, with WKT or without.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if input.first().is_some_and(u8::is_ascii_alphabetic) {
        hdcarp_fuzz::read(input);
    }
});
