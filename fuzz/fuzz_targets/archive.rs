//! Zip, gzip and bzip2.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if matches!(input, [b'P', b'K', ..] | [0x1F, 0x8B, ..] | [b'B', b'Z', ..]) {
        hdcarp_fuzz::read(input);
    }
});
