#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| ringfence::fuzzing::scenario(input));
