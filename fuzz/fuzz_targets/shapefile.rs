//! A shapefile's parts, its coordinate system included.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    hdcarp_fuzz::read_zipped(input, &["a.shp", "a.dbf", "a.prj", "a.cpg", "a.shx"]);
});
