//! A study on a thread of its own. It calls Python only for a user's own measure. Python asks what
//! has happened, and so stays free to see Ctrl-C and to drive an executor.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::findings::Findings;
use super::request::Request;
use super::{Host, on_hosted_threads};
use crate::error::{Error, Result};
use crate::own::OwnMeasure;
use crate::results::Kind;
use crate::runner::workers::Workers;
use crate::runner::{Execution, Progress};

/// The longest that either side goes without looking for a request to stop.
const LONGEST_WAIT: Duration = Duration::from_millis(50);

pub enum Event {
    Warning(String),
    /// A file that workers will need, and its contents.
    File(String, Vec<u8>),
    /// An id, what to give a worker, and the files that it needs.
    Task(u64, String, Vec<String>),
    Ended(Result<Findings>),
}

struct Link {
    /// `None` only wakes the listener.
    events: Sender<Option<Event>>,
    replies: Mutex<Receiver<(u64, Vec<u8>)>>,
    slots: AtomicUsize,
    is_stopped: AtomicBool,
    has_ended: AtomicBool,
    expected: AtomicU64,
    finished: AtomicU64,
}

impl Link {
    fn tell(&self, event: Option<Event>) {
        // If nobody listens, the study has been told to stop.
        let _ = self.events.send(event);
    }
}

impl Progress for Link {
    fn warn(&self, warning: &str) {
        self.tell(Some(Event::Warning(warning.to_owned())));
    }

    fn expect(&self, runs: u64) {
        self.expected.fetch_add(runs, Relaxed);
    }

    fn finish_run(&self) {
        self.finish_runs(1);
    }

    fn finish_runs(&self, runs: u64) {
        self.finished.fetch_add(runs, Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }
}

impl Workers for Link {
    fn slots(&self) -> usize {
        self.slots.load(Relaxed)
    }

    fn share(&self, file: &str, content: Vec<u8>) {
        self.tell(Some(Event::File(file.to_owned(), content)));
    }

    fn submit(&self, id: u64, task: String, files: Vec<String>) {
        self.tell(Some(Event::Task(id, task, files)));
    }

    fn receive(&self) -> Option<(u64, Vec<u8>)> {
        self.replies.lock().ok()?.recv_timeout(LONGEST_WAIT).ok()
    }
}

pub struct Running {
    link: Arc<Link>,
    events: Mutex<Receiver<Option<Event>>>,
    replies: Sender<(u64, Vec<u8>)>,
}

impl Running {
    /// `request` is JSON. With `slots`, runs are handed out as tasks.
    pub fn start(
        request: &str,
        slots: Option<usize>,
        measures: Vec<(String, OwnMeasure)>,
        host: Host,
    ) -> Result<Self> {
        let request: Request = serde_json::from_str(request)
            .map_err(|cause| Error::input(format!("the options cannot be read: {cause}")))?;
        let ((tell, events), (replies, receive)) = (channel(), channel());
        let link = Arc::new(Link {
            events: tell,
            replies: Mutex::new(receive),
            slots: AtomicUsize::new(slots.unwrap_or(0)),
            is_stopped: AtomicBool::new(false),
            has_ended: AtomicBool::new(false),
            expected: AtomicU64::new(0),
            finished: AtomicU64::new(0),
        });
        let theirs = Arc::clone(&link);
        let work = move || {
            let threads = request.threads;
            let conduct = || {
                on_hosted_threads(threads, host, || {
                    conduct(&request, measures, &theirs, slots.is_some())
                })
            };
            let ended = catch_unwind(AssertUnwindSafe(conduct))
                .unwrap_or_else(|_| Err(Error::system("Ringfence has a bug; please report it")));
            theirs.has_ended.store(true, Relaxed);
            theirs.tell(Some(Event::Ended(ended)));
        };
        std::thread::Builder::new()
            .spawn(work)
            .map_err(|cause| Error::system(format!("cannot start a thread: {cause}")))?;
        Ok(Self { link, events: Mutex::new(events), replies })
    }

    /// `None` after a short wait, or a `wake`.
    pub fn next_event(&self) -> Option<Event> {
        self.events.lock().ok()?.recv_timeout(LONGEST_WAIT).ok()?
    }

    pub fn wake(&self) {
        self.link.tell(None);
    }

    pub fn deliver(&self, task: u64, reply: Vec<u8>) {
        // The link holds the other end for as long as we do.
        let _ = self.replies.send((task, reply));
    }

    pub fn set_slots(&self, slots: usize) {
        self.link.slots.store(slots, Relaxed);
    }

    /// The runs finished, and those expected so far.
    pub fn progress(&self) -> (u64, u64) {
        (self.link.finished.load(Relaxed), self.link.expected.load(Relaxed))
    }

    /// True even if Ctrl-C made Python drop the `Ended` event.
    pub fn has_ended(&self) -> bool {
        self.link.has_ended.load(Relaxed)
    }

    pub fn stop(&self) {
        self.link.is_stopped.store(true, Relaxed);
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop();
    }
}

fn conduct(
    request: &Request,
    measures: Vec<(String, OwnMeasure)>,
    link: &Link,
    has_workers: bool,
) -> Result<Findings> {
    let study = request.study(measures)?;
    let started = match request.keeping() {
        None => None,
        Some(keeping) => match keeping.start(&study)? {
            None => return Findings::load(&keeping.folder),
            started => started,
        },
    };
    let mut results = study.conduct(Execution {
        progress: link,
        checkpoint: started.as_ref().map(|(_, checkpoint)| &**checkpoint),
        workers: has_workers.then_some(link),
    })?;
    if let (Kind::Search(finding), Some(tables)) = (&mut results.kind, &request.tables) {
        finding.scenario = tables.without_folder(&finding.scenario);
    }
    if let Some((destination, _)) = started {
        destination.save(&results)?;
    }
    Ok(Findings::new(results))
}
