//! The settings, and who meets whom in each. All of their figures are examples.

use super::facts::Age;
use crate::error::{Error, Result, excerpt, suggest};

#[derive(PartialEq)]
pub struct Place {
    pub name: &'static str,
    /// Within a sentence, with its article.
    pub title: &'static str,
    pub people: &'static str,
    pub usual_size: u32,
    /// `None` for all ages.
    pub(super) age: Option<Age>,
    /// The layer that is dealt with as one after a case. Without one, contacts are traced.
    pub(super) unit: Option<&'static str>,
    pub(super) layers: &'static [Layer],
    pub(super) is_shut_at_weekends: bool,
    /// The price of a day in isolation or quarantine, and what that stands for.
    pub(super) day_away: (u32, &'static str),
}

#[derive(PartialEq)]
pub(super) struct Layer {
    pub name: &'static str,
    pub comment: &'static str,
    pub meeting: Meeting,
    pub is_on_weekdays: bool,
    /// The percentage of these contacts that go on while someone is kept apart.
    pub while_confined: u32,
}

#[derive(PartialEq)]
pub(super) enum Meeting {
    /// Their size, and the percentage of the others whom someone is close to in a day.
    Groups(u32, u32),
    /// Others a day.
    Random(u32),
    Households,
    /// The residents and the staff whom a resident meets in a day, and the staff whom one of the staff does.
    Care([u32; 3]),
}

const fn layer(name: &'static str, meeting: Meeting, comment: &'static str) -> Layer {
    Layer { name, comment, meeting, is_on_weekdays: false, while_confined: 0 }
}

const fn on_weekdays(layer: Layer) -> Layer {
    Layer { is_on_weekdays: true, ..layer }
}

const fn leaking(while_confined: u32, layer: Layer) -> Layer {
    Layer { while_confined, ..layer }
}

/// For a recording that has too few contacts for a disease to spread as it does.
pub(super) const UNRECORDED: Layer = layer(
    "unrecorded",
    Meeting::Random(15),
    "Passing contacts. The file alone has too few for this disease to spread as it does.",
);

pub const CARE_HOME: &str = "care-home";
pub const TOWN: &str = "town";

pub static PLACES: [Place; 5] = [
    Place {
        name: "school",
        title: "a school",
        people: "pupils",
        usual_size: 450,
        age: Some(Age::Children),
        unit: Some("class"),
        layers: &[
            on_weekdays(layer("class", Meeting::Groups(25, 80), "Classes.")),
            on_weekdays(layer(
                "playground",
                Meeting::Random(14),
                "Others, at breaks and in corridors.",
            )),
        ],
        is_shut_at_weekends: true,
        day_away: (70, "a pupil's day at home, averaged over school days and weekends"),
    },
    Place {
        name: CARE_HOME,
        title: "a care home",
        people: "residents",
        usual_size: 60,
        age: Some(Age::Frail),
        unit: Some("unit"),
        layers: &[
            layer(
                "unit",
                Meeting::Groups(30, 40),
                "Wings or floors, each with its residents and staff.",
            ),
            leaking(
                20,
                layer(
                    "care",
                    Meeting::Care([3, 6, 4]),
                    "Care, meals and breaks. Some of it must go on in isolation.",
                ),
            ),
        ],
        is_shut_at_weekends: false,
        day_away: (40, "extra care for a resident in their own room"),
    },
    Place {
        name: "workplace",
        title: "a workplace",
        people: "employees",
        usual_size: 200,
        age: Some(Age::Adults),
        unit: Some("team"),
        layers: &[
            on_weekdays(layer("team", Meeting::Groups(15, 90), "Teams who share a room.")),
            on_weekdays(layer(
                "building",
                Meeting::Random(14),
                "Others, in meetings, lifts and the canteen.",
            )),
        ],
        is_shut_at_weekends: true,
        day_away: (150, "a day's lost work, averaged over working days and weekends"),
    },
    Place {
        name: "campus",
        title: "a campus",
        people: "students",
        usual_size: 5000,
        age: Some(Age::Adults),
        unit: None,
        layers: &[
            leaking(20, layer("flat", Meeting::Groups(6, 100), "Shared flats and corridors.")),
            on_weekdays(layer("class", Meeting::Groups(30, 35), "Classes.")),
            layer("social", Meeting::Random(10), "Friends, sports and evenings out."),
        ],
        is_shut_at_weekends: false,
        day_away: (40, "a student's day in their room"),
    },
    Place {
        name: TOWN,
        title: "a town",
        people: "people",
        usual_size: 20_000,
        age: None,
        unit: None,
        layers: &[
            leaking(50, layer("home", Meeting::Households, "Households.")),
            on_weekdays(layer(
                "school-or-work",
                Meeting::Groups(20, 60),
                "Classes and workplaces.",
            )),
            layer("community", Meeting::Random(10), "Shops, transport and friends."),
        ],
        is_shut_at_weekends: false,
        day_away: (100, "a day at home"),
    },
];

impl Place {
    /// What is assumed of the class, unit or team that is dealt with as one.
    pub(super) fn unit_in_words(&self, people: u32) -> Option<String> {
        let unit = self.layers.iter().find(|layer| Some(layer.name) == self.unit)?;
        let Meeting::Groups(size, _) = unit.meeting else { return None };
        (size < people).then(|| format!("A {} is taken to have about {size} people.", unit.name))
    }

    pub fn named(name: &str) -> Result<&'static Self> {
        let spelt = name.trim().to_lowercase().replace([' ', '_'], "-");
        PLACES.iter().find(|place| place.name == spelt).ok_or_else(|| {
            Error::input(format!("there is no setting `{}`", excerpt(name)))
                .at("setting")
                .remedy(suggest(name, PLACES.iter().map(|place| place.name)))
        })
    }

    pub fn has_staff(&self) -> bool {
        self.name == CARE_HOME
    }
}

impl Layer {
    /// Its table. Nobody meets more than half of the others at random, however few there are.
    pub fn written(&self, people: u32, staff: u32) -> String {
        let few = |usual: u32, others: u32| usual.min(others.saturating_sub(1) / 2);
        let keys = match self.meeting {
            Meeting::Groups(size, share) => format!(
                "kind = \"fixed-groups\"\nsize = {size}\ndaily_chance = \"{share}%\"  # of them are close to each other on a day"
            ),
            Meeting::Random(usual) => {
                format!("kind = \"random\"\nper_day = {}", few(usual, people + staff))
            }
            Meeting::Households => "kind = \"households\"\ncountry = \"usa\"".to_owned(),
            Meeting::Care([residents, carers, colleagues]) => {
                // Carers are shared out among the residents, so both sides count the same contacts.
                let in_all = (people * carers.min(staff.div_ceil(2))).min(staff * 20);
                let [of_resident, of_carer] =
                    [people, staff].map(|side| f64::from(in_all) / f64::from(side));
                format!(
                    "kind = \"matrix\"\n# A resident's daily contacts with residents and with staff; then one of the staff's.\nrates = [[{}, {of_resident:.2}], [{of_carer:.2}, {}]]",
                    few(residents, people),
                    few(colleagues, staff)
                )
            }
        };
        let weekdays = if self.is_on_weekdays { "weekdays = \"mon-fri\"\n" } else { "" };
        let leak = match self.while_confined {
            0 => String::new(),
            share => format!("while_confined = \"{share}%\"  # go on in isolation or quarantine\n"),
        };
        format!("\n# {}\n[contacts.{}]\n{keys}\n{weekdays}{leak}", self.comment, self.name)
    }
}
