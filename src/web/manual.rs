//! The pages of `docs/`, served from inside the binary.

use axum::Router;
use axum::response::Html;
use axum::routing::get;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

use crate::report::chart::escape;

macro_rules! pages {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../docs/", $name, ".md"))),)*]
    };
}

/// In the order of the contents.
const PAGES: &[(&str, &str)] = pages![
    "start" "managers" "glossary" "finding" "diseases" "limits" "app" "fitting" "contacts" "tutorial" "recipes"
    "decisions" "scenario" "results" "model" "programmes" "responses" "illness" "strains"
    "population" "engines" "python" "own-measures" "from-covasim" "clusters" "ptti" "validation" "benchmarks" "architecture"
];

pub fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    PAGES.iter().fold(Router::new(), |routes, &(name, text)| {
        routes.route(&format!("/{name}"), get(async move || Html(page(name, text))))
    })
}

fn title_of(text: &str) -> String {
    escape(text.lines().next().unwrap_or_default().trim_start_matches("# "))
}

fn page(name: &str, text: &str) -> String {
    let link = |&(other, text): &(&str, &str)| {
        let current = if other == name { " aria-current=\"page\"" } else { "" };
        format!("<li><a href=\"{other}\"{current}>{}</a></li>", title_of(text))
    };
    include_str!("assets/manual.html")
        .replace("{title}", &title_of(text))
        .replace("{contents}", &String::from_iter(PAGES.iter().map(link)))
        .replace("{body}", &body(text))
}

/// As GitHub makes it, so that the pages' links to each other's headings hold.
fn anchor(heading: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    String::from_iter(heading.to_lowercase().chars().filter(is_kept)).replace(' ', "-")
}

/// `None` for a file of the source, which is not here.
fn address(link: &str) -> Option<String> {
    let (file, heading) = link.split_at(link.find('#').unwrap_or(link.len()));
    match file.strip_suffix(".md") {
        Some(name) if PAGES.iter().any(|(known, _)| *known == name) => {
            Some(format!("{name}{heading}"))
        }
        _ => (file.is_empty() || file.starts_with("https://")).then(|| link.to_owned()),
    }
}

fn body(text: &str) -> String {
    let events = Vec::from_iter(Parser::new_ext(text, Options::ENABLE_TABLES));
    let words_from = |start: usize| {
        let inside = events[start..]
            .iter()
            .take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
        String::from_iter(inside.filter_map(|event| match event {
            Event::Text(words) | Event::Code(words) => Some(&**words),
            _ => None,
        }))
    };
    let raw = |markup: &str| Event::Html(markup.to_owned().into());
    let (mut shown, mut is_in_link) = (Vec::new(), false);
    for (index, event) in events.iter().enumerate() {
        match event {
            &Event::Start(Tag::Heading { level, .. }) => {
                shown.push(raw(&format!("<{level} id=\"{}\">", anchor(&words_from(index)))));
            }
            Event::Start(Tag::Link { dest_url, .. }) => {
                let address = address(dest_url);
                is_in_link = address.is_some();
                shown.extend(
                    address.map(|address| raw(&format!("<a href=\"{}\">", escape(&address)))),
                );
            }
            Event::End(TagEnd::Link) if !is_in_link => {}
            // The figures would add a megabyte to the program.
            Event::Start(Tag::Image { .. }) => {
                shown.push(raw("<em>A figure, in docs/figures of the source: "))
            }
            Event::End(TagEnd::Image) => shown.push(raw("</em>")),
            Event::Html(_) => {}
            Event::InlineHtml(markup) => shown.push(Event::Text(markup.clone())),
            // What may scroll must take the keyboard's focus.
            Event::Start(Tag::Table(_)) => {
                shown.extend([raw("<div class=\"scroll\" tabindex=\"0\">"), event.clone()])
            }
            Event::End(TagEnd::Table) => shown.extend([event.clone(), raw("</div>")]),
            _ => shown.push(event.clone()),
        }
    }
    let mut body = String::new();
    html::push_html(&mut body, shown.into_iter());
    body.replace("<th></th>", "<td></td>")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_page_is_there_and_every_link_leads_somewhere() {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap();
        let is_page =
            |entry: &std::fs::DirEntry| entry.path().extension().is_some_and(|end| end == "md");
        assert_eq!(folder.flatten().filter(is_page).count(), PAGES.len());
        let bodies = Vec::from_iter(PAGES.iter().map(|&(name, text)| (name, body(text))));
        let mut links = 0;
        for (name, html) in &bodies {
            let addresses =
                html.split("<a href=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
            for (page, heading) in addresses.filter_map(|address| address.split_once('#')) {
                let page = if page.is_empty() { name } else { page };
                let (_, target) = bodies.iter().find(|(known, _)| *known == page).unwrap();
                assert!(target.contains(&format!("id=\"{heading}\"")), "{name}: {page}#{heading}");
                links += 1;
            }
        }
        assert!(links > 20);
    }
}
