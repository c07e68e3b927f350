//! Memory follows the outbreak. This counts allocated bytes, so it has a process to itself.

use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// Large from the start: until then, memory rightly grows with the outbreak.
const ENDEMIC: &str = "
days = 50
runs = 1
population = { size = 1_000_000, initial_infectious = 80_000, imports.per_day = 1000 }
disease = { r0 = 1, latent_days = 3, infectious_days = 6, symptomatic = 0.5 }
contacts.town = { kind = 'random', per_day = 5 }
policies.trace = { self_report = {}, tracing.window_days = 3 }";

fn peak_bytes(settings: &[(&str, &str)]) -> f64 {
    let mut scenario = ringfence::Scenario::from_text(ENDEMIC).unwrap();
    for (key, value) in settings {
        scenario.set(key, value).unwrap();
    }
    let mut options = ringfence::Options::default();
    options.threads = Some(1);
    ALLOCATOR.reset_peak_usage();
    ringfence::run(&scenario, &options).unwrap();
    ALLOCATOR.peak_usage() as f64
}

#[test]
fn memory_is_about_flat_in_days_runs_and_uninfected_people() {
    let contained = |size| {
        let population =
            format!("{{ size = {size}, initial_infectious = 100, initial_immune = '10%' }}");
        peak_bytes(&[
            ("population", &population),
            ("disease.immunity_days", "400"),
            ("policies.trace.screening.per_day", "2%"),
            ("contacts.home", "{ kind = 'households', country = 'usa' }"),
            // Both policies live the first 29 days once, so the run is copied.
            ("policies.trace.changes.later", "{ day = 30, set.lockdown.level = 0.1 }"),
            (
                "policies.copy",
                "{ self_report = {}, tracing.window_days = 3, screening.per_day = '2%' }",
            ),
        ])
    };
    assert!(contained("67_000_000") < 2.0 * contained("100_000"));
    // Arrays over everyone bypass the allocator, but the system sees them. One would take 536 MB.
    if let Ok(status) = std::fs::read_to_string("/proc/self/status") {
        let peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
        assert!(peak.parse::<u32>().unwrap() < 100_000, "{peak} kB");
    }
    let base = peak_bytes(&[]);
    assert!(peak_bytes(&[("days", "200")]) < 1.25 * base);
    assert!(peak_bytes(&[("runs", "20")]) < 1.25 * base);
}
