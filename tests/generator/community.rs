//! The people, their contacts and their disease.

use serde_json::{Map, Value, json};

use super::dice::Dice;

pub const GROUPS: [&str; 2] = ["first", "rest"];
pub const TEST_TYPES: [&str; 2] = ["rapid", "lab"];

/// The fewest tests a day that are taken in bulk.
pub const BULK_PER_DAY: u32 = 2000;

pub struct Community {
    pub size: u32,
    pub days: u32,
    pub is_screened_in_bulk: bool,
    pub has_groups: bool,
    pub has_places: bool,
    pub layers: Map<String, Value>,
    /// About the chance that makes R0 one.
    pub unit_transmission: f64,
    pub files: Vec<(&'static str, String)>,
}

/// A square, so that a lattice can be kept to the first group.
const FIRST_GROUP: u32 = 36;

impl Community {
    pub fn new(dice: &mut Dice, is_screened_in_bulk: bool) -> Self {
        let mut community = Self {
            size: if is_screened_in_bulk { 12_100 } else { dice.pick(&[100, 144, 196]) },
            days: if is_screened_in_bulk { 10 } else { dice.whole(18, 30) },
            is_screened_in_bulk,
            has_groups: !is_screened_in_bulk && dice.happens(0.55),
            has_places: false,
            layers: Map::new(),
            unit_transmission: 0.0,
            files: Vec::new(),
        };
        if !is_screened_in_bulk && dice.happens(0.4) {
            // Groups and classes follow the ids, so that anything decided by id shows in them.
            let row =
                |id| format!("p{id:03},{},c{}\n", GROUPS[usize::from(id >= FIRST_GROUP)], id / 9);
            let rows: String = (0..community.size).map(row).collect();
            community.files.push(("people.csv", format!("id,kind,class\n{rows}")));
        }
        let layers = if is_screened_in_bulk { 1 } else { dice.whole(1, 3) };
        let contacts: f64 = (0..layers).map(|number| community.add_layer(dice, number)).sum();
        community.unit_transmission = (0.2 / contacts).min(0.1);
        community
    }

    /// Towns take most of the twin's time, so each is only just large enough to be screened in
    /// bulk: its longest delay + 1 days of screening must cover less than half of it.
    pub fn shrink_town(&mut self, scenario: &mut Value) {
        if !self.is_screened_in_bulk {
            return;
        }
        let delay = |policy: &Value| {
            let name = policy["screening"]["test"].as_str();
            let test = name.map_or(&policy["tests"], |name| &scenario["test_types"][name]);
            test["delay_days"].as_u64().unwrap_or(0) as u32
        };
        let policies = scenario["policies"].as_object().into_iter().flat_map(|all| all.values());
        self.size = 2 * BULK_PER_DAY * (policies.map(delay).max().unwrap_or(0) + 1) + 100;
        scenario["population"]["size"] = self.size.into();
    }

    pub fn has_file(&self, name: &str) -> bool {
        self.files.iter().any(|(known, _)| *known == name)
    }

    /// Returns about its mean daily contacts.
    fn add_layer(&mut self, dice: &mut Dice, number: u32) -> f64 {
        let (degree, is_listed) = (dice.whole(2, 6), self.has_file("people.csv"));
        let mut layer = match dice.whole(0, if self.is_screened_in_bulk { 2 } else { 15 }) {
            1 => json!({ "kind": "households", "sizes": [1, 2, 0, 2, degree] }),
            2 | 3 => json!({ "kind": "fixed-groups", "size": degree + 3 }),
            4 => json!({ "kind": "places", "count": self.size / degree }),
            5 => {
                json!({ "kind": "places", "weights": Vec::from_iter((0..30).map(|place| place % 4)) })
            }
            6 => json!({ "kind": "erdos-renyi", "mean_degree": degree }),
            7 => json!({ "kind": "grid" }),
            8 => json!({ "kind": "small-world", "exponent": dice.pick(&[0, 2]) }),
            9 => json!({ "kind": "scale-free", "mean_degree": degree }),
            10 => json!({ "kind": "degrees", "weights": [1, 3, 0, 2, 0, 0, 0, 0, 1] }),
            11 | 12 if self.has_groups => {
                json!({ "kind": "matrix", "rates": [[degree, 2], [1, 3]] })
            }
            13 if is_listed => json!({ "kind": "fixed-groups", "attribute": "class" }),
            14 if is_listed && !self.has_file("contacts.csv") => self.recording(dice),
            15 if is_listed && !self.has_file("visits.csv") => self.visit_log(dice),
            _ => json!({ "kind": "random", "per_day": degree }),
        };
        let kind = layer["kind"].as_str().unwrap().to_owned();
        let is = |kinds: &[&str]| kinds.contains(&kind.as_str());
        self.has_places |= is(&["fixed-groups", "places"]) || layer["path"] == "visits.csv";
        if !is(&["random", "places", "matrix"]) {
            dice.sometimes(0.25, &mut layer, "daily_chance", |dice| dice.number(0.4, 0.9));
        }
        if !is(&["random", "places", "matrix", "fixed-groups", "file"]) {
            dice.sometimes(0.15, &mut layer, "reshuffle_daily", |_| true);
        }
        if self.has_groups && number > 0 && !is(&["matrix", "file"]) {
            let groups = if is(&["grid", "small-world"]) { &GROUPS[..1] } else { &GROUPS };
            dice.sometimes(0.3, &mut layer, "groups", |dice| dice.pick(groups));
        }
        if number > 0 {
            dice.sometimes(0.2, &mut layer, "transmission", |dice| dice.number(0.005, 0.02));
        }
        dice.sometimes(0.2, &mut layer, "weekdays", |dice| {
            dice.pick(&[json!("mon-fri"), json!([1, 1, 0.5, 1, 1, 0.3, 0])])
        });
        for key in ["recall", "lockdown_effect", "while_confined"] {
            dice.sometimes(0.2, &mut layer, key, |dice| dice.pick(&[0.0, 0.3, 0.7, 1.0]));
        }
        self.layers.insert(format!("layer{number}"), layer);
        f64::from(degree) + 1.0
    }

    fn recording(&mut self, dice: &mut Dice) -> Value {
        let mut rows = String::from("time,a,b,minutes\n");
        for (day, a) in (0..dice.whole(2, 5)).flat_map(|day| (0..self.size).map(move |a| (day, a)))
        {
            for step in [dice.whole(1, 3), dice.whole(4, 40)] {
                let (b, minutes) = ((a + step) % self.size, dice.pick(&[2, 10, 30, 120]));
                rows += &format!("{day},p{a:03},p{b:03},{minutes}\n");
            }
        }
        self.files.push(("contacts.csv", rows));
        let mut layer = json!({ "kind": "file", "path": "contacts.csv", "time_unit": "days" });
        match dice.whole(0, 2) {
            0 => layer["weighted"] = false.into(),
            1 => layer["contact_minutes"] = 30.into(),
            _ => {}
        }
        layer
    }

    fn visit_log(&mut self, dice: &mut Dice) -> Value {
        let mut rows = String::from("person,place,time\n");
        for (day, person) in (0..3).flat_map(|day| (0..self.size).map(move |person| (day, person)))
        {
            for wing in &["east", "west"][..dice.whole(0, 2) as usize] {
                rows += &format!("p{person:03},{wing}{},{day}\n", dice.whole(1, self.size / 6));
            }
        }
        self.files.push(("visits.csv", rows));
        json!({ "kind": "file", "path": "visits.csv", "time_unit": "days", "weighted": false })
    }

    /// The scenario without its policies.
    pub fn describe(&self, dice: &mut Dice) -> Value {
        let mut scenario = json!({
            "days": self.days,
            "population": self.population(dice),
            "disease": self.disease(dice),
            "contacts": self.layers,
            "costs": { "infection": 50, "confined_day": 3, "test": 1, "traced": 2, "death": 400, "hospital_day": 9, "vaccination": 1, "closed_day": 5, "lockdown_day": 1, "symptomatic_day": 2 },
        });
        for name in TEST_TYPES {
            let mut test = self.test_quality(dice);
            if !self.is_screened_in_bulk {
                dice.sometimes(0.25, &mut test, "capacity", |dice| dice.whole(3, 25));
            }
            dice.sometimes(0.4, &mut test, "cost", |dice| dice.whole(2, 9));
            scenario["test_types"][name] = test;
        }
        for name in GROUPS.into_iter().filter(|_| self.has_groups) {
            let mut group = json!({});
            dice.sometimes(0.5, &mut group, "susceptibility", |dice| dice.pick(&[0.4, 1.5, 2.5]));
            let has_beds = !scenario["disease"]["hospital"].is_null();
            let keys = ["symptomatic", "hospitalised", "fatality", "adherence"];
            for key in keys.into_iter().filter(|&key| has_beds || key != "hospitalised") {
                dice.sometimes(0.25, &mut group, key, |dice| dice.number(0.1, 0.9));
            }
            dice.sometimes(
                0.2,
                &mut group,
                "costs",
                |_| json!({ "infection": 80, "confined_day": 0 }),
            );
            scenario["groups"][name] = group;
        }
        match (self.has_groups, self.has_file("people.csv")) {
            (true, true) => scenario["population"]["group_by"] = "kind".into(),
            (true, false) => scenario["groups"][GROUPS[0]]["size"] = FIRST_GROUP.into(),
            (false, _) => {}
        }
        scenario
    }

    fn population(&self, dice: &mut Dice) -> Value {
        let scale = if self.is_screened_in_bulk { 40 } else { 1 };
        let mut population =
            json!({ "size": self.size, "initial_infectious": scale * dice.whole(2, 8) });
        if self.has_file("people.csv") {
            population["people"] = "people.csv".into();
        }
        dice.sometimes(0.3, &mut population, "initial_exposed", |dice| dice.whole(1, 6));
        dice.sometimes(0.2, &mut population, "initial_immune", |_| "20%");
        dice.sometimes(0.3, &mut population, "imports", |dice| {
            let mut imports = dice.pick(&[json!({ "every_days": 4 }), json!({ "per_day": 0.4 })]);
            if self.has_groups {
                dice.sometimes(0.4, &mut imports, "groups", |dice| dice.pick(&GROUPS));
            }
            imports
        });
        population
    }

    fn disease(&self, dice: &mut Dice) -> Value {
        let mut disease = json!({
            "latent_days": dice.duration(0, 3),
            "infectious_days": dice.duration(3, 7),
            "symptomatic": dice.pick(&[0.3, 0.6, 0.8, 1.0]),
        });
        let is_plain = |layer: &Value| layer["kind"] != "file" && layer["kind"] != "small-world";
        if self.layers.values().all(is_plain) && self.unit_transmission < 0.03 && dice.happens(0.3)
        {
            disease["r0"] = dice.number(1.6, 2.2).into();
        } else {
            disease["transmission"] = (dice.number(1.5, 3.5) * self.unit_transmission).into();
        }
        match dice.whole(0, 2) {
            0 => disease["presymptomatic_days"] = dice.duration(0, 3),
            1 => disease["incubation_days"] = dice.duration(2, 5),
            _ => {}
        }
        dice.sometimes(0.3, &mut disease, "asymptomatic", |dice| {
            json!({ "infectiousness": dice.number(0.3, 1.0), "infectious_days": dice.duration(2, 6) })
        });
        // Stronger superspreading can put an `r0` out of reach.
        let shapes: &[f64] = if disease["r0"].is_null() { &[0.1, 0.3, 1.0] } else { &[0.5, 1.0] };
        dice.sometimes(0.3, &mut disease, "dispersion", |dice| dice.pick(shapes));
        dice.sometimes(0.2, &mut disease, "infectiousness_by_day", |_| json!([0.5, 1.4, 1.2, 0.6]));
        dice.sometimes(0.3, &mut disease, "hospital", |dice| {
            json!({ "share": 0.3, "delay_days": dice.duration(0, 4), "days": dice.duration(1, 6) })
        });
        dice.sometimes(0.35, &mut disease, "fatality", |dice| dice.number(0.1, 0.6));
        dice.sometimes(0.2, &mut disease, "immunity_days", |dice| dice.duration(0, 8));
        disease
    }

    pub fn test_quality(&self, dice: &mut Dice) -> Value {
        let mut test = json!({});
        dice.weaken(&mut test, &["sensitivity"]);
        dice.sometimes(0.3, &mut test, "specificity", |dice| dice.number(0.96, 0.995));
        dice.sometimes(0.5, &mut test, "delay_days", |dice| {
            // Longer or more varied delays would send screening person by person.
            if self.is_screened_in_bulk { dice.whole(1, 2).into() } else { dice.duration(1, 3) }
        });
        if dice.happens(0.2) {
            test["sensitivity_by_day"] = json!([0, 0.3, 0.8, 1, 1, 0.9, 0.7, 0.5, 0, 0.4, 0.3]);
        } else {
            dice.sometimes(0.4, &mut test, "detect_after_days", |dice| dice.duration(1, 3));
            dice.sometimes(0.3, &mut test, "linger_days", |dice| dice.duration(1, 6));
        }
        test
    }
}
