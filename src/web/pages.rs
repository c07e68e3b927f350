//! `/app`: routes for the app's own pages, which change with them and are no promise.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::json;

use crate::files::text;
use crate::planner::check::{self, Check};
use crate::planner::page;
use crate::report::html;
use crate::web::classes::{self, WithFiles};
use crate::web::editing::{self, Change};
use crate::web::guided::{self, Replies};
use crate::web::limits::LARGEST_REQUEST;
use crate::web::planner::{self, Answers};
use crate::web::refusal::{Answer, described};
use crate::web::request::{Address, Input, bytes_of};
use crate::web::schema;
use crate::web::shared::{Server, Shared};
use crate::web::submission::{Assignments, Submission};
use crate::web::uploads::FileNames;

pub fn routes() -> Router<Arc<Shared>> {
    Router::new()
        .route("/schema", get(async || Json(schema::describe())))
        .route("/decode", post(decode))
        .route("/guide", post(guide))
        .route("/classes", post(classes_of_people))
        .route("/edit", post(edit))
        .route("/plan", post(plan))
        .route("/plan/check", post(checked_plan))
        .route("/jobs/{id}", get(findings))
}

/// A scenario file's text, in whatever encoding the command line would take.
async fn decode(request: Request) -> Answer {
    let text = text::decode(bytes_of(request, LARGEST_REQUEST).await?.into())?;
    Ok(Json(json!({ "text": text.content.replace("\r\n", "\n"), "warning": text.warning })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edit {
    scenario: String,
    files: FileNames,
    changes: Vec<Change>,
}

/// A bad value is no refusal: the text takes it, and the answer says what is wrong.
async fn edit(State(server): Server, Input(edit): Input<Edit>) -> Answer {
    let uploads = Arc::clone(&server.uploads);
    let work = move || {
        let text = editing::apply(edit.scenario, &edit.changes)?;
        let checked = Submission::open(&text, edit.files, &Assignments::new(), &uploads)
            .and_then(|submission| submission.vet(&submission.scenario));
        Ok(Json(json!({
            "outline": editing::outline(&text),
            "error": checked.as_ref().err().map(described),
            "scenario": text,
        })))
    };
    server.quick.run(work).await
}

async fn classes_of_people(State(server): Server, Input(asked): Input<WithFiles>) -> Answer {
    let uploads = Arc::clone(&server.uploads);
    server.slow.run(move || Ok(Json(classes::of_people(asked, &uploads)?))).await
}

async fn guide(State(server): Server, Input(replies): Input<Replies>) -> Answer {
    let uploads = Arc::clone(&server.uploads);
    server.slow.run(move || Ok(Json(guided::write(replies, &uploads)?))).await
}

async fn plan(State(server): Server, Input(answers): Input<Answers>) -> Answer {
    let work = move || {
        let plan = planner::plan(&answers)?;
        Ok(Json(json!({ "html": page::answer(&plan, None), "scenario": check::scenario(&plan) })))
    };
    server.quick.run(work).await
}

async fn checked_plan(State(server): Server, Input(answers): Input<Answers>) -> Answer {
    let work = move || {
        let plan = planner::plan(&answers)?;
        let checked = Check::of(&plan, Some(1));
        Ok(Json(
            json!({ "html": page::answer(&plan, Some(&checked)), "report": page::report(&plan, &checked) }),
        ))
    };
    server.quick.run(work).await
}

async fn findings(
    State(server): Server,
    Address(id): Address<String>,
) -> Answer<impl IntoResponse> {
    let body = server
        .document(&id, "findings".into(), |results| Ok(html::findings(results).into()))
        .await?;
    Ok(([(header::CONTENT_TYPE, "text/html; charset=utf-8")], body))
}
