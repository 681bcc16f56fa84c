#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hither_fuzz::open_and_draw("model.csv", bytes));
