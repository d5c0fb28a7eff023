//! The clock and the observer: the two things that end a solve from outside. Any thread may ask.

use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::{Event, Status};

pub(crate) const HEARTBEAT: Duration = Duration::from_millis(100);

pub(crate) type Observer<'a> = &'a mut (dyn FnMut(Event) -> ControlFlow<()> + Send);

pub(crate) struct Watch<'a> {
    began: Instant,
    time_limit: Option<Duration>,
    /// The observer, and when its next heartbeat is due.
    observer: Mutex<(Observer<'a>, Duration)>,
    halt: OnceLock<Status>,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(time_limit: Option<Duration>, observer: Observer<'a>) -> Watch<'a> {
        Watch { began: Instant::now(), time_limit, observer: Mutex::new((observer, HEARTBEAT)), halt: OnceLock::new() }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    pub(crate) fn tell(&self, event: Event) {
        let wish = (self.observer.lock().unwrap_or_else(PoisonError::into_inner).0)(event);
        self.obey(wish);
    }

    /// Ends the solve with `status`, unless something else has ended it already.
    pub(crate) fn halt(&self, status: Status) {
        self.halt.get_or_init(|| status);
    }

    /// Why the solve must end now, if it must.
    pub(crate) fn halted(&self) -> Option<Status> {
        let now = self.elapsed();
        if self.time_limit.is_some_and(|limit| now >= limit) {
            self.halt(Status::TimeLimit);
        }
        if let Ok(mut guard) = self.observer.try_lock()
            && now >= guard.1
        {
            guard.1 = now + HEARTBEAT;
            self.obey((guard.0)(Event::Heartbeat));
        }
        self.halt.get().copied()
    }

    pub(crate) fn should_stop(&self) -> bool {
        self.halted().is_some()
    }

    fn obey(&self, wish: ControlFlow<()>) {
        if wish.is_break() {
            self.halt(Status::Interrupted);
        }
    }
}
