//! What runs tasks elsewhere: a Dask cluster, or any other executor.

pub trait Workers: Sync {
    /// How many tasks can run at once, just now.
    fn slots(&self) -> usize;

    /// Comes once, before the first task that needs the file.
    fn share(&self, file: &str, content: Vec<u8>);

    /// `Worker::perform` is to be given the task, once it has these files.
    fn submit(&self, id: u64, task: String, files: Vec<String>);

    /// A task's id and reply, or `None` after a short wait.
    fn receive(&self) -> Option<(u64, Vec<u8>)>;
}
