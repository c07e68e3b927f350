//! Fay et al.'s closed forms for the screening that keeps an outbreak from growing.

/// Table I: each disease's R0 and infectious days.
pub const DISEASES: [(&str, f64, f64); 7] = [
    ("covid-19", 4.5, 14.0),
    ("influenza", 1.4, 7.0),
    ("measles", 12.0, 14.0),
    ("mumps", 4.28, 12.0),
    ("polio", 5.0, 7.0),
    ("sars", 1.08, 14.0),
    ("smallpox", 5.0, 21.0),
];

const HELD_BY_VACCINES: [&str; 4] = ["measles", "mumps", "polio", "smallpox"];
/// Testing everyone more often than every other day leaves no room for a late or missed test.
const MOST_PRACTICAL: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub struct Setting {
    /// If nobody were immune.
    pub r0: f64,
    pub immune: f64,
    pub infectious_days: f64,
    /// The share of a found case's contacts who are traced.
    pub traced: f64,
    pub sensitivity: f64,
}

/// For one person and one day. A measure without a price is left as it is.
#[derive(Debug, Clone, Copy)]
pub struct Prices {
    pub test: f64,
    /// Of being able to trace every contact, and the most that can be traced.
    pub tracing: Option<(f64, f64)>,
    /// Of preventing every contact, and the most that can be prevented.
    pub distancing: Option<(f64, f64)>,
}

#[derive(Debug, Clone, Copy)]
pub struct Mix {
    pub testing: f64,
    pub traced: f64,
    pub distancing: f64,
    pub cost: f64,
}

impl Setting {
    /// The people whom a case infects with no testing.
    pub fn untested_r(&self) -> f64 {
        self.r0 * (1.0 - self.immune)
    }

    /// Eq. 7, with a missed infection counting as no test.
    pub fn effective_r(&self, testing: f64) -> f64 {
        let found = testing * self.sensitivity;
        self.untested_r() * (1.0 - self.traced * found)
            / (1.0 + found * (self.infectious_days - 1.0))
    }

    /// Eq. 9. `None` if testing everyone daily is not enough.
    pub fn min_testing(&self) -> Option<f64> {
        let r = self.untested_r();
        if r <= 1.0 {
            return Some(0.0);
        }
        let share = (r - 1.0) / (self.traced * r + self.infectious_days - 1.0) / self.sensitivity;
        (share <= 1.0 + 1e-12).then_some(share.min(1.0))
    }

    /// The R0 that makes cases grow by this factor a day under the present testing and immunity (Eq. 5).
    pub fn r0_from_growth(&self, daily_factor: f64, testing: f64) -> f64 {
        let found = testing * self.sensitivity;
        (daily_factor - (1.0 - found) * (1.0 - 1.0 / self.infectious_days)) * self.infectious_days
            / (1.0 - self.traced * found)
            / (1.0 - self.immune)
    }

    /// The least distancing with which testing everyone daily is enough.
    pub fn distancing_for_daily_tests(&self) -> f64 {
        (1.0 - 1.0 / self.effective_r(1.0)).max(0.0)
    }

    /// `None` if nothing within the limits holds the outbreak.
    pub fn cheapest_mix(&self, prices: &Prices) -> Option<Mix> {
        const STEPS: i32 = 60;
        let mix = |traced: f64, distancing: f64| {
            let testing =
                Self { r0: self.r0 * (1.0 - distancing), traced, ..*self }.min_testing()?;
            let cost = prices.test * testing
                + prices.tracing.map_or(0.0, |(price, _)| price * traced)
                + prices.distancing.map_or(0.0, |(price, _)| price * distancing);
            Some(Mix { testing, traced, distancing, cost })
        };
        let tracing = prices.tracing.map_or((self.traced, self.traced), |(_, most)| (0.0, most));
        // Beyond an R of 1, more distancing buys nothing.
        let distancing = (
            0.0,
            prices
                .distancing
                .map_or(0.0, |(_, most)| most.min(1.0 - 1.0 / self.untested_r()).max(0.0)),
        );
        // The cost is not convex, so a grid finds the basin, and finer grids its bottom.
        let mut best: Option<Mix> = None;
        for zoom in [1.0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5] {
            let spread = |(low, high): (f64, f64), centre: Option<f64>| {
                (-STEPS..=STEPS).map(move |step| {
                    (centre.unwrap_or(low.midpoint(high))
                        + (high - low) * zoom * 0.51 * f64::from(step) / f64::from(STEPS))
                    .clamp(low, high)
                })
            };
            let centre = best;
            let grid = spread(tracing, centre.map(|mix| mix.traced)).flat_map(|traced| {
                spread(distancing, centre.map(|mix| mix.distancing))
                    .filter_map(move |distancing| mix(traced, distancing))
            });
            best = Some(grid.min_by(|a, b| a.cost.total_cmp(&b.cost))?);
        }
        best
    }
}

/// A question, at its worst case.
pub struct Plan {
    pub setting: Setting,
    /// The other end of every range, if any was given.
    pub best_case: Option<Setting>,
    /// The share tested daily now.
    pub testing: f64,
    pub people: Option<u32>,
    pub prices: Option<Prices>,
    pub is_from_growth: bool,
    pub has_precautions: bool,
    /// One of `DISEASES`.
    pub disease: Option<&'static str>,
    /// Values that seem to be in the wrong unit.
    pub warnings: Vec<String>,
}

impl Plan {
    pub fn disease_held_by_vaccine(&self) -> Option<&'static str> {
        self.disease.filter(|name| HELD_BY_VACCINES.contains(name))
    }

    pub fn is_wrong_tool(&self) -> bool {
        let most = if self.disease_held_by_vaccine().is_some() { 0.0 } else { MOST_PRACTICAL };
        self.setting.min_testing().is_none_or(|share| share > most)
    }
}
