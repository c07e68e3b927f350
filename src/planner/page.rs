//! The testing planner's answer, as the app and its report show it.

use super::answer::{
    ASSUMPTIONS, TRACED_SHARES, cost_a_week, need, sentences, tests_a_week, wrong_tool,
};
use super::check::{self, Checked};
use super::formulas::{Plan, Setting};
use crate::report::chart::{Axis, Chart, colour, escape};
use crate::report::html::{self, PLAN_TITLE};
use crate::report::markup::{Medium, callout, section, table};
use crate::report::numbers::{MISSING, about, percent, plain, with_decimals};
use crate::report::table::Table;

pub fn report(plan: &Plan, check: &Checked) -> String {
    html::page(PLAN_TITLE, &answer(plan, Some(check)))
}

pub fn answer(plan: &Plan, check: Option<&Checked>) -> String {
    let checked = check.map(|check| {
        let class = if check.as_ref().is_ok_and(|check| check.has_passed() == Some(true)) {
            "today"
        } else {
            "warnings"
        };
        section("Checked by simulation", "", &callout(class, &check::in_words(check)))
    });
    let assumptions: String =
        ASSUMPTIONS.iter().map(|line| format!("<li>{}</li>", escape(line))).collect();
    let trade_off = trade_off_table(plan);
    let explanation = "The more of each case's contacts you trace, the fewer tests you need. The dot is your plan.";
    [
        callout("finding", &sentences(plan)),
        key_figures(plan),
        checked.unwrap_or_default(),
        section(
            &trade_off.caption,
            explanation,
            &(Medium::App.wide_figure(|width| trade_off_chart(plan, width))
                + &table(&trade_off, "")),
        ),
        section(
            "Assumptions",
            "These are the closed forms of Fay et al., Eqs. 5 to 9.",
            &format!("<ul>{assumptions}</ul>"),
        ),
    ]
    .concat()
}

fn whole(figure: Option<f64>) -> String {
    figure.map_or(MISSING.to_owned(), |figure| with_decimals(figure, 0))
}

fn key_figures(plan: &Plan) -> String {
    let share = plan.setting.min_testing().filter(|_| wrong_tool(plan).is_none());
    let Some(share) = share else { return String::new() };
    let figures = [
        ("tests a week", tests_a_week(plan, share).map(|tests| whole(Some(tests)))),
        ("cost a week", cost_a_week(plan, &plan.setting).map(plain)),
        ("of people tested each day", Some(percent(share))),
        ("days between a person's tests", (share > 0.0).then(|| about(1.0 / share))),
    ];
    let tile = |(name, value): (&str, Option<String>)| {
        Some(format!("<div><dt>{}</dt><dd>{}</dd></div>", escape(name), value?))
    };
    format!(
        r#"<dl class="tiles">{}</dl>"#,
        figures.into_iter().filter_map(tile).collect::<String>()
    )
}

fn trade_off_table(plan: &Plan) -> Table {
    let columns = 2 + usize::from(plan.people.is_some()) * (1 + usize::from(plan.prices.is_some()));
    let row = |traced| {
        let setting = Setting { traced, ..plan.setting };
        let tests = setting.min_testing().and_then(|share| tests_a_week(plan, share));
        let cost = cost_a_week(plan, &setting).map_or(MISSING.to_owned(), plain);
        [percent(traced), need(&setting), whole(tests), cost][..columns].to_vec()
    };
    Table {
        caption: "Tracing in place of testing".to_owned(),
        header: ["contacts traced", "tested daily", "tests a week", "cost a week"]
            .map(str::to_owned)[..columns]
            .to_vec(),
        rows: TRACED_SHARES.map(row).into(),
    }
}

fn trade_off_chart(plan: &Plan, width: f64) -> String {
    let (title, unit, scale) = match plan.people {
        Some(people) => ("tests a week", "", f64::from(people) * 7.0),
        None => ("people tested each day", "%", 100.0),
    };
    let point = |traced: f64| {
        Some((traced * 100.0, Setting { traced, ..plan.setting }.min_testing()? * scale))
    };
    let curve: Vec<_> = (0..=100).filter_map(|step| point(f64::from(step) / 100.0)).collect();
    let y =
        Axis::from_zero(title, curve.first().map_or(0.0, |point| point.1 * 1.05)).with_unit(unit);
    let mut chart =
        Chart::new(Axis::between("contacts traced", 0.0, 100.0).with_unit("%"), y, width, 300.0);
    chart.band(&curve.iter().map(|&(x, y)| (x, 0.0, y)).collect::<Vec<_>>(), colour(0));
    chart.line(curve, colour(0));
    if let Some(own) = point(plan.setting.traced) {
        chart.dot(own, colour(1), "your plan");
        chart.label(own, "your plan");
    }
    chart.finish(&format!("The {title} needed, against the share of contacts traced"))
}
