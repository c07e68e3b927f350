//! Keeps a study's finished runs while it goes on, so that an interruption loses little.
//!
//! Each save is a whole new copy. Its size follows the results, not the time spent, and a kill at
//! any moment leaves either the old copy or the new.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::files::text::sha256;
use crate::results::wire::{Reader, Writer, release};
use crate::runner::identity::{Identity, differing_input};
use crate::runner::job::Job;
use crate::runner::progress::Progress;
use crate::runner::tally::{Part, Tally, lock};

const SHORTEST_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// Saving takes at most one part in this many of the time, and that is about the most at risk.
const PARTS: u32 = 20;
const START_OVER: &str = "or start over with --force in place of --resume";

/// Where the checkpoint lies.
pub trait Store: Send + Sync {
    fn place(&self) -> String;

    /// Wholly or not at all.
    fn replace(&self, content: &[u8]) -> Result<()>;

    fn discard(&self);
}

pub struct Checkpoint {
    identity: Identity,
    store: Box<dyn Store>,
    is_resumed: bool,
    state: Mutex<State>,
}

#[derive(Default, Clone)]
struct State {
    inputs: Vec<(String, String)>,
    /// What an earlier attempt finished and this one has not yet come to, and a fit's finished
    /// filters. Each has its size.
    waiting: BTreeMap<String, (u64, Arc<Vec<u8>>)>,
    followed: Vec<(String, Arc<Tally>)>,
    /// Whether the study has started, with input files that proved to be the same.
    has_begun: bool,
}

pub fn refuse_other_study(place: &str, difference: &str) -> Error {
    Error::input(format!("cannot resume: the earlier study had {difference}"))
        .at(place)
        .remedy(format!("change that back, {START_OVER}"))
}

impl Checkpoint {
    pub fn new(identity: Identity, store: Box<dyn Store>) -> Self {
        Self { identity, store, is_resumed: false, state: Mutex::default() }
    }

    pub fn resume(identity: Identity, store: Box<dyn Store>, content: &[u8]) -> Result<Self> {
        let damaged = || damaged(&*store);
        let mut reader = Reader::unseal(content).ok_or_else(damaged)?;
        let written_by = reader.text().ok_or_else(damaged)?;
        if written_by != release() {
            let difference = format!("version {written_by}, not {}", release());
            return Err(refuse_other_study(&store.place(), &difference));
        }
        let mut read = || {
            let earlier: Identity = serde_json::from_slice(reader.bytes()?).ok()?;
            let inputs = reader.list(|reader| Some((reader.text()?, reader.text()?)))?;
            let waiting = reader.list(|reader| {
                Some((reader.text()?, (reader.whole()?, reader.bytes()?.to_vec().into())))
            })?;
            Some((
                earlier,
                State { inputs, waiting: waiting.into_iter().collect(), ..State::default() },
            ))
        };
        let (earlier, state) = read().ok_or_else(damaged)?;
        if let Some(difference) = earlier.difference(&identity) {
            return Err(refuse_other_study(&store.place(), &difference));
        }
        Ok(Self { identity, store, is_resumed: true, state: Mutex::new(state) })
    }

    /// Names some runs by all that decides them, so that a search finds its earlier rounds again.
    pub(super) fn key(job: &Job, engine: usize, runs: &Range<u32>) -> String {
        let Job { scenario, policies, daily, transmissions, .. } = job;
        let (mut scenario, mut policies) = (scenario.to_json(), policies.clone());
        scenario.sort_all_objects();
        policies.sort();
        let facts = format!("{engine} {runs:?} {policies:?} {daily} {transmissions} {scenario}");
        sha256(facts.as_bytes())[..32].to_owned()
    }

    /// Gives these tallies what an earlier attempt finished, and saves them from now on.
    pub(super) fn follow<'a>(
        &self,
        inputs: Vec<(String, String)>,
        tallies: impl Iterator<Item = (String, &'a Arc<Tally>)>,
        progress: &dyn Progress,
    ) -> Result<()> {
        let mut state = lock(&self.state);
        if let Some(difference) = differing_input(&state.inputs, &inputs) {
            return Err(refuse_other_study(&self.store.place(), &difference));
        }
        state.inputs.extend(inputs);
        state.inputs.sort();
        state.inputs.dedup();
        if self.is_resumed && !state.has_begun {
            progress.resume(state.waiting.values().map(|(size, _)| size).sum());
        }
        state.has_begun = true;
        for (key, tally) in tallies {
            if let Some((_, bytes)) = state.waiting.get(&key) {
                let part = Part::read(&mut Reader::new(bytes));
                tally.absorb(part.ok_or_else(|| damaged(&*self.store))?)?;
            }
            // Only now, or a lack of memory above would lose them at the next save.
            state.waiting.remove(&key);
            state.followed.push((key, Arc::clone(tally)));
        }
        Ok(())
    }

    pub(super) fn recall(&self, key: &str) -> Option<Arc<Vec<u8>>> {
        lock(&self.state).waiting.get(key).map(|(_, bytes)| Arc::clone(bytes))
    }

    /// For work that is finished all at once, and counts as this many runs.
    pub(super) fn keep(&self, key: String, runs: u64, bytes: Vec<u8>) {
        lock(&self.state).waiting.insert(key, (runs, bytes.into()));
    }

    /// Saves now and then while the work goes on, and at its end.
    pub fn keep_during<T>(
        &self,
        progress: &dyn Progress,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let (started, (working, ended)) = (Instant::now(), mpsc::channel::<()>());
        let (result, mut keeper) = std::thread::scope(|scope| {
            let keeping = std::thread::Builder::new().spawn_scoped(scope, move || {
                let (mut keeper, mut pause) = (Keeper::default(), SHORTEST_PAUSE);
                while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    let saving = Instant::now();
                    keeper.save(self, true, progress);
                    pause = (started.elapsed() / PARTS)
                        .clamp(SHORTEST_PAUSE, LONGEST_PAUSE)
                        .max(saving.elapsed() * PARTS);
                }
                keeper
            });
            let keeping = keeping
                .map_err(|cause| Error::system(format!("cannot start a thread: {cause}")))?;
            let result = work();
            drop(working);
            Ok::<_, Error>((result, keeping.join().unwrap_or_default()))
        })?;
        match &result {
            // The input must change, so these runs could never be resumed.
            Err(error) if error.is_bad_input() && !error.is_of_memory() => {
                if keeper.saved.is_some() && !self.is_resumed {
                    self.store.discard();
                }
            }
            Err(_) => keeper.save(self, true, progress),
            // A quick study's runs are not worth writing twice. Its checkpoint only shows whose
            // the result files are, should it be killed while it writes them.
            Ok(_) => {
                keeper.save(self, self.is_resumed || started.elapsed() > SHORTEST_PAUSE, progress)
            }
        }
        result
    }

    fn content(&self, state: State, with_runs: bool) -> Vec<u8> {
        let mut parts = if with_runs { state.waiting } else { BTreeMap::new() };
        for (key, tally) in state.followed.into_iter().filter(|_| with_runs) {
            let mut part = Writer::default();
            match tally.write(&mut part) {
                0 => {}
                size => drop(parts.insert(key, (size, part.into_bytes().into()))),
            }
        }
        let mut out = Writer::default();
        out.text(&release());
        out.text(&serde_json::json!(self.identity).to_string());
        out.list(&state.inputs, |out, (path, hash)| {
            out.text(path);
            out.text(hash);
        });
        out.count(parts.len());
        for (key, (size, bytes)) in parts {
            out.text(&key);
            out.whole(size);
            out.bytes(&bytes);
        }
        out.sealed()
    }
}

fn damaged(store: &dyn Store) -> Error {
    Error::input("cannot resume: the checkpoint is cut short or damaged")
        .at(store.place())
        .remedy(format!("restore it from a copy, {START_OVER}"))
}

#[derive(Default)]
struct Keeper {
    /// The runs in the last save.
    saved: Option<u64>,
    has_warned: bool,
}

impl Keeper {
    /// A failure is only a warning: the study itself can still succeed.
    fn save(&mut self, checkpoint: &Checkpoint, with_runs: bool, progress: &dyn Progress) {
        let state = lock(&checkpoint.state).clone();
        let waiting = state.waiting.values().map(|(size, _)| *size);
        let finished =
            state.followed.iter().map(|(_, tally)| tally.finished()).chain(waiting).sum();
        if !state.has_begun || self.saved == Some(finished) {
            return;
        }
        match checkpoint.store.replace(&checkpoint.content(state, with_runs)) {
            Ok(()) => self.saved = Some(finished),
            Err(_) if self.has_warned || !with_runs => {}
            Err(error) => {
                self.has_warned = true;
                progress.warn(&format!("{error}; an interruption would lose the runs since"));
            }
        }
    }
}
