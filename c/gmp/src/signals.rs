//! Keeps the host from leaving our code halfway.
//!
//! A handler that leaves by `longjmp`, as gp's does on Ctrl-C, could abandon a lock of ours or of `malloc`, and
//! so could the cancellation of a thread. Both therefore wait while we run. A long call looks for waiting
//! signals, and makes way for them by unwinding.

use std::ffi::{c_int, c_void};
use std::mem::zeroed;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering::SeqCst};

use libc::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU};

use crate::host;

/// The signals by which work is broken off. Others must not wait: a garbage collector that stops all threads
/// by one might stop the holder of a lock that we need, and then wait for us.
const DEFERRED: [c_int; 9] =
    [SIGINT, SIGALRM, SIGHUP, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU];

/// A main thread with others beside it defers only these two, since each then costs system calls.
static RELAYS: [Relay; 2] = [Relay::new(SIGINT), Relay::new(SIGALRM)];

const CANCEL_DISABLE: c_int = 1;
const CANCEL_DEFERRED: c_int = 0;

// The libc crate declares that its functions never unwind, but a handler or a cancellation may leave these.
unsafe extern "C-unwind" {
    fn pthread_sigmask(how: c_int, set: *const libc::sigset_t, old: *mut libc::sigset_t) -> c_int;
    fn pthread_setcancelstate(state: c_int, old: *mut c_int) -> c_int;
    fn pthread_setcanceltype(kind: c_int, old: *mut c_int) -> c_int;
}

/// Some signals, as a bit for each number.
pub(crate) type Signals = u32;

/// Those of `deferred` that have come, and wait.
pub(crate) fn waiting(deferred: Signals) -> Signals {
    let mut pending = set_of(&[]);
    // SAFETY: the call writes only `pending`.
    unsafe { libc::sigpending(&mut pending) };
    deferred & bits(&DEFERRED, |signal| contains(&pending, signal))
}

fn bits(signals: &[c_int], is_member: impl Fn(c_int) -> bool) -> Signals {
    signals.iter().fold(0, |bits, &signal| bits | Signals::from(is_member(signal)) << signal)
}

/// Runs `job`, which must not unwind, and only then lets signals and cancellation in. The job is told which
/// signals wait because of us alone. `errno` is kept.
pub(crate) fn deferring(job: &mut dyn FnMut(Signals)) {
    if !host::may_have_threads() {
        masked(&DEFERRED, job);
    } else if host::is_main_thread() {
        deferring_with_relays(job);
    } else {
        // Linux gives the process's signals to the main thread, but any thread that changes its mask takes one
        // which that has not yet woken for. gp's handler would then jump to another thread's stack.
        uncancelled(0, job);
    }
}

fn masked(signals: &[c_int], job: &mut dyn FnMut(Signals)) {
    let blocked = block(&set_of(signals));
    uncancelled(bits(signals, |signal| !contains(&blocked, signal)), job);
    block_only(&blocked);
}

fn uncancelled(deferred: Signals, job: &mut dyn FnMut(Signals)) {
    let mut kind = 0;
    let mut state = 0;
    // SAFETY: every pointer is to a local, or to this thread's `errno`.
    unsafe {
        let errno = *libc::__errno_location();
        pthread_setcanceltype(CANCEL_DEFERRED, &mut kind);
        pthread_setcancelstate(CANCEL_DISABLE, &mut state);
        job(deferred);
        *libc::__errno_location() = errno;
        pthread_setcancelstate(state, &mut state);
        pthread_setcanceltype(kind, &mut kind);
    }
}

/// Runs `job` with all signals blocked, so that the threads which it starts never take one of the host's.
pub(crate) fn blocking_all<R>(job: impl FnOnce() -> R) -> R {
    let mut all = set_of(&[]);
    // SAFETY: the call writes only the set.
    unsafe { libc::sigfillset(&mut all) };
    let blocked = block(&all);
    let result = job();
    block_only(&blocked);
    result
}

/// Returns the signals that were blocked before.
fn block(more: &libc::sigset_t) -> libc::sigset_t {
    let mut blocked = set_of(&[]);
    // SAFETY: both pointers are to sets.
    unsafe { pthread_sigmask(libc::SIG_BLOCK, more, &mut blocked) };
    blocked
}

fn block_only(signals: &libc::sigset_t) {
    // SAFETY: the call only reads the set.
    unsafe { pthread_sigmask(libc::SIG_SETMASK, signals, null_mut()) };
}

fn set_of(signals: &[c_int]) -> libc::sigset_t {
    // SAFETY: on Linux all zeros are the empty set, and the calls write only that set.
    unsafe {
        let mut set = zeroed();
        for &signal in signals {
            libc::sigaddset(&mut set, signal);
        }
        set
    }
}

fn contains(set: &libc::sigset_t, signal: c_int) -> bool {
    // SAFETY: the call only reads the set.
    unsafe { libc::sigismember(set, signal) == 1 }
}

/// Stands in for the host's handler while the main thread defers a signal.
///
/// Linux gives a signal to the main thread unless that blocks it, and hosts rely on this: a handler may jump
/// to the main thread's stack, whatever idle threads a numerical library has started. So what another thread
/// gets because of us is sent on to the main one, where it waits.
struct Relay {
    signal: c_int,
    /// The host's handler, and its flags.
    handler: AtomicUsize,
    flags: AtomicI32,
}

type Handler = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

/// Cleared when a signal reaches the main thread through a relay, which removes them all.
static RELAYS_STAND: AtomicBool = AtomicBool::new(false);

/// The relays stand from before the signals are blocked until after, so that none slips through in between.
fn deferring_with_relays(job: &mut dyn FnMut(Signals)) {
    let mut has_run = false;
    while !has_run {
        RELAYS_STAND.store(true, SeqCst);
        let stands = RELAYS.each_ref().map(Relay::install);
        masked(&RELAYS.each_ref().map(|relay| relay.signal), &mut |deferred| {
            has_run = RELAYS_STAND.load(SeqCst);
            if has_run {
                job(deferred);
            }
        });
        RELAYS.iter().zip(stands).filter(|&(_, stands)| stands).for_each(|(relay, _)| relay.remove());
    }
}

impl Relay {
    const fn new(signal: c_int) -> Self {
        Self { signal, handler: AtomicUsize::new(0), flags: AtomicI32::new(0) }
    }

    fn action(&self) -> libc::sigaction {
        // SAFETY: all zeros are a valid action, and the call writes only that.
        unsafe {
            let mut action = zeroed();
            libc::sigaction(self.signal, null(), &mut action);
            action
        }
    }

    fn set_action(&self, action: libc::sigaction) {
        // SAFETY: the handler is the host's own, or ours.
        unsafe { libc::sigaction(self.signal, &action, null_mut()) };
    }

    /// Whether the relay stands now. None is needed unless the main thread would have run a handler.
    fn install(&self) -> bool {
        let ours = send_to_main_thread as Handler as usize;
        let hosts = self.action();
        if hosts.sa_sigaction == ours {
            return true;
        }
        let has_handler = ![libc::SIG_DFL, libc::SIG_IGN].contains(&hosts.sa_sigaction);
        if !has_handler || contains(&block(&set_of(&[])), self.signal) {
            return false;
        }
        self.handler.store(hosts.sa_sigaction, SeqCst);
        self.flags.store(hosts.sa_flags, SeqCst);
        let sa_flags = (hosts.sa_flags | libc::SA_SIGINFO | libc::SA_RESTART) & !libc::SA_RESETHAND;
        self.set_action(libc::sigaction { sa_sigaction: ours, sa_flags, ..hosts });
        true
    }

    /// Puts the host's action back, unless the host has set another meanwhile.
    fn remove(&self) {
        let found = self.action();
        if found.sa_sigaction == send_to_main_thread as Handler as usize {
            let sa_sigaction = self.handler.load(SeqCst);
            self.set_action(libc::sigaction { sa_sigaction, sa_flags: self.flags.load(SeqCst), ..found });
        }
    }
}

/// This may also run long after its call: in the child of a fork, or if the host saved it and put it back.
extern "C" fn send_to_main_thread(signal: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    let Some(relay) = RELAYS.iter().find(|relay| relay.signal == signal) else { return };
    // SAFETY: a handler may make all these calls, and the kernel has filled in `info`. The host's handler was
    // stored before ours was set, and one that takes a single argument ignores the others.
    unsafe {
        if host::is_main_thread() {
            // The signal is not blocked here, so none of our work is under way. The host's handler may never
            // return, and must find all as the host left it.
            RELAYS_STAND.store(false, SeqCst);
            RELAYS.iter().for_each(Relay::remove);
            libc::raise(signal);
        } else if (*info).si_code == libc::SI_TKILL {
            // It was meant for this thread.
            std::mem::transmute::<usize, Handler>(relay.handler.load(SeqCst))(signal, info, context);
        } else {
            libc::pthread_kill(host::main_thread(), signal);
        }
    }
}
