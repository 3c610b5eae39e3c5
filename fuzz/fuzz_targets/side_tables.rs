//! The tables that options name: of vehicles and of nodes.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let path = std::env::temp_dir().join(format!("hdcarp-fuzz-{}.csv", std::process::id()));
    std::fs::write(&path, input).expect("the temporary folder is writable");
    for option in ["fleet", "nodes"] {
        let mut import = hdcarp::Import::new().skip_unreachable(true);
        import.set(option, &path.to_string_lossy()).expect("the option is valid");
        hdcarp_fuzz::read_with(&import, b"from,to,time,two_way\nyard,mill,1,yes\nmill,7,2,yes\n");
    }
    std::fs::remove_file(path).expect("the file was just written");
});
