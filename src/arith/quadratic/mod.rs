//! The field Q(√−D), its quadratic character, and its reduced binary quadratic forms.

mod character;
pub(crate) mod forms;

pub(crate) use character::Character;

/// Q(√−D), for a square-free D ≥ 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct QuadraticField(u64);

impl QuadraticField {
    pub fn of_square_free(d: u64) -> Self {
        debug_assert!(!d.is_multiple_of(4), "D is square-free");
        Self(d)
    }

    pub fn d(self) -> u64 {
        self.0
    }

    /// |D*|, where D* < 0 is the discriminant of the field: D if D ≡ 3 (mod 4), and else 4D.
    pub fn abs_discriminant(self) -> u64 {
        if self.0 % 4 == 3 { self.0 } else { 4 * self.0 }
    }
}
