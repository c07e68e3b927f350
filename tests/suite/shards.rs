//! Shards, merging and resuming.
