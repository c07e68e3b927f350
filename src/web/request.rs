//! Reads request bodies, within limits on size and time.

use axum::body::{Bytes, HttpBody};
use axum::extract::{FromRequest, Request};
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

/// A JSON body.
pub struct Input<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequest<S> for Input<T> {
    type Rejection = Refusal;

    async fn from_request(request: Request, _: &S) -> Answer<Self> {
        let kind = request.headers().get(header::CONTENT_TYPE);
        if !kind.is_some_and(|kind| kind.as_bytes().starts_with(b"application/json")) {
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
        serde_json::from_slice(&bytes_of(request, LARGEST_REQUEST).await?)
            .map(Self)
            .map_err(malformed)
    }
}
