//! Why a command ended early, and the exit status that says so.

use std::fmt::{self, Display};
use std::process::ExitCode;

use cyclotome::expr::{self, ErrorKind, Remedy};

use crate::messages;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

/// The exit status of every refusal.
pub const REFUSED: u8 = 2;

/// The advice for a lack of memory, unless a command has better.
pub const MORE_MEMORY: &str = "ask for less, or allow more memory (see --max-memory)";

#[derive(Clone, Debug)]
pub enum Failure {
    /// The cause, and what to do instead.
    Refused { cause: String, advice: Option<String> },
    /// `check` has printed a report of a wrong result.
    Mismatch,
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
            Self::Mismatch => ExitCode::from(1),
            Self::Reported => ExitCode::from(REFUSED),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused { cause, advice: None } => f.write_str(cause),
            Self::Refused { cause, advice: Some(advice) } => write!(f, "{cause}\n  help: {advice}"),
            Self::Mismatch => f.write_str("the result is wrong"),
            Self::Reported => f.write_str("the work was refused"),
        }
    }
}

impl std::error::Error for Failure {}

impl From<cyclotome::Error> for Failure {
    fn from(error: cyclotome::Error) -> Self {
        Self::new(error)
    }
}

impl From<expr::Error> for Failure {
    fn from(error: expr::Error) -> Self {
        let option = match error.remedy() {
            Some(Remedy::Modulus) => " (see --mod)".into(),
            Some(Remedy::Definition(name)) => format!(" with --let {name}=…"),
            Some(Remedy::Series) => " (see `cyclotome series`)".into(),
            Some(Remedy::Laurent) => " with --terms and --format poly or bfile".into(),
            _ => String::new(),
        };
        let is_short = matches!(error.kind(), ErrorKind::OutOfMemory { .. });
        let advice = error.advice().or(is_short.then_some(MORE_MEMORY));
        Self::Refused { cause: error.to_string(), advice: advice.map(|advice| format!("{advice}{option}")) }
    }
}
