//! What a caller may ask of a solve, and what it hears back.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Whether a controller exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The system can meet the specification, whatever the environment does.
    Realizable,
    /// The environment can make the system fail.
    Unrealizable,
}

impl Verdict {
    /// Whether this is [`Verdict::Realizable`].
    pub fn is_realizable(self) -> bool {
        self == Verdict::Realizable
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_realizable() { "REALIZABLE" } else { "UNREALIZABLE" })
    }
}

/// Which initial states the system must win from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Init {
    /// For every initial input, the system picks an initial output.
    #[default]
    Standard,
    /// Every state that satisfies both initial conditions.
    Robotics,
}

/// Stops a solve from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every solve that holds this flag end with
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a running solve has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What the solver is doing, in a few words.
    pub stage: &'static str,
    /// The fixpoint iterations so far, each one a computation of predecessors or successors.
    pub iterations: u64,
    /// The BDD nodes alive.
    pub nodes: usize,
    /// The time since the solve began.
    pub elapsed: Duration,
}

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The settings of a solve. By default it may use three threads, and the only limit is the memory
/// that the machine or its container has left.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) init: Init,
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory: Option<usize>,
    pub(crate) threads: Option<usize>,
    pub(crate) cancel: Cancel,
    pub(crate) observer: Option<Observer>,
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets which initial states the system must win from.
    pub fn init(mut self, init: Init) -> Self {
        self.init = init;
        self
    }

    /// Limits the wall time of each solve.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Limits the memory that the BDDs of a solve may take.
    pub fn memory_mib(mut self, mib: usize) -> Self {
        self.memory = Some(mib.saturating_mul(1 << 20));
        self
    }

    /// Limits the threads that compute at once. In a long solve, several configurations of the
    /// solver take turns on them.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Lets `cancel` stop the solve.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.cancel = cancel.clone();
        self
    }

    /// Calls `observer` on the caller's thread about ten times a second while a solve runs.
    pub fn on_progress(mut self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("init", &self.init)
            .field("timeout", &self.timeout)
            .field("memory", &self.memory)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}
