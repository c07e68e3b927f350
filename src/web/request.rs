//! Reads a request's address and body, within limits on size and time.

use axum::body::{Bytes, HttpBody};
use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use serde::de::DeserializeOwned;

use crate::error::excerpt;
use crate::web::limits::{BODY_WITHIN, LARGEST_REQUEST};
use crate::web::refusal::{Answer, Refusal};

pub async fn bytes_of(request: Request, limit: usize) -> Answer<Bytes> {
    let too_large = || {
        let message = format!("the request is larger than the limit of {} KiB", limit >> 10);
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message, "send less, or use the command line")
    };
    if request.body().size_hint().lower() > limit as u64 {
        return Err(too_large());
    }
    let too_slow = |_| {
        let message = format!("the request took over {} s to arrive", BODY_WITHIN.as_secs());
        Refusal::new(StatusCode::REQUEST_TIMEOUT, message, "send it again")
    };
    tokio::time::timeout(BODY_WITHIN, axum::body::to_bytes(request.into_body(), limit))
        .await
        .map_err(too_slow)?
        .map_err(|_| too_large())
}

/// The parts of an address that its route leaves open.
pub struct Address<T>(pub T);

impl<S: Send + Sync, T: DeserializeOwned + Send> FromRequestParts<S> for Address<T> {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Answer<Self> {
        let unreadable = |_| {
            let remedy = "use the job's id and the file's name as the server gave them";
            Refusal::new(StatusCode::BAD_REQUEST, "the address is not valid UTF-8", remedy)
        };
        Path::from_request_parts(parts, state)
            .await
            .map(|Path(open)| Self(open))
            .map_err(unreadable)
    }
}

/// A JSON body.
pub struct Input<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequest<S> for Input<T> {
    type Rejection = Refusal;

    async fn from_request(request: Request, _: &S) -> Answer<Self> {
        let kind = request.headers().get(header::CONTENT_TYPE);
        let is_json = |kind: &[u8]| kind.to_ascii_lowercase().starts_with(b"application/json");
        if !kind.is_some_and(|kind| is_json(kind.as_bytes())) {
            return Err(Refusal::new(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                "the body is not marked as JSON",
                "send the header Content-Type: application/json",
            ));
        }
        let malformed = |cause: serde_json::Error| {
            let message = format!("the request cannot be read: {}", excerpt(&cause.to_string()));
            Refusal::new(StatusCode::BAD_REQUEST, message, "see the API in docs/app.md")
        };
        let body = bytes_of(request, LARGEST_REQUEST).await?;
        // Windows PowerShell starts its text with a byte-order mark.
        serde_json::from_slice(body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&body))
            .map(Self)
            .map_err(malformed)
    }
}
