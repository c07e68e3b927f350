//! `ringfence serve`.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use super::console;
use crate::error::Result;
use crate::web::{self, Config};

#[derive(clap::Args)]
pub struct Arguments {
    /// The port to listen on; 0 takes any free one
    #[arg(long, default_value_t = 8037)]
    port: u16,
    /// The address to listen on. There is no log-in: whoever can reach it can use the app
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: IpAddr,
    /// A further name by which browsers reach this machine; may be repeated
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// Threads for each job; results do not depend on it [default: one for each core]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Stop a job that has run for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 600, value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
    /// Stop a job that nobody has asked about for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..))]
    abandon_after: u32,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let config = Config {
        address: SocketAddr::new(arguments.host, arguments.port),
        host_names: arguments.allow_host.clone(),
        threads: arguments.threads.map_or_else(cores, usize::from),
        time_limit: Duration::from_secs(arguments.time_limit.into()),
        abandon_after: Duration::from_secs(arguments.abandon_after.into()),
    };
    web::serve(&config, |mut address| {
        if !address.ip().is_loopback() {
            console::tell(
                "warning: anyone who can reach this address can run jobs on this machine",
            );
        }
        if address.ip().is_unspecified() {
            address.set_ip([127, 0, 0, 1].into());
        }
        console::print(&format!("Ringfence is at http://{address}/ (Ctrl+C stops it)"))
    })
}
