//! The two classifications of errors: a broad kind, and a detailed cause.

/// The broad classes of [`Error`](crate::Error).
///
/// ```
/// let error = "9..5".parse::<cpinch::Range>().unwrap_err();
/// assert_eq!(error.kind(), cpinch::ErrorKind::Invalid);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, false, or contradicts itself.
    Invalid,
    /// The input is well formed, but exceeds a documented limit.
    PastLimit,
    /// The search was not begun, since it is predicted to find nothing or to take too long.
    Infeasible,
    /// The search ran to its end and found no triple.
    NotFound,
    /// The system could not start threads or supply randomness, or the CPU lacks the arithmetic
    /// kernel that was asked for.
    System,
    /// The caller cancelled the call.
    Cancelled,
}

/// What went wrong in a call, or which condition a curve given to `verify` fails.
///
/// ```
/// let verdict = cpinch::verify(&cpinch::Claim::new(97, 105));
/// assert_eq!(verdict.error.unwrap().cause(), cpinch::Cause::NotPrime);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// A text cannot be parsed as the kind of value that is expected.
    Malformed,
    /// An expression uses a name that has no value.
    UnknownName,
    /// An expression uses a function or a construct that cpinch does not evaluate.
    UnknownNotation,
    /// A value is past a stated limit.
    OutOfRange,
    /// A required value was not given, and could not be derived.
    Missing,
    /// Two settings, or two of the parameters given to `verify`, contradict each other.
    Conflict,
    /// A D has a square factor.
    NotSquareFree,
    /// A number that must be prime is not.
    NotPrime,
    /// k does not divide r − 1, or −D is not a square modulo r.
    UnsuitablePrime,
    /// The bit lengths do not give the security that is asked for.
    Insecure,
    /// The work is predicted to take longer than its limit.
    TooSlow,
    /// No triple is predicted, so the search was not begun.
    NonePredicted,
    /// The search ended with no triple.
    NoneFound,
    /// The class number of D is too large for a curve to be built.
    ClassNumber,
    /// More than one trace of Frobenius fits the given curve parameters.
    AmbiguousTrace,
    /// The number of points that follows from the given trace, cofactor or group order is wrong for
    /// the curve.
    WrongOrder,
    /// The curve is supersingular.
    Supersingular,
    /// The embedding degree is not the claimed one, or does not exist.
    WrongDegree,
    /// 4q − t² is not D times a square.
    WrongDiscriminant,
    /// The curve is singular, or does not have the claimed j-invariant.
    WrongCurve,
    /// A point is not on its curve, or does not have order r.
    WrongPoint,
    /// A value given for the tower of extension fields, for the twist or for the pairing is wrong.
    WrongTower,
    /// The pairing is degenerate: it can only take the value 1.
    DegeneratePairing,
    /// The chosen export format cannot represent the curve.
    NotExportable,
    /// The bytes are not a whole checkpoint that this release can read.
    UnreadableCheckpoint,
    /// A count is unfinished, or the shards given to a merge do not make up exactly one job.
    IncompleteCensus,
    /// The system could not start threads or supply randomness, or the CPU lacks the arithmetic
    /// kernel that was asked for.
    System,
    /// The caller cancelled the call.
    Cancelled,
}

impl Cause {
    /// Returns the kind that an error with this cause has, unless the error overrides it.
    pub(super) fn kind(self) -> ErrorKind {
        match self {
            Self::OutOfRange | Self::ClassNumber => ErrorKind::PastLimit,
            Self::TooSlow | Self::NonePredicted => ErrorKind::Infeasible,
            Self::NoneFound => ErrorKind::NotFound,
            Self::System => ErrorKind::System,
            Self::Cancelled => ErrorKind::Cancelled,
            _ => ErrorKind::Invalid,
        }
    }
}
