//! Instance and plan files.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    hdcarp_fuzz::read_if_it_has(input, "\"arcs\"");
    if let Ok(plan) = hdcarp::Plan::from_bytes(input) {
        assert_eq!(hdcarp::Plan::from_bytes(plan.to_json().as_bytes()), Ok(plan));
    }
});
