//! The pieces of a page. All text is escaped here, so users' text stays text.

use super::chart::escape;
use super::table::Table;

/// Chart widths, in units of one twelfth of their type size.
const WIDE: f64 = 820.0;
const NARROW: f64 = 370.0;
/// A link holds a second copy of its chart.
const LARGEST_LINKED_CHART: usize = 200_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    /// Has no script, so each chart carries a link that saves it.
    File,
    App,
}

impl Medium {
    /// A chart across the page, drawn twice so that its type is legible on a phone too.
    pub fn wide_figure(self, draw: impl Fn(f64) -> String) -> String {
        let wide = draw(WIDE);
        format!(
            "<figure><div class=\"wide\">{wide}</div><div class=\"narrow\">{}</div>{}</figure>\n",
            draw(NARROW),
            self.link(&wide)
        )
    }

    /// Small charts side by side, each with a caption that may be empty.
    pub fn panels(self, class: &str, charts: impl IntoIterator<Item = (String, String)>) -> String {
        let panel = |(caption, svg): (String, String)| {
            format!(
                "<figure><figcaption>{}</figcaption>{svg}{}</figure>\n",
                escape(&caption),
                self.link(&svg)
            )
        };
        format!(
            r#"<div class="panels {class}">{}</div>"#,
            charts.into_iter().map(panel).collect::<String>()
        )
    }

    fn link(self, svg: &str) -> String {
        if self == Self::App || svg.len() > LARGEST_LINKED_CHART {
            return String::new();
        }
        // A chart's own text is escaped, so its only quotes are those around attributes.
        let codes =
            [("%", "%25"), ("#", "%23"), ("&", "%26"), ("<", "%3C"), (">", "%3E"), ("\"", "'")];
        let data = codes.iter().fold(svg.to_owned(), |data, (sign, code)| data.replace(sign, code));
        format!(
            r#"<div class="save"><a download="chart.svg" href="data:image/svg+xml;charset=utf-8,{data}">Save as SVG</a></div>"#
        )
    }
}

pub fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escape(text))
}

pub fn section(heading: &str, explanation: &str, content: &str) -> String {
    let explanation = if explanation.is_empty() { String::new() } else { note(explanation) };
    format!("<section><h2>{}</h2>{explanation}{content}</section>\n", escape(heading))
}

/// What is in backticks is code, and a line never breaks at a ±.
fn prose(text: &str) -> String {
    let text = escape(text).replace(" ± ", "\u{a0}±\u{a0}");
    if text.matches('`').count() % 2 == 1 {
        return text;
    }
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 1 { format!("<code>{part}</code>") } else { part.to_owned() }
    };
    text.split('`').enumerate().map(part).collect()
}

pub fn paragraph(text: &str) -> String {
    format!("<p>{}</p>", prose(text))
}

pub fn list(items: &[impl AsRef<str>]) -> String {
    let items: String =
        items.iter().map(|item| format!("<li>{}</li>", prose(item.as_ref()))).collect();
    format!("<ul>{items}</ul>")
}

pub fn callout(class: &str, sentences: &[String]) -> String {
    let paragraphs: String = sentences.iter().map(|sentence| paragraph(sentence)).collect();
    if sentences.is_empty() {
        paragraphs
    } else {
        format!("<div class=\"{class}\">{paragraphs}</div>\n")
    }
}

/// It can take the keyboard's focus, because it may scroll.
pub fn table(table: &Table, class: &str) -> String {
    let header: String = table
        .header
        .iter()
        .map(|cell| format!(r#"<th scope="col">{}</th>"#, escape(cell)))
        .collect();
    let row = |cells: &Vec<String>| {
        // On a phone, the first page's table has no room for columns, so each figure takes its heading along.
        let cell = |(cell, heading): (&String, &String)| match class.starts_with("choices") {
            true => format!("<td data-heading=\"{}\">{}</td>", escape(heading), escape(cell)),
            false => format!("<td>{}</td>", escape(cell)),
        };
        let headings = table.header.iter().chain(std::iter::repeat(&table.caption));
        let data: String = cells.iter().zip(headings).skip(1).map(cell).collect();
        format!(r#"<tr><th scope="row">{}</th>{data}</tr>"#, escape(&cells[0]))
    };
    format!(
        r#"<div class="scroll" role="region" tabindex="0" aria-label="{}"><table class="{class}"><thead><tr>{header}</tr></thead><tbody>{}</tbody></table></div>"#,
        escape(&table.caption),
        table.rows.iter().map(row).collect::<String>()
    )
}

pub fn titled_table(titled: &Table) -> String {
    section(&titled.caption, "", &table(titled, ""))
}
