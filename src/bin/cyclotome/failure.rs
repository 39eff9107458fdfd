//! Why a command ended early, and the exit status that says so.

use std::fmt::{self, Display};
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

use cyclotome::Error;
use cyclotome::expr::{self, ErrorKind, Remedy};
use cyclotome::memory::system;

use crate::limits::{self, Allowance, Bytes, MAX_TERMS};
use crate::{messages, progress, signals};

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

/// The exit status of every refusal.
pub const REFUSED: u8 = 2;

/// The advice for a lack of memory at this stage of the work, if it is not the usual one. That may stop the work
/// at any allocation, so it cannot be added on the way out.
static MEMORY_ADVICE: Mutex<Option<String>> = Mutex::new(None);

pub fn advise_on_memory(advice: impl Display) {
    let advice = advice.to_string();
    *MEMORY_ADVICE.lock().unwrap_or_else(PoisonError::into_inner) = Some(advice);
}

fn memory_advice() -> String {
    let advice = MEMORY_ADVICE.lock().unwrap_or_else(PoisonError::into_inner).clone();
    advice.unwrap_or_else(|| "ask for less, or allow more memory (see --max-memory)".into())
}

#[derive(Clone, Debug)]
pub enum Failure {
    /// The cause, and what to do instead.
    Refused { cause: String, advice: Option<String> },
    /// The answer has been printed, and is no: a wrong result, a number that is not prime.
    Negative,
    /// A refusal that has been printed, by this process or another.
    Reported,
}

/// Returns a refusal whose cause is formatted as by `format!`.
macro_rules! refuse {
    ($($cause:tt)*) => { return Err($crate::failure::Failure::new(format!($($cause)*))) };
}
pub(crate) use refuse;

impl Failure {
    pub fn new(cause: impl Display) -> Self {
        Self::Refused { cause: cause.to_string(), advice: None }
    }

    /// Says what to do instead.
    pub fn advise(mut self, remedy: impl Display) -> Self {
        if let Self::Refused { advice, .. } = &mut self {
            *advice = Some(remedy.to_string());
        }
        self
    }

    pub fn advice(&self) -> Option<&str> {
        if let Self::Refused { advice, .. } = self { advice.as_deref() } else { None }
    }

    /// Names the file or option at fault.
    pub fn about(mut self, subject: impl Display) -> Self {
        if let Self::Refused { cause, .. } = &mut self {
            *cause = format!("{subject}: {cause}");
        }
        self
    }

    pub fn report(self) -> ExitCode {
        match self {
            Self::Refused { .. } => {
                messages::print(format_args!("error: {self}"));
                ExitCode::from(REFUSED)
            }
            Self::Negative => ExitCode::from(1),
            Self::Reported => ExitCode::from(REFUSED),
        }
    }

    /// Ends the program from where no error can be returned. It waits for no lock that this thread may hold.
    pub fn exit(self) -> ! {
        if progress::is_shown() {
            messages::print("");
        }
        self.report();
        signals::remove_debris();
        std::process::exit(REFUSED.into())
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused { cause, advice: None } => f.write_str(cause),
            Self::Refused { cause, advice: Some(advice) } => write!(f, "{cause}\n  help: {advice}"),
            Self::Negative => f.write_str("the answer is no"),
            Self::Reported => f.write_str("the work was refused"),
        }
    }
}

impl std::error::Error for Failure {}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::MemoryLimit { what, needed, allowed } => past_allowance(&what, Bytes(needed), allowed),
            Error::OutOfMemory { .. } => Self::new(error).advise(memory_advice()),
            _ => Self::new(error),
        }
    }
}

impl From<expr::Error> for Failure {
    fn from(error: expr::Error) -> Self {
        let option = match error.remedy() {
            Some(Remedy::Modulus) => " (see --mod)".into(),
            Some(Remedy::Definition(name)) => format!(" with --let {name}=…"),
            Some(Remedy::Series) => " (see `cyclotome series`)".into(),
            Some(Remedy::Offset) => " (see --offset)".into(),
            Some(Remedy::Laurent) => " with --terms and --format poly or bfile".into(),
            _ => String::new(),
        };
        let is_short = matches!(error.kind(), ErrorKind::OutOfMemory { .. });
        let advice = error.advice().map(str::to_owned).or_else(|| is_short.then(memory_advice));
        Self::Refused { cause: error.to_string(), advice: advice.map(|advice| format!("{advice}{option}")) }
    }
}

/// Refuses work that takes at least `bytes` of memory, if that is more than there is.
pub fn need_memory(what: &str, bytes: u128) -> Result {
    if bytes <= u128::from(limits::memory()) { Ok(()) } else { Err(shortage(what, bytes)) }
}

/// The refusal of work that needs `bytes` of memory, which is more than is left.
pub fn shortage(what: &str, bytes: u128) -> Failure {
    let more = if bytes <= u128::from(limits::memory()) { " more" } else { "" };
    past_allowance(what, format!("{}{more}", Bytes(bytes)), limits::memory())
}

fn past_allowance(what: &str, needed: impl Display, allowed: u64) -> Failure {
    let Allowance { bytes, source } = limits::allowance();
    // The library allows less only where a limit of the system has come near.
    let source = system::enforced().filter(|_| allowed < bytes).map_or(source, |enforced| enforced.source);
    let allowed = Bytes(allowed.into());
    Failure::new(format!("{what} needs about {needed} of memory, but {source} allows {allowed}"))
        .advise(memory_advice())
}

pub fn check_terms(what: &str, terms: u128) -> Result {
    if terms > u128::from(MAX_TERMS) {
        let least = Bytes(terms.saturating_mul(4));
        refuse!(
            "{what} would have {terms} terms and need over {least} of memory; the limit is {MAX_TERMS} terms"
        );
    }
    Ok(())
}
