//! The arrays of a NumPy archive.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    hdcarp_fuzz::read_zipped(input, &["req.npy", "nonreq.npy", "M.npy", "C.npy"]);
});
