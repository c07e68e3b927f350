//! Times one run of a scenario as the peers are timed: set-up, run and results in a fresh process,
//! without the start of the process itself. Arguments: SCENARIO SEED. Prints seconds.

use std::time::Instant;

fn main() -> Result<(), ringfence::Error> {
    let [_, path, seed] = &std::env::args().collect::<Vec<_>>()[..] else { return Ok(()) };
    let start = Instant::now();
    let mut options = ringfence::Options::default();
    (options.threads, options.daily) = (Some(1), false);
    let mut scenario = ringfence::Scenario::from_file(path)?;
    let results = ringfence::run(scenario.set("runs", "1")?.set("seed", seed)?, &options)?;
    std::hint::black_box(results.to_json());
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}
