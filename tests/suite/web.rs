//! The API of `ringfence serve`. The pages are tested in a browser, by `tests/browser`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::support::*;

const SMALL: &str = r#"
days = 40
runs = 8
population = { size = 300, initial_infectious = 5 }
disease = { r0 = 2.5, latent_days = 2, infectious_days = 5, symptomatic = "70%" }
contacts.town = { kind = "random", per_day = 6 }
costs = { infection = 100, confined_day = 5 }
policies.none = {}
policies.trace = { self_report = {}, tracing.recall = "60%" }
"#;
const RECORDED: &str = r#"
days = 10
runs = 8
population.initial_infectious = 1
disease = { transmission = 0.5, latent_days = 1, infectious_days = 3 }
contacts.school = { kind = "file", path = "pairs.csv" }
"#;
const PAIRS: &str = "ana,ben\nben,cem\ncem,dee\n";
/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct Server {
    process: Child,
    address: String,
    _temporary: Study,
}

struct Reply {
    status: u16,
    head: String,
    body: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

impl Server {
    fn start(flags: &str) -> Self {
        let temporary = Study::new("");
        let mut command = temporary.prepare_command(&format!("serve --port 0 --threads 1 {flags}"));
        let mut process =
            command.env("TMPDIR", temporary.folder.path()).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        Self { process, address: line.split('/').nth(2).unwrap().to_owned(), _temporary: temporary }
    }

    /// `request` is a method and a path.
    fn send_with(&self, request: &str, headers: &str, body: &[u8]) -> Reply {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let head = format!(
            "{request} HTTP/1.1\r\n{headers}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.to_owned(), body: body.to_owned() }
    }

    fn send(&self, method: &str, path: &str, body: impl AsRef<[u8]>) -> Reply {
        let headers = format!("Host: {}\r\nContent-Type: application/json", self.address);
        self.send_with(&format!("{method} /api/v1/{path}"), &headers, body.as_ref())
    }

    fn get(&self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    fn post(&self, path: &str, body: &Value) -> Reply {
        self.send("POST", path, body.to_string())
    }

    /// The job's path.
    fn submit(&self, order: &Value) -> String {
        format!("jobs/{}", self.post("jobs", order).json()["id"].as_str().unwrap())
    }

    fn end_of(&self, job: &str) -> Value {
        let start = Instant::now();
        loop {
            let status = self.get(job).json();
            if status["state"] != "queued" && status["state"] != "running" {
                return status;
            }
            assert!(start.elapsed() < PATIENCE, "{status}");
        }
    }

    fn finish(&self, order: &Value) -> String {
        let job = self.submit(order);
        let status = self.end_of(&job);
        assert_eq!(status["state"], "done", "{status}");
        job
    }

    /// Why an order was refused, whether at once or as a job.
    fn fault_of(&self, order: &Value) -> String {
        let reply = self.post("jobs", order);
        if reply.status == 422 {
            return reply.body;
        }
        self.end_of(&format!("jobs/{}", reply.json()["id"].as_str().unwrap()))["error"].to_string()
    }
}

impl Reply {
    #[track_caller]
    fn json(&self) -> Value {
        assert!(self.status < 300, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    fn assert_refused(&self, status: u16, parts: &[&str]) {
        assert_eq!(self.status, status, "{}", self.body);
        let error = &serde_json::from_str::<Value>(&self.body).unwrap()["error"];
        assert!(error["message"].is_string() && error["remedy"].is_string(), "{error}");
        assert_mentions(&self.body, parts);
    }
}

/// Hours of work, in runs short enough to stop between.
fn endless() -> Value {
    json!({ "scenario": SMALL, "set": { "runs": 100_000, "population.size": 100_000, "days": 100 } })
}

#[test]
fn every_study_and_file_equals_the_command_lines() {
    let (server, study) = (Server::start(""), Study::new(SMALL));
    let recall = "policies.*.tracing.recall";
    let cases = [
        (
            "run --set disease.r0=3 --policy trace".to_owned(),
            json!({ "set": { "disease.r0": 3 }, "policies": ["trace"] }),
        ),
        (
            format!("sweep --vary disease.r0=1:3:3 --vary {recall}=20%,90%"),
            json!({ "command": "sweep", "vary": ["disease.r0=1:3:3", format!("{recall}=20%,90%")] }),
        ),
        (
            format!("optimize --vary {recall}=0:1 --subject-to infected<250"),
            json!({ "command": "optimize", "vary": [format!("{recall}=0:1")], "subject_to": ["infected<250"] }),
        ),
    ];
    for (command, mut order) in cases {
        order["scenario"] = SMALL.into();
        let (job, printed) =
            (server.finish(&order), study.command(&format!("{command} --json --out out --force")));
        assert_eq!(server.get(&format!("{job}/results")).json(), printed.json(), "{command}");
        let names = server.get(&job).json()["files"].as_array().unwrap().clone();
        assert!(names.len() >= 4);
        // The manifest lists daily.csv, which the app's sweeps go without.
        let is_compared = |name: &&str| order["command"] != "sweep" || *name != "manifest.json";
        for name in names.iter().map(|name| name.as_str().unwrap()).filter(is_compared) {
            let file = server.get(&format!("{job}/files/{name}")).body;
            assert!(file == study.read(&format!("out/{name}")), "{command}: {name}");
        }
    }
    let plan = server.post("plan", &json!({ "r0": "3:5", "infectious_days": 9, "traced": "40%", "people": 800, "test_price": 4 })).json();
    assert_eq!(
        plan,
        study
            .command(
                "plan --r0 3:5 --infectious-days 9 --traced 40% --people 800 --test-price 4 --json"
            )
            .json()
    );
    // Fay et al.'s Eq. 9 gives 4 / (0.4 x 5 + 8) = 40% of 800 people on each of 7 days.
    assert_eq!(plan["cost_per_week"], 4.0 * 2240.0);
}

#[test]
fn new_prices_give_what_a_new_run_would() {
    let server = Server::start("");
    let dearer = SMALL.replace("infection = 100, confined_day = 5", "infection = 7, traced = 3");
    let job = server.finish(&json!({ "scenario": SMALL }));
    let repriced = server.post(&format!("{job}/reprice"), &json!({ "scenario": dearer })).json();
    let [before, after, fresh] = [
        job,
        format!("jobs/{}", repriced["id"].as_str().unwrap()),
        server.finish(&json!({ "scenario": dearer })),
    ]
    .map(|job| server.get(&format!("{job}/results")).json());
    assert!(after == fresh && after != before);
}

#[test]
fn an_uploaded_file_is_read_as_the_command_line_reads_it() {
    let (server, study) = (Server::start(""), Study::new(RECORDED).with_file("pairs.csv", PAIRS));
    let id = server.send("POST", "files", PAIRS).json()["id"].clone();
    let reading = server.post("inspect", &json!({ "name": "pairs.csv", "id": id })).json();
    assert_eq!(reading, study.command("inspect pairs.csv --json").json());
    let mut order = json!({ "scenario": RECORDED, "files": { "pairs.csv": id } });
    let job = server.finish(&order);
    assert_eq!(server.get(&format!("{job}/results")).json(), study.command("run --json").json());

    (order["command"], order["minimize"]) = ("optimize".into(), "infected".into());
    assert_mentions(
        &server.get(&format!("{}/files/best.toml", server.finish(&order))).body,
        &["path = \"pairs.csv\""],
    );
    let id = server.send("POST", "files", "\0\u{1}\u{2}binary").json()["id"].clone();
    server
        .post("inspect", &json!({ "name": "x.bin", "id": id }))
        .assert_refused(422, &["\"place\":\"x.bin\""]);
}

#[test]
fn a_scenario_cannot_name_a_file_on_the_servers_disk() {
    let (server, study) = (Server::start(""), Study::new("").with_file("private.csv", PAIRS));
    let path = json!(study.path("private.csv")).to_string();
    let files = json!({ "pairs.csv": server.send("POST", "files", PAIRS).json()["id"] });
    let orders = [
        json!({ "scenario": RECORDED.replace("\"pairs.csv\"", &path) }),
        json!({ "set": { "population.people": path } }),
        json!({ "command": "sweep", "vary": [format!("contacts.school.path='pairs.csv',{path}")] }),
        json!({ "command": "optimize", "minimize": "infected", "vary": [format!("contacts.*.path='pairs.csv',{path}")] }),
    ];
    for mut order in orders {
        order.as_object_mut().unwrap().entry("scenario").or_insert(RECORDED.into());
        order["files"] = files.clone();
        assert_mentions(&server.fault_of(&order), &["private.csv` has not been uploaded"]);
    }
    let named = |name: &str, id: &Value| {
        server.fault_of(&json!({ "scenario": RECORDED, "files": { name: id } }))
    };
    assert_mentions(&named("../pairs.csv", &files["pairs.csv"]), &["not a plain file name"]);
    assert_mentions(
        &named("pairs.csv", &json!(study.path("private.csv"))),
        &["has not been uploaded"],
    );
}

#[test]
fn only_loopback_and_the_apps_own_pages_are_served() {
    let server = Server::start("--allow-host planner.example");
    assert!(server.address.starts_with("127.0.0.1:"));
    let with = |headers: &str| server.send_with("GET /", headers, b"");
    for headers in [
        "Host: localhost:9",
        "Host: [::1]",
        "Host: planner.example\r\nOrigin: https://planner.example",
        "Host: planner.example:443\r\nOrigin: https://planner.example",
        "Host: localhost\r\nOrigin: http://localhost:80",
    ] {
        assert_mentions(&with(headers).head, &["200 OK", "default-src 'none'", "nosniff"]);
    }
    for host in ["other.example", "localhost.other.example", ""] {
        with(&format!("Host: {host}")).assert_refused(403, &["--allow-host"]);
    }
    for origin in ["http://other.example", "http://localhost:81", "https://localhost", "null"] {
        with(&format!("Host: localhost:80\r\nOrigin: {origin}"))
            .assert_refused(403, &["another site"]);
    }
    server
        .send_with("POST /api/v1/jobs", "Host: localhost\r\nContent-Type: text/plain", b"{}")
        .assert_refused(415, &["Content-Type"]);
    server
        .send_with("POST /api/v1/jobs", "Host: localhost\r\nContent-Type: Application/JSON", b"[")
        .assert_refused(400, &["cannot be read"]);
    for address in ["/api/v1/jobs/%ff", "/api/v1/jobs/1/files/%ff", "/app/jobs/%ff"] {
        let answer = server.send_with(&format!("GET {address}"), "Host: localhost", b"");
        answer.assert_refused(400, &["UTF-8"]);
    }
}

#[test]
fn bad_and_oversized_requests_are_refused_with_a_remedy() {
    let server = Server::start("");
    server.send("POST", "jobs", vec![b' '; 3 << 20]).assert_refused(413, &["256 KiB"]);
    server
        .send("POST", "jobs", format!("{{\"scenario\":{}", "[".repeat(10_000)))
        .assert_refused(400, &["recursion"]);
    server.post("jobs", &json!({ "scenario": SMALL, "sett": {} })).assert_refused(400, &["sett"]);
    server
        .post("jobs", &json!({ "scenario": SMALL.replace("70%", "170%") }))
        .assert_refused(422, &["disease.symptomatic", "\"line\":5"]);
    server
        .post("plan", &json!({ "disease": "covid-19", "traced": 50 }))
        .assert_refused(422, &["50%"]);
    server.get("jobs/1").assert_refused(404, &["no such job"]);
    server.get("jobs").assert_refused(405, &["method"]);
    let watched = |number| {
        (
            format!("changes.{}", number),
            json!({ "when": "deaths", "above": 1, "set": { "disease.r0": 1 } }),
        )
    };
    let denser = json!({ "day": 2, "set": { "contacts.town.mean_degree": 900 } });
    let too_much = [
        (json!({ "set": (0..11).map(watched).collect::<Value>() }), "combinations of `changes`"),
        (
            json!({ "set": { "population.size": 1_000_000, "contacts.town": "{ kind = 'erdos-renyi', mean_degree = 2 }", "changes.denser": denser } }),
            "links",
        ),
        (json!({ "set": { "runs": 1_000_000 } }), "runs in all"),
        (json!({ "set": { "population.size": 6_000_000 } }), "people"),
        (
            json!({ "set": { "population.size": "{ uncertain = 'uniform', min = 10, max = 9e6 }", "runs": 100 } }),
            "people",
        ),
        (
            json!({ "set": { "population.size": 1_000_000, "contacts.town": "{ kind = 'erdos-renyi', mean_degree = 900 }" } }),
            "links",
        ),
        (
            json!({ "set": { "days": 20_000, "runs": 100, "engine": "agents,events" } }),
            "MiB of results",
        ),
        (json!({ "command": "sweep", "vary": ["population.size=300,6000000"] }), "people"),
        (
            json!({ "command": "sweep", "vary": ["disease.r0=1:2:100", "seed=1:100:100"] }),
            "combinations",
        ),
    ];
    for (mut order, what) in too_much {
        order["scenario"] = SMALL.into();
        assert_mentions(&server.fault_of(&order), &[what, "limit", "command line"]);
    }
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&[b'1'; 1 << 20]).unwrap();
    server
        .send("POST", "files", packed.finish().unwrap().repeat(257))
        .assert_refused(422, &["256 MiB"]);
}

#[test]
fn every_example_is_within_the_limits() {
    let server = Server::start("");
    for example in server.get("examples").json()["examples"].as_array().unwrap() {
        assert_eq!(
            server
                .send("DELETE", &server.submit(&json!({ "scenario": example["scenario"] })), "")
                .status,
            204
        );
    }
}

#[test]
fn a_full_queue_refuses_and_cancelling_frees_it() {
    let server = Server::start("");
    let jobs: Vec<String> = (0..32).map(|_| server.submit(&endless())).collect();
    let refusal = server.post("jobs", &endless());
    refusal.assert_refused(503, &["jobs"]);
    assert_mentions(&refusal.head, &["retry-after"]);
    server.get(&format!("{}/results", jobs[0])).assert_refused(409, &["done"]);
    for job in jobs.iter().rev() {
        assert_eq!(server.send("DELETE", job, "").status, 204);
    }
    // It can run only once an endless job has really ended.
    std::thread::sleep(Duration::from_millis(300));
    server.finish(&json!({ "scenario": SMALL }));
}

#[test]
fn a_job_stops_when_it_is_abandoned_or_out_of_time() {
    let server = Server::start("--abandon-after 2");
    let abandoned = [(); 2].map(|()| server.submit(&endless()));
    server.finish(&json!({ "scenario": SMALL }));
    // Asking about a job keeps it alive, so each look must come after a longer silence than that.
    for job in abandoned {
        let mut looks = (0..20).map(|look| {
            std::thread::sleep(Duration::from_secs(3 * look.min(1)));
            server.get(&job).json()
        });
        let ended = looks.find(|status| status["state"] != "running").unwrap();
        assert_mentions(&ended.to_string(), &["stopped", "nobody asked"]);
    }
    assert_mentions(&Server::start("--time-limit 1").fault_of(&endless()), &["time limit of 1 s"]);
}

#[test]
fn a_fit_equals_the_command_lines_and_a_later_job_can_carry_on_from_it() {
    let (server, study) = (Server::start(""), Study::example("flu-1978"));
    let scenario = study.read("scenario.toml");
    let job =
        server.finish(&json!({ "command": "fit", "scenario": scenario, "set": { "runs": 9 } }));
    assert_eq!(
        server.get(&format!("{job}/results")).json(),
        study.command("fit --runs 9 --json").json()
    );
    assert_eq!(
        server.post("counts", &json!({ "scenario": scenario })).json(),
        study.command("inspect scenario.toml --json").json()
    );

    let id = job.rsplit('/').next().unwrap();
    let order = |field: &str, key: &str| json!({ "scenario": scenario, "set": { "runs": 9, key: 30 }, field: id });
    let runs_done = |order| server.end_of(&server.submit(&order))["runs_done"].take();
    assert_eq!([runs_done(order("fit", "days")), runs_done(order("fit_if_same", "days"))], [9, 9]);
    assert_mentions(
        &server.fault_of(&order("fit", "contacts.school.per_day")),
        &["per_day = 20, not 30"],
    );
    assert!(runs_done(order("fit_if_same", "contacts.school.per_day")).as_u64() > Some(9));
}
