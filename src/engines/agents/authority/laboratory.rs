//! Tests: the day's capacity, and results on their way.

use super::rules::{Rules, TestRules};
use crate::engines::agents::calendar::{Calendar, Horizon};
use crate::engines::log::FoundBy;
use crate::random::{Coins, Key};
use crate::recycled::recycled;
use crate::scenario::{Day, Person, TestChoice};

/// A reason to confirm someone.
#[derive(Clone, Copy)]
pub struct Evidence {
    pub person: Person,
    pub found_by: FoundBy,
    /// The number of the infection found; 0 for a false positive.
    pub infection: u16,
}

/// A member of a positive pool.
#[derive(Clone, Copy)]
pub struct SecondTest {
    pub person: Person,
    pub test: TestChoice,
    pub pooled_on: Day,
}

recycled!(Evidence, SecondTest);

/// With a person and a day, these decide the test of one sample.
#[derive(Clone, Copy)]
pub struct SampleKeys {
    accuracy: Key,
    pub delay: Key,
}

impl SampleKeys {
    /// They come up for a positive.
    #[inline(always)]
    pub fn accuracy_on(&self, today: Day) -> Coins {
        Coins::new(self.accuracy.with(today))
    }
}

#[derive(Clone, Copy)]
pub struct TestKeys {
    first_sample: SampleKeys,
    pool: Key,
    second_sample: Key,
}

impl TestKeys {
    pub fn new(luck: Key) -> Self {
        let [accuracy, delay, pool, second_sample] = [
            luck.named("test accuracy"),
            luck.named("test delay"),
            luck.named("pooled tests"),
            luck.named("second tests"),
        ];
        Self { first_sample: SampleKeys { accuracy, delay }, pool, second_sample }
    }

    /// For someone who has had this many tests of other types today. Whatever its type, the day's
    /// first test meets the same luck, so that policies stay paired.
    #[inline]
    pub fn sample_after(&self, others: usize) -> SampleKeys {
        let SampleKeys { accuracy, delay } = self.first_sample;
        let [accuracy, delay] = [accuracy, delay]
            .map(|key| if others == 0 { key } else { key.named("later").with(others as i64) });
        SampleKeys { accuracy, delay }
    }

    /// `first` is its first member.
    pub fn pool(&self, first: Person, today: Day, test: &TestRules) -> Key {
        for_type(self.pool.with(first).with(today), test)
    }

    /// It must not share its luck with any other test of that person on that day.
    pub fn second_sample(&self, second: SecondTest, test: &TestRules) -> SampleKeys {
        let key = for_type(self.second_sample.with(second.pooled_on), test);
        SampleKeys { accuracy: key.with(0), delay: key.with(1) }
    }
}

/// By name, so that adding or reordering types leaves the others' luck alone.
fn for_type(key: Key, test: &TestRules) -> Key {
    test.name.as_ref().map_or(key, |name| key.named("type").named(name))
}

/// What is on its way from the tests of one time of day. It comes at that same time.
#[derive(Clone)]
pub struct Awaited {
    pub positives: Calendar<Evidence>,
    /// By the day of their pool's result.
    pub pools: Calendar<SecondTest>,
    /// Those for which no test was left, oldest first.
    pub second_tests: Vec<SecondTest>,
}

impl Awaited {
    fn new(horizon: Horizon) -> Self {
        Self {
            positives: Calendar::new(horizon),
            pools: Calendar::new(horizon),
            second_tests: Vec::new(),
        }
    }

    fn is_empty_after(&self, today: Day) -> bool {
        self.second_tests.is_empty()
            && self.positives.is_empty_after(today)
            && self.pools.is_empty_after(today)
    }
}

#[derive(Clone)]
pub struct Laboratory {
    pub keys: TestKeys,
    horizon: Horizon,
    evening: Awaited,
    /// From the first test that is taken in a morning.
    morning: Option<Box<Awaited>>,
    pub tests_today: u32,
    /// Of each type, once any has been used.
    used: Vec<Used>,
}

#[derive(Clone, Copy, Default)]
struct Used {
    today: u32,
    in_all: u64,
}

impl Laboratory {
    pub fn new(horizon: Horizon, luck: Key) -> Self {
        Self {
            keys: TestKeys::new(luck),
            horizon,
            evening: Awaited::new(horizon),
            morning: None,
            tests_today: 0,
            used: Vec::new(),
        }
    }

    #[inline]
    pub fn awaited(&mut self, is_morning: bool) -> &mut Awaited {
        if is_morning {
            self.morning.get_or_insert_with(|| Box::new(Awaited::new(self.horizon)))
        } else {
            &mut self.evening
        }
    }

    pub fn has_worked_mornings(&self) -> bool {
        self.morning.is_some()
    }

    pub fn is_at_rest(&self, today: Day) -> bool {
        self.evening.is_empty_after(today)
            && self.morning.as_ref().is_none_or(|morning| morning.is_empty_after(today))
    }

    pub fn begin_day(&mut self) {
        self.tests_today = 0;
        self.used.iter_mut().for_each(|used| used.today = 0);
    }

    /// The capacity of the policy's own test covers all types.
    pub fn tests_left(&self, rules: &Rules, test: TestChoice) -> u32 {
        let of_type =
            test.map_or(u32::MAX, |test| rules.test_types[test].capacity - self.used(test).today);
        of_type.min(rules.own_test.capacity - self.tests_today)
    }

    pub fn spend(&mut self, rules: &Rules, test: TestChoice, count: u32) {
        self.tests_today += count;
        if let Some(test) = test {
            self.used.resize(rules.test_types.len(), Used::default());
            self.used[test].today += count;
            self.used[test].in_all += u64::from(count);
        }
    }

    pub fn used_in_all(&self, test: usize) -> u64 {
        self.used(test).in_all
    }

    #[inline]
    fn used(&self, test: usize) -> Used {
        self.used.get(test).copied().unwrap_or_default()
    }
}
