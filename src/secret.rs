//! Keeping secrets out of `Debug` output, which ends up in logs and in the messages of panics.

use std::fmt::{self, Debug};

/// Stands in for a value that must not be shown.
pub(crate) struct Hidden;

impl Debug for Hidden {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<secret>")
    }
}

pub(crate) fn hidden_if(is_secret: bool, value: &dyn Debug) -> &dyn Debug {
    if is_secret { &Hidden } else { value }
}

/// Implements `Debug` for a struct, showing the fields before the semicolon, and of the optional
/// field after it only whether it is there.
macro_rules! debug_without_secret {
    ($name:ident: $($field:ident),+; $secret:ident) => {
        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let Self { $($field,)+ $secret } = self;
                f.debug_struct(stringify!($name))
                    $(.field(stringify!($field), $field))+
                    .field(stringify!($secret), &$secret.as_ref().map(|_| $crate::secret::Hidden))
                    .finish()
            }
        }
    };
}
pub(crate) use debug_without_secret;
