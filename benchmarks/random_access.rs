//! This machine's floor under an attempted infection: one read of a random person's state.
//! Prints nanoseconds for each number of people given, with a byte each and reads that may overlap.

use std::hint::black_box;
use std::time::Instant;

const READS: u64 = 100_000_000;

fn nanoseconds_per_read(people: u64) -> f64 {
    let states: Vec<u8> = (0..people).map(|person| person as u8).collect();
    let (start, mut draw, mut sum) = (Instant::now(), 1u64, 0u8);
    for _ in 0..READS {
        draw = draw.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        sum = sum.wrapping_add(states[(((draw >> 32) * people) >> 32) as usize]);
    }
    black_box(sum);
    start.elapsed().as_secs_f64() * 1e9 / READS as f64
}

fn main() {
    for people in std::env::args().filter_map(|argument| argument.parse().ok()) {
        println!("{}", nanoseconds_per_read(people));
    }
}
