//! An error as the API tells it.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use crate::error::Error;

/// Stands for the text of a request's scenario in messages.
pub const SCENARIO_NAME: &str = "scenario";

pub type Answer<T = Json<Value>> = Result<T, Refusal>;

#[derive(Debug, Clone)]
pub struct Refusal {
    status: StatusCode,
    error: Error,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { status, error: Error::input(message).remedy(remedy) }
    }

    pub fn busy(with: &str) -> Self {
        let message = format!("the server has as many {with} as it takes");
        Self::new(StatusCode::SERVICE_UNAVAILABLE, message, "try again in a moment")
    }

    pub fn missing(message: impl Into<String>, remedy: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, message, remedy)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let status = if error.is_bad_input() {
            StatusCode::UNPROCESSABLE_ENTITY
        } else {
            StatusCode::INTERNAL_SERVER_ERROR
        };
        Self { status, error }
    }
}

pub fn described(error: &Error) -> Value {
    let (message, [place, quotation, remedy]) = error.parts();
    let line = place.and_then(|place| {
        place.strip_prefix(SCENARIO_NAME)?.strip_prefix(':')?.parse::<u32>().ok()
    });
    json!({ "message": message, "place": place, "line": line, "quotation": quotation, "remedy": remedy })
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response =
            (self.status, Json(json!({ "error": described(&self.error) }))).into_response();
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
        }
        response
    }
}
