//! What whoever starts the server may choose.

use std::net::SocketAddr;
use std::time::Duration;

#[derive(Clone)]
pub struct Config {
    pub address: SocketAddr,
    /// Accepted in the Host header, besides the machine's own.
    pub host_names: Vec<String>,
    /// For each job.
    pub threads: usize,
    pub time_limit: Duration,
    pub abandon_after: Duration,
}
