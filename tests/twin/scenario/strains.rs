//! The keys of `strains`. The disease itself is the first.

use super::{Day, dates, disease::Disease, keys::Keys};
use toml::Table;

/// Its place among the scenario's strains.
pub const FIRST: usize = 0;

pub struct Strain {
    pub name: String,
    /// 0 for the first, whose cases are those of `population`.
    pub day: Day,
    pub first_cases: usize,
    pub share_of_imports: f64,
    pub infectiousness: f64,
    pub escape: f64,
    pub vaccine_escape: f64,
    pub symptoms: f64,
    pub severity: f64,
    /// With this strain's periods.
    pub disease: Disease,
}

/// A strain that gives any key of a set replaces all of the disease's.
const PERIODS: [&[&str]; 3] = [
    &["latent_days"],
    &["infectious_days", "symptomatic_days"],
    &["presymptomatic_days", "incubation_days"],
];

impl Strain {
    /// The first, and then the others in written order.
    pub fn read_all(top: &mut Keys, mut disease: Keys, hospital: Keys, size: usize) -> Vec<Strain> {
        let start_date = top.text("start_date").map(|date| dates::monday(&date));
        let first = Keys::new("first", Table::new())
            .with("day", 0)
            .with("first_cases", 0)
            .with("escape", disease.or("escape", 0.0));
        let (disease, hospital) = (disease.rest(), hospital.rest());
        let read = |mut keys: Keys| {
            let dated = |date: String| dates::number(&date) - start_date.expect("`start_date`") + 1;
            Strain {
                name: keys.name.clone(),
                day: keys.days("day").or(keys.text("date").map(dated)).unwrap_or(1),
                first_cases: keys.amount("first_cases", size).expect("`first_cases`"),
                share_of_imports: keys.or("share_of_imports", 0.0),
                infectiousness: keys.or("infectiousness", 1.0),
                escape: keys.or("escape", 0.0),
                vaccine_escape: keys.or("vaccine_escape", 0.0),
                symptoms: keys.or("symptoms", 1.0),
                severity: keys.or("severity", 1.0),
                disease: Disease::read(
                    Keys::new("disease", with_periods(disease.clone(), &mut keys)),
                    Keys::new("hospital", hospital.clone()),
                ),
            }
        };
        std::iter::once(first).chain(top.named("strains")).map(read).collect()
    }
}

fn with_periods(mut disease: Table, strain: &mut Keys) -> Table {
    for keys in PERIODS {
        let own: Table =
            keys.iter().filter_map(|&key| Some((key.into(), strain.take(key)?))).collect();
        if !own.is_empty() {
            disease.retain(|key, _| !keys.contains(&key));
            disease.extend(own);
        }
    }
    disease
}
