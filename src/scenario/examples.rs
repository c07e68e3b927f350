//! The commented scenarios that ship inside the binary.

pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
}

impl Example {
    pub fn title(&self) -> &'static str {
        self.text
            .lines()
            .find_map(|line| line.strip_prefix("title = "))
            .unwrap_or_default()
            .trim_matches('"')
    }
}

macro_rules! examples {
    ($($name:literal,)*) => {
        &[$(Example { name: $name, text: include_str!(concat!("../../examples/", $name, ".toml")) },)*]
    };
}

/// The first is the default.
pub const EXAMPLES: &[Example] = examples![
    "town",
    "school",
    "care-home",
    "care-home-outbreak",
    "flu-1978",
    "hagelloch",
    "tristan-da-cunha",
    "city",
    "district",
    "variant",
    "ring-vaccination",
    "antivirals",
    "measles-exclusion",
    "viral-load",
    "monitoring",
    "track-and-test",
    "track-and-test-town",
    "on-off-lockdowns",
    "small-world",
    "quarantine-degree",
    "quarantine-degree-grid",
    "households",
    "bulletin-board",
    "screening-network",
    "seir-tti",
    "fixed-times",
    "branching",
    "cheapest-hold",
    "uncertain",
    "country",
];
