//! The keys of `disease` that no change can alter.

use super::{Day, distributions::Distribution, durations::Duration, keys::Keys};

pub struct Disease {
    pub timing: Timing,
    pub dispersion: Option<f64>,
    pub drift: f64,
    infectiousness_by_day: Vec<f64>,
    /// If `infectiousness_by_day` counts from onset: how many days before it.
    pub profile_days_before_onset: Option<Day>,
    pub immunity_days: Option<Duration>,
    pub immunity_half_life_days: Option<f64>,
    pub reinfection_severity: f64,
    pub asymptomatic_infectiousness: f64,
    pub admission_delay: Duration,
    pub hospital_days: Option<Duration>,
    pub death_days: Option<Duration>,
}

/// What decides the infectious days and the onset.
pub enum Timing {
    Periods(Periods),
    ViralLoad(ViralLoad),
}

pub struct Periods {
    pub latent_days: Duration,
    /// With `symptomatic_days`, the sum of the two parts.
    pub infectious_days: Duration,
    pub asymptomatic_days: Option<Duration>,
    pub onset: Onset,
}

pub enum Onset {
    DailyHazard,
    Presymptomatic(Duration),
    Incubation(Duration),
    Between { presymptomatic_days: Duration, symptomatic_days: Duration },
}

pub struct ViralLoad {
    pub start_days: Distribution,
    pub start_level: f64,
    pub rise_delay_days: f64,
    pub rise_days: Distribution,
    pub longest_rise_days: f64,
    pub peak_level: Distribution,
    pub fall_days: Distribution,
    pub onset_days: Distribution,
    pub infectious_above: f64,
}

impl Disease {
    pub fn read(mut keys: Keys, mut hospital: Keys) -> Disease {
        let mut asymptomatic = keys.table("asymptomatic");
        let is_from_onset = keys.choice("infectiousness_from", &["infectious", "onset"]) == "onset";
        Disease {
            timing: match keys.optional("viral_load", ViralLoad::read) {
                Some(load) => Timing::ViralLoad(load),
                None => Timing::Periods(Periods::read(&mut keys, &mut asymptomatic)),
            },
            dispersion: keys.number("dispersion"),
            drift: keys.or("drift", 0.0),
            infectiousness_by_day: keys.numbers("infectiousness_by_day").unwrap_or(vec![1.0]),
            profile_days_before_onset: is_from_onset
                .then(|| keys.days("infectiousness_days_before").unwrap_or(0)),
            immunity_days: keys.duration("immunity_days"),
            immunity_half_life_days: keys.number("immunity_half_life_days"),
            reinfection_severity: keys.or("reinfection_severity", 1.0),
            asymptomatic_infectiousness: asymptomatic.or("infectiousness", 1.0),
            admission_delay: hospital.duration_or("delay_days", 0.0),
            hospital_days: hospital.duration("days").map(Duration::at_least_one),
            death_days: keys.duration("death_days"),
        }
    }

    /// The first number is for day 0 and any before, and the last holds from then on.
    pub fn infectiousness_on(&self, day: Day) -> f64 {
        self.infectiousness_by_day[(day.max(0) as usize).min(self.infectiousness_by_day.len() - 1)]
    }
}

impl Periods {
    fn read(keys: &mut Keys, asymptomatic: &mut Keys) -> Periods {
        let onset = if let Some(days) = keys.duration("symptomatic_days") {
            let presymptomatic_days = keys.duration_or("presymptomatic_days", 0.0);
            Onset::Between { presymptomatic_days, symptomatic_days: days.at_least_one() }
        } else if let Some(days) = keys.duration("presymptomatic_days") {
            Onset::Presymptomatic(days)
        } else {
            keys.duration("incubation_days").map_or(Onset::DailyHazard, Onset::Incubation)
        };
        Periods {
            latent_days: keys.duration("latent_days").expect("`latent_days`"),
            infectious_days: match &onset {
                Onset::Between { presymptomatic_days, symptomatic_days } => {
                    presymptomatic_days.plus(symptomatic_days)
                }
                _ => keys.duration("infectious_days").expect("`infectious_days`").at_least_one(),
            },
            asymptomatic_days: asymptomatic.duration("infectious_days").map(Duration::at_least_one),
            onset,
        }
    }
}

impl ViralLoad {
    fn read(keys: &mut Keys) -> ViralLoad {
        ViralLoad {
            start_days: keys.distribution("start_days").expect("`start_days`"),
            start_level: keys.or("start_level", 3.0),
            rise_delay_days: keys.or("rise_delay_days", 0.0),
            rise_days: keys.distribution("rise_days").expect("`rise_days`"),
            longest_rise_days: keys.or("longest_rise_days", f64::INFINITY),
            peak_level: keys.distribution("peak_level").expect("`peak_level`"),
            fall_days: keys.distribution("fall_days").expect("`fall_days`"),
            onset_days: keys.distribution("onset_days").unwrap_or(Distribution::Fixed(0.0)),
            infectious_above: keys.or("infectious_above", 6.0),
        }
    }
}
