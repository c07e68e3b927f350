//! How many people of each age have each role. People are numbered by role and then age, so
//! nothing need be kept for each.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::scenario::{Person, Structure};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Pupil,
    Teacher,
    CareWorker,
    OtherWorker,
    CareResident,
    AtHome,
}

impl Role {
    pub const ALL: [Self; 6] = [
        Self::Pupil,
        Self::Teacher,
        Self::CareWorker,
        Self::OtherWorker,
        Self::CareResident,
        Self::AtHome,
    ];

    /// As a group's `values` name them.
    pub fn name(self) -> &'static str {
        ["pupils", "teachers", "care-staff", "other-workers", "care-residents", "at-home"]
            [self as usize]
    }
}

/// A rank is all who have one role and one age.
#[derive(Debug)]
pub struct Ranks {
    pub ages: usize,
    /// Each rank's first person, and then the population.
    starts: Vec<u32>,
}

/// Whole numbers in these proportions that add up to `total`, each within one of its due.
pub fn apportion(weights: &[f64], total: u32) -> Vec<u32> {
    let (sum, mut so_far, mut given) = (weights.iter().sum::<f64>(), 0.0, 0);
    let next = |weight: &f64| {
        so_far += weight;
        let reached = (so_far / sum * f64::from(total)).round() as u32;
        reached - std::mem::replace(&mut given, reached)
    };
    weights.iter().map(next).collect()
}

/// Takes `wanted` of the people of these ages, in proportion to their numbers. There must be enough.
fn take(left: &mut [u32], ages: Range<usize>, wanted: impl FnOnce(u32) -> u32) -> Vec<u32> {
    let pool =
        Vec::from_iter((0..left.len()).map(|age| if ages.contains(&age) { left[age] } else { 0 }));
    let (all, mut so_far, mut given) = (pool.iter().sum::<u32>(), 0, 0);
    let wanted = u64::from(wanted(all));
    let mut next = |(left, count): (&mut u32, u32)| {
        so_far += u64::from(count);
        let reached = ((so_far * wanted + u64::from(all / 2)) / u64::from(all.max(1))) as u32;
        let taken = reached - std::mem::replace(&mut given, reached);
        *left -= taken;
        taken
    };
    left.iter_mut().zip(pool).map(&mut next).collect()
}

impl Ranks {
    pub fn new(spec: &Structure, size: u32) -> Result<Self> {
        let band_of = |age: u32| age / spec.band_years;
        let weights = (0..spec.ages.choices() * spec.band_years)
            .map(|age| spec.ages.chance_between(band_of(age), band_of(age) + 1));
        let mut left = apportion(&Vec::from_iter(weights), size);
        let ages = |from: u32, to: u32| from as usize..to as usize + 1;
        let share = |share: f64| move |all: u32| (share * f64::from(all)).round() as u32;
        let residents =
            take(&mut left, ages(spec.care_from, u8::MAX.into()), share(spec.in_care.get()));
        let pupils = take(&mut left, ages(spec.school_from, spec.school_to), |all| all);
        let mut workers =
            take(&mut left, ages(spec.work_from, spec.work_to), share(spec.employed.get()));
        let classes: u64 =
            pupils.iter().map(|count| u64::from(count.div_ceil(spec.class_size))).sum();
        let teachers = classes * u64::from(spec.teachers);
        let staff = (spec.care_staff * f64::from(residents.iter().sum::<u32>())).round() as u64;
        let employed: u32 = workers.iter().sum();
        if teachers + staff > employed.into() {
            return Err(Error::input(format!("{teachers} teachers and {staff} care staff are needed, but only {employed} people work"))
                .remedy("raise `employed` or the population, or lower `teachers` or `care_staff`"));
        }
        let any_age = 0..left.len();
        let [teachers, staff] =
            [teachers, staff].map(|count| take(&mut workers, any_age.clone(), |_| count as u32));
        let ages = left.len();
        let counts = [pupils, teachers, staff, workers, residents, left].concat();
        let ends = counts.iter().scan(0, |end, count| {
            *end += count;
            Some(*end)
        });
        Ok(Self { ages, starts: [0].into_iter().chain(ends).collect() })
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn role_and_age(&self, rank: usize) -> (Role, usize) {
        (Role::ALL[rank / self.ages], rank % self.ages)
    }

    pub fn people_of(&self, rank: usize) -> Range<Person> {
        self.starts[rank]..self.starts[rank + 1]
    }

    pub fn with(&self, role: Role, age: usize) -> Range<Person> {
        self.people_of(role as usize * self.ages + age)
    }

    pub fn all_with(&self, role: Role) -> Range<Person> {
        self.starts[role as usize * self.ages]..self.starts[(role as usize + 1) * self.ages]
    }

    #[inline]
    pub fn of(&self, person: Person) -> usize {
        self.starts.partition_point(|&start| start <= person) - 1
    }
}
