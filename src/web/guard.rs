//! Keeps other sites' pages from using the server through a visitor's browser.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::error::excerpt;
use crate::web::config::Config;
use crate::web::refusal::{Answer, Refusal};

const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub async fn guard(State(config): State<Arc<Config>>, request: Request, next: Next) -> Response {
    let mut response = match check(&config, request.headers()) {
        Ok(()) => next.run(request).await,
        Err(refusal) => refusal.into_response(),
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn check(config: &Config, headers: &HeaderMap) -> Answer<()> {
    let text = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let host = text(header::HOST).unwrap_or_default();
    if !host.parse().is_ok_and(|authority: Authority| is_ours(config, authority.host())) {
        return Err(Refusal::new(
            StatusCode::FORBIDDEN,
            format!("this server does not answer to the name `{}`", excerpt(host)),
            "open the address that it printed, or start it with --allow-host NAME",
        ));
    }
    let is_this_site = |origin: &str| {
        let Some((scheme, rest)) = origin.split_once("://") else { return false };
        // Browsers leave the scheme's own port out, and proxies may write it in.
        let usual_port = match scheme {
            "http" => ":80",
            "https" => ":443",
            _ => return false,
        };
        let [theirs, ours] = [rest, host].map(|site| site.strip_suffix(usual_port).unwrap_or(site));
        theirs.eq_ignore_ascii_case(ours)
    };
    if !text(header::ORIGIN).is_none_or(is_this_site) {
        return Err(Refusal::new(
            StatusCode::FORBIDDEN,
            "requests from another site's pages are refused",
            "use the app's own pages, or a program that sends no Origin header; a proxy must pass on the Host with its port",
        ));
    }
    Ok(())
}

/// A foreign site can point a name of its own at this machine, but cannot own a bare address.
fn is_ours(config: &Config, name: &str) -> bool {
    match name.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) if address.is_loopback() || !config.address.ip().is_loopback() => true,
        _ => {
            name.eq_ignore_ascii_case("localhost")
                || config.host_names.iter().any(|known| known.eq_ignore_ascii_case(name))
        }
    }
}
