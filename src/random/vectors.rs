//! The vector instructions of this processor. Every set of them gives the same results.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};

/// `None` is the portable path, which `RINGFENCE_VECTORS=off` asks for.
pub(super) static VECTORS: LazyLock<Option<Level>> = LazyLock::new(|| {
    let off = std::env::var_os("RINGFENCE_VECTORS").is_some_and(|value| value == "off");
    (!off).then(Level::new)
});

/// The name of the instruction set in use.
pub fn vector_instructions() -> String {
    let name = |level| format!("{level:?}").split('(').next().unwrap_or_default().to_lowercase();
    VECTORS.map_or("portable".to_owned(), name)
}

/// For code that is written in vectors. Its portable path has those that every such processor has.
#[inline(always)]
pub fn vector_level() -> Level {
    VECTORS.unwrap_or(Level::baseline())
}

/// Runs plain code that the compiler may vectorise for this processor. Mark the closure, and what
/// it calls, `#[inline(always)]`.
#[inline]
pub fn vectorised(work: impl FnOnce()) {
    match *VECTORS {
        Some(level) => dispatch!(level, _simd => work()),
        None => work(),
    }
}
