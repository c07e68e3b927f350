//! Listens, and hands each connection to the routes.

use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use axum::middleware::from_fn_with_state;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use crate::error::{Error, Result};
use crate::web::config::Config;
use crate::web::limits::{BODY_WITHIN, HEADERS_WITHIN, MOST_CONNECTIONS};
use crate::web::refusal::Refusal;
use crate::web::shared::Shared;
use crate::web::{api, assets, guard, manual, pages};

/// So that a client that stops reading cannot keep its place.
const CONNECTION_LIFETIME: Duration = Duration::from_secs(300);
const LINGER: Duration = Duration::from_secs(2);

/// Serves until it is interrupted. `announce` hears the address, once that is open.
pub fn serve(config: &Config, announce: impl FnOnce(SocketAddr) -> Result<()>) -> Result<()> {
    let cannot_start = |cause| Error::system(format!("cannot start the server: {cause}"));
    let folder = tempfile::Builder::new().prefix("ringfence-").tempdir().map_err(cannot_start)?;
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .enable_all()
        .build()
        .map_err(cannot_start)?;
    let served = runtime.block_on(async {
        let listener = TcpListener::bind(config.address).await.map_err(|cause| {
            Error::system(format!("cannot listen on {}: {cause}", config.address))
                .remedy("choose another --port, or 0 for any free one")
        })?;
        announce(listener.local_addr().map_err(cannot_start)?)?;
        tokio::select! {
            () = accept(listener, routes(config, folder.path())) => Ok(()),
            heard = interruption() => heard.map_err(cannot_start),
        }
    });
    runtime.shutdown_background();
    served
}

async fn interruption() -> std::io::Result<()> {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        let mut termination = signal(SignalKind::terminate())?;
        tokio::select! {
            heard = tokio::signal::ctrl_c() => heard,
            _ = termination.recv() => Ok(()),
        }
    }
    #[cfg(not(unix))]
    tokio::signal::ctrl_c().await
}

fn routes(config: &Config, folder: &Path) -> Router {
    const SEE_THE_DOCS: &str = "see the routes in docs/app.md";
    let config = Arc::new(config.clone());
    assets::routes()
        .nest("/api/v1", api::routes())
        .nest("/app", pages::routes())
        .nest("/manual", manual::routes())
        .fallback(async || Refusal::missing("there is nothing at this address", SEE_THE_DOCS))
        .method_not_allowed_fallback(async || {
            Refusal::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "this address takes another method",
                SEE_THE_DOCS,
            )
        })
        .with_state(Arc::new(Shared::new(Arc::clone(&config), folder)))
        .layer(from_fn_with_state(config, guard::guard))
}

/// Connections beyond the limit wait in the system's backlog.
async fn accept(listener: TcpListener, routes: Router) {
    let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    while let Ok(place) = Arc::clone(&places).acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            // Usually too many open files, which passes.
            sleep(Duration::from_millis(50)).await;
            continue;
        };
        let routes = routes.clone();
        tokio::spawn(async move {
            converse(stream, routes).await;
            drop(place);
        });
    }
}

/// A connection that fails concerns only its client, so nothing is reported.
async fn converse(mut stream: TcpStream, routes: Router) {
    stream.set_nodelay(true).ok();
    {
        let mut connection = std::pin::pin!(
            http1::Builder::new()
                .timer(TokioTimer::new())
                .header_read_timeout(HEADERS_WITHIN)
                .max_buf_size(64 << 10)
                .serve_connection(TokioIo::new(&mut stream), TowerToHyperService::new(routes))
        );
        if timeout(CONNECTION_LIFETIME, &mut connection).await.is_err() {
            connection.as_mut().graceful_shutdown();
            timeout(BODY_WITHIN, connection).await.ok();
        }
    }
    timeout(LINGER, drain(&stream)).await.ok();
}

/// Closing with a refused body still unread would reset the connection, and lose the refusal.
async fn drain(stream: &TcpStream) {
    let mut unwanted = vec![0; 16 << 10];
    while stream.readable().await.is_ok() {
        match stream.try_read(&mut unwanted) {
            Ok(1..) => tokio::task::yield_now().await,
            Err(cause) if cause.kind() == std::io::ErrorKind::WouldBlock => {}
            _ => return,
        }
    }
}
