//! The course of one infection, drawn from its key alone: the same illness whenever it strikes.

use super::infectiousness::Infectiousness;
use super::timing::{Timing, Trait};
use crate::contacts::Contagiousness;
use crate::random::{DayTable, Duration, Key};
use crate::scenario::{Day, Disease, Group, GroupSet, Settings};

pub struct Illnesses {
    first: Strain,
    others: Vec<Strain>,
    asymptomatic_infectiousness: f64,
    pub infectiousness: Infectiousness,
    death: Option<DayTable>,
    /// For each treatment, its name and its chances against symptoms and against severity.
    easing: Vec<(String, f64, f64)>,
    /// The delay to admission, and the stay.
    hospital: Option<(DayTable, DayTable)>,
    immunity: Option<DayTable>,
    /// The days after whole immunity for which someone keeps half of it, and so counts as immune.
    pub half_immune_days: Day,
    reinfection_severity: f64,
    /// For each group.
    risks: Vec<Risks>,
    /// At least 1. Layers draw infections as if everyone had it, and some are then turned away.
    pub greatest_susceptibility: f64,
}

/// Each number is a multiplier.
struct Strain {
    timing: Timing,
    infectiousness: f64,
    symptoms: f64,
    severity: f64,
}

#[derive(Clone, Copy)]
struct Risks {
    susceptibility: f64,
    infectiousness: f64,
    symptomatic: f64,
    hospitalised: f64,
    fatality: f64,
}

/// Days are counted from the day of infection.
#[derive(Debug, Clone, Copy)]
pub struct Illness {
    pub latent_days: Day,
    pub last_infectious: Day,
    pub onset: Option<Day>,
    /// What multiplies a contact's chance of infecting the most susceptible.
    pub infectiousness: f32,
    pub ending: Ending,
    /// The first and last day in hospital.
    pub stay: Option<(Day, Day)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    ImmuneForLife,
    /// Counted as immune, which they are at least by half.
    ImmuneFor(Day),
    /// At the end of this day.
    Death(Day),
}

impl Illness {
    #[inline(always)]
    pub fn death(&self) -> Option<Day> {
        if let Ending::Death(day) = self.ending { Some(day) } else { None }
    }
}

/// All that decides an illness, besides the person's group.
#[derive(Clone, Copy)]
pub struct Fate {
    pub key: Key,
    /// Multiplies the chances of admission and death.
    pub severity: f64,
    /// A bit for each treatment that may make it milder.
    pub eased_by: u16,
    /// 0 for that of `[disease]`, and then the others in order.
    pub strain: u8,
    /// Whether they have had the disease before, if that matters.
    pub is_again: bool,
}

impl Fate {
    pub fn untreated(key: Key) -> Self {
        Self { key, severity: 1.0, eased_by: 0, strain: 0, is_again: false }
    }
}

impl Illnesses {
    pub fn new(Settings { disease, groups, treatments, strains, .. }: &Settings) -> Self {
        let like_the_first = |disease: &Disease| Strain {
            timing: Timing::new(disease),
            infectiousness: 1.0,
            symptoms: 1.0,
            severity: 1.0,
        };
        let others = strains.iter().map(|strain| Strain {
            infectiousness: strain.infectiousness,
            symptoms: strain.symptoms,
            severity: strain.severity,
            ..like_the_first(&strain.disease(disease))
        });
        let fades_at_once = disease.immunity_half_life_days.map(|_| &Duration::Fixed(0.0));
        let usual = Risks {
            susceptibility: 1.0,
            infectiousness: 1.0,
            symptomatic: disease.symptomatic.get(),
            hospitalised: disease.hospital.as_ref().map_or(0.0, |hospital| hospital.share.get()),
            fatality: disease.fatality.get(),
        };
        let own = |group: &Group| Risks {
            susceptibility: group.susceptibility,
            infectiousness: group.infectiousness,
            symptomatic: group.symptomatic.map_or(usual.symptomatic, |chance| chance.get()),
            hospitalised: group.hospitalised.map_or(usual.hospitalised, |chance| chance.get()),
            fatality: group.fatality.map_or(usual.fatality, |chance| chance.get()),
        };
        Self {
            first: like_the_first(disease),
            others: others.collect(),
            asymptomatic_infectiousness: disease.asymptomatic.infectiousness,
            infectiousness: Infectiousness::new(disease),
            death: disease.death_days.as_ref().map(DayTable::new),
            easing: treatments
                .iter()
                .map(|one| {
                    (one.name.clone(), one.against_symptoms.get(), one.against_severity.get())
                })
                .collect(),
            hospital: disease.hospital.as_ref().map(|hospital| {
                (DayTable::new(&hospital.delay_days), DayTable::at_least(1, &hospital.days))
            }),
            risks: if groups.is_empty() { vec![usual] } else { groups.iter().map(own).collect() },
            greatest_susceptibility: groups
                .iter()
                .map(|group| group.susceptibility)
                .fold(1.0, f64::max),
            immunity: disease.immunity_days.as_ref().or(fades_at_once).map(DayTable::new),
            reinfection_severity: disease.reinfection_severity.unwrap_or(1.0),
            half_immune_days: disease.immunity_half_life_days.map_or(0, |days| days as Day),
        }
    }

    #[inline(always)]
    fn strain(&self, strain: u8) -> &Strain {
        if strain == 0 { &self.first } else { &self.others[usize::from(strain) - 1] }
    }

    pub fn timing(&self, strain: u8) -> &Timing {
        &self.strain(strain).timing
    }

    /// The most by which the lack of symptoms, and the day of illness, multiply transmission.
    pub fn greatest_factors(&self) -> [f64; 2] {
        let kinds = self.risks.iter().flat_map(|risks| {
            [
                (risks.symptomatic > 0.0, 1.0),
                (risks.symptomatic < 1.0, self.asymptomatic_infectiousness),
            ]
        });
        [
            kinds
                .filter(|(occurs, _)| *occurs)
                .fold(0.0, |greatest, (_, factor)| factor.max(greatest)),
            self.infectiousness.peak(),
        ]
    }

    pub fn susceptibility(&self, group: usize) -> f64 {
        self.risks[group].susceptibility
    }

    /// The greatest among these groups.
    pub fn susceptibility_among(&self, groups: GroupSet) -> f64 {
        let among = (0..self.risks.len()).filter(|&group| groups.contains(group));
        among.map(|group| self.susceptibility(group)).fold(0.0, f64::max)
    }

    #[inline(always)]
    fn factor(&self, has_symptoms: bool) -> f64 {
        if has_symptoms { 1.0 } else { self.asymptomatic_infectiousness }
    }

    pub fn can_kill(&self) -> bool {
        self.risks.iter().any(|risks| risks.fatality > 0.0)
    }

    pub fn are_equally_susceptible(&self) -> bool {
        self.risks.iter().all(|risks| risks.susceptibility == self.greatest_susceptibility)
    }

    pub fn immunity(&self) -> Option<&DayTable> {
        self.immunity.as_ref()
    }

    #[inline(always)]
    pub fn draw(
        &self,
        Fate { key, severity, eased_by, strain, is_again }: Fate,
        group: usize,
    ) -> Illness {
        let (risks, strain) = (&self.risks[group], self.strain(strain));
        let (timing, again) =
            (&strain.timing, if is_again { self.reinfection_severity } else { 1.0 });
        let symptomatic = (risks.symptomatic * strain.symptoms).min(1.0);
        let (loses_symptoms, is_spared) =
            if eased_by == 0 { (false, false) } else { self.ease(key, eased_by) };
        let has_symptoms =
            symptomatic > 0.0 && Trait::Symptoms.of(key).happens(symptomatic) && !loses_symptoms;
        let days @ (first, last) = timing.infectious_days(key, has_symptoms);
        // One draw for both, so that the gravest cases are the ones admitted.
        let is_grave = |risk: f64| {
            let unvaccinated = || ((risk * strain.severity).min(1.0) * again).min(1.0);
            risk > 0.0 && Trait::Gravity.of(key).happens(unvaccinated() * severity) && !is_spared
        };
        let stay = self.hospital.as_ref().filter(|_| is_grave(risks.hospitalised)).map(
            |(delay, length)| {
                let admitted = first + delay.draw(Trait::Stay.of(key).with(0));
                (admitted, admitted - 1 + length.draw(Trait::Stay.of(key).with(1)))
            },
        );
        let mut illness = Illness {
            latent_days: first - 1,
            last_infectious: last,
            onset: has_symptoms.then(|| timing.onset(key, days, symptomatic)),
            infectiousness: (self.factor(has_symptoms)
                * self.infectiousness.draw(|| Trait::Shedding.of(key))
                * self.greatest_susceptibility
                * risks.infectiousness
                * strain.infectiousness) as f32,
            ending: if is_grave(risks.fatality) { Ending::Death(last) } else { self.recovery(key) },
            stay,
        };
        if let (Ending::Death(_), Some(delay)) = (illness.ending, &self.death) {
            let admitted = stay.map_or(0, |(admitted, _)| admitted);
            let day = (first + delay.draw(Trait::Death.of(key))).max(last).max(admitted);
            illness.ending = Ending::Death(day);
            illness.stay = stay.map(|(admitted, discharged)| (admitted, discharged.min(day)));
        }
        illness
    }

    #[inline(always)]
    pub fn recovery(&self, key: Key) -> Ending {
        let for_days = |days: &DayTable| {
            Ending::ImmuneFor(days.draw(Trait::Immunity.of(key)) + self.half_immune_days)
        };
        self.immunity.as_ref().map_or(Ending::ImmuneForLife, for_days)
    }

    /// Whether these treatments take away its symptoms, and its admission and death.
    #[cold]
    fn ease(&self, key: Key, treatments: u16) -> (bool, bool) {
        let given = || {
            (0..)
                .zip(&self.easing)
                .filter(|(index, _)| treatments >> index & 1 == 1)
                .map(|(_, one)| one)
        };
        // By name, since a fit leaves out the treatments that only its futures use.
        (
            given()
                .any(|(name, chance, _)| Trait::LosesSymptoms.of(key).named(name).happens(*chance)),
            given().any(|(name, _, chance)| Trait::IsSpared.of(key).named(name).happens(*chance)),
        )
    }

    /// One that ends after this many days, before it is infectious.
    pub fn aborted(&self, key: Key, days: Day) -> Illness {
        Illness {
            latent_days: days,
            last_infectious: days,
            onset: None,
            infectiousness: 0.0,
            ending: self.recovery(key),
            stay: None,
        }
    }
}

impl Contagiousness for Illnesses {
    fn infections(&self, has_symptoms: bool, to: usize, chance: f64) -> f64 {
        let chance = chance * self.factor(has_symptoms) * self.susceptibility(to);
        chance * self.infectiousness.effective_days(&self.first.timing, has_symptoms, chance)
    }

    fn infectiousness(&self, group: usize) -> f64 {
        self.risks[group].infectiousness
    }

    fn symptomatic(&self, group: usize) -> f64 {
        self.risks[group].symptomatic
    }
}
