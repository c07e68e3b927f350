//! The app's pages, scripts and styles, which are inside the binary.

use axum::Router;
use axum::http::header;
use axum::routing::get;

use crate::report::html::STYLE;

macro_rules! assets {
    ($($name:literal)*) => {
        [$((concat!("/assets/", $name), include_str!(concat!("assets/", $name))),)*]
    };
}

pub fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let assets = assets![
        "api.js" "app.css" "charts.js" "compare.js" "dom.js" "draft.js" "editor.js"
        "explore.js" "fields.js" "files.js" "folds.js" "form.css" "form.js" "icon.svg"
        "layers.js" "link.js" "main.js" "manual.css" "outline.js" "planner.js" "results.css" "results.js" "runner.js" "slider.js"
        "start.css" "start.js" "text.js" "uploads.js" "variables.js" "variation.js" "views.js"
    ];
    let others = [("/", include_str!("assets/index.html")), ("/assets/report.css", STYLE)];
    assets.into_iter().chain(others).fold(Router::new(), |routes, (path, content)| {
        let kind = match path.rsplit('.').next() {
            Some("js") => "text/javascript; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/html; charset=utf-8",
        };
        routes.route(path, get(async move || ([(header::CONTENT_TYPE, kind)], content)))
    })
}
