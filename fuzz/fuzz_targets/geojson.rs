//! GeoJSON, and sequences of it.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    hdcarp_fuzz::read_if_it_has(input, "\"coordinates\"");
});
