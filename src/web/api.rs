//! `/api/v1`: the documented routes.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};

use super::job::Job;
use super::limits::LARGEST_UPLOAD;
use super::planner::{self, Answers};
use super::refusal::{Answer, Refusal};
use super::request::{Address, Input, bytes_of};
use super::shared::{Server, Shared};
use super::submission::{Assignments, Submission, text_of};
use super::task::{Order, Task};
use super::uploads::FileNames;
use super::workload::check_community;
use crate::contacts::read_all;
use crate::error::{Error, excerpt};
use crate::planner::answer;
use crate::planner::check::Check;
use crate::report::count_inspection::CountInspection;
use crate::report::inspection::{FRAME, Inspection};
use crate::runner::StoredFit;
use crate::scenario::{EXAMPLES, Example, Scenario};
use crate::store::download;

/// Asking in a loop then needs no timer, which browsers slow down in hidden tabs.
const STATUS_WAIT: Duration = Duration::from_millis(200);

pub fn routes() -> Router<Arc<Shared>> {
    Router::new()
        .route("/examples", get(examples))
        .route("/files", post(upload))
        .route("/inspect", post(inspect))
        .route("/counts", post(counts))
        .route("/plan", post(plan))
        .route("/jobs", post(start))
        .route("/jobs/{id}", get(status).delete(cancel))
        .route("/jobs/{id}/results", get(results))
        .route("/jobs/{id}/files/{name}", get(file))
        .route("/jobs/{id}/reprice", post(reprice))
}

async fn examples() -> Json<Value> {
    let fits = |example: &&Example| {
        Scenario::from_text(example.text)
            .and_then(|scenario| check_community(&scenario.settings()?))
            .is_ok()
    };
    let examples = EXAMPLES.iter().filter(fits)
        .map(|example| json!({ "name": example.name, "title": example.title(), "scenario": example.text }));
    Json(json!({ "examples": examples.collect::<Value>() }))
}

async fn upload(State(server): Server, request: Request) -> Answer<impl IntoResponse> {
    let turn = server.arriving.enter()?.turn().await?;
    let bytes = bytes_of(request, LARGEST_UPLOAD).await?;
    let id = turn.run(move || server.uploads.add(&bytes)).await?;
    Ok((StatusCode::CREATED, Json(json!({ "id": id }))))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Reading {
    name: String,
    id: String,
    /// Keys of a layer with `kind = "file"`.
    #[serde(default)]
    set: Assignments,
}

async fn inspect(
    State(server): Server,
    Input(Reading { name, id, set }): Input<Reading>,
) -> Answer {
    let uploads = Arc::clone(&server.uploads);
    let read = move || {
        let fixed = [("kind", json!("file")), ("path", json!(json!(name).to_string()))];
        let keys = set.into_iter().chain(fixed.map(|(key, value)| (key.to_owned(), value)));
        let set = keys.map(|(key, value)| (format!("contacts.file.{key}"), value)).collect();
        let submission = Submission::open(FRAME, FileNames::from([(name, id)]), &set, &uploads)?;
        let (files, _) = read_all(&submission.vet(&submission.scenario)?)
            .map_err(|error| submission.without_folder(&error))?;
        Ok(Json(Inspection::of(&files[0], None).as_json()))
    };
    server.slow.run(read).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Counted {
    scenario: Value,
    #[serde(default)]
    files: FileNames,
}

async fn counts(
    State(server): Server,
    Input(Counted { scenario, files }): Input<Counted>,
) -> Answer {
    let uploads = Arc::clone(&server.uploads);
    let read = move || {
        let submission =
            Submission::open(&text_of(&scenario), files, &Assignments::new(), &uploads)?;
        submission.vet(&submission.scenario)?;
        let inspection = CountInspection::of(&submission.scenario);
        Ok(Json(inspection.map_err(|error| submission.without_folder(&error))?.as_json()))
    };
    server.slow.run(read).await
}

async fn plan(State(server): Server, Input(answers): Input<Answers>) -> Answer {
    let work = move || {
        let plan = planner::plan(&answers)?;
        Ok(Json(answer::as_json(&plan, &Check::if_counted(&plan, Some(1)))))
    };
    server.quick.run(work).await
}

async fn start(State(server): Server, Input(order): Input<Order>) -> Answer<impl IntoResponse> {
    let uploads = Arc::clone(&server.uploads);
    let fit_of = |id: &String| {
        let none = || {
            Error::input("that job has no fit")
                .at("fit")
                .remedy("name one whose scenario has counts")
        };
        Answer::Ok(server.queue.find(id)?.study()?.results.fit.clone().ok_or_else(none)?)
    };
    let spare = order.fit_if_same.as_ref().and_then(|id| fit_of(id).ok()).map(StoredFit::IfSame);
    let fit = order.fit.as_ref().map(fit_of).transpose()?.map(StoredFit::Required).or(spare);
    let task = server.quick.run(move || Task::accept(order, fit, &uploads)).await?;
    Ok((StatusCode::ACCEPTED, Json(server.queue.start(task)?.status())))
}

async fn status(State(server): Server, Address(id): Address<String>) -> Answer {
    let job = server.queue.find(&id)?;
    job.wait_for_end(STATUS_WAIT).await;
    Ok(Json(job.status()))
}

async fn cancel(State(server): Server, Address(id): Address<String>) -> Answer<StatusCode> {
    server.queue.find(&id)?.stop(Error::input("the job was cancelled"));
    server.queue.forget(&id);
    Ok(StatusCode::NO_CONTENT)
}

async fn results(State(server): Server, Address(id): Address<String>) -> Answer<impl IntoResponse> {
    let document =
        server.document(&id, "results".into(), |results| Ok(results.to_json().into())).await?;
    Ok(([(header::CONTENT_TYPE, "application/json")], document))
}

async fn file(
    State(server): Server,
    Address((id, name)): Address<(String, String)>,
) -> Answer<impl IntoResponse> {
    let names = download::names(&server.queue.find(&id)?.study()?.results);
    if !names.contains(&name) {
        let remedy = format!("choose from: {}", names.join(", "));
        return Err(Refusal::missing(format!("the job has no file `{}`", excerpt(&name)), &remedy));
    }
    let disposition = format!("attachment; filename=\"{name}\"");
    let content =
        server.document(&id, name.clone(), move |results| download::file(results, &name)).await?;
    Ok(([(header::CONTENT_DISPOSITION, disposition)], content))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Prices {
    scenario: Value,
}

async fn reprice(
    State(server): Server,
    Address(id): Address<String>,
    Input(prices): Input<Prices>,
) -> Answer<impl IntoResponse> {
    let study = server.queue.find(&id)?.study()?;
    let job =
        server.slow.run(move || Job::done(study.at_prices_of(&text_of(&prices.scenario))?)).await?;
    Ok((StatusCode::CREATED, Json(server.queue.keep(job).status())))
}
