//! Fq8 as a type of this crate. A pairing's target must implement `CyclotomicMultSubgroup`, which
//! the orphan rule forbids on ark-ff's `QuadExtField`. All else is passed on to that type.

use alloc::vec::Vec;
use core::fmt;
use core::iter::{Product, Sum};
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use ark_ff::{AdditiveGroup, CyclotomicMultSubgroup, Field, LegendreSymbol, One, Zero};
use ark_ff::{QuadExtField, SqrtPrecomputation};
use ark_serialize::{CanonicalDeserialize, CanonicalDeserializeWithFlags, Flags, Read};
use ark_serialize::{CanonicalSerialize, CanonicalSerializeWithFlags, SerializationError, Write};
use ark_std::rand::Rng;
use ark_std::rand::distributions::{Distribution, Standard};
use zeroize::Zeroize;

use crate::{Fq, Fq4, Fq8Config};

type Inner = QuadExtField<Fq8Config>;

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    CanonicalSerialize,
    CanonicalDeserialize,
)]
pub struct Fq8(pub QuadExtField<Fq8Config>);

impl Fq8 {
    /// Returns c0 + c1·w.
    pub const fn new(c0: Fq4, c1: Fq4) -> Self {
        Self(Inner::new(c0, c1))
    }
}

impl CyclotomicMultSubgroup for Fq8 {
    const INVERSE_IS_FAST: bool = true;

    fn cyclotomic_square_in_place(&mut self) -> &mut Self {
        super::cyclotomic_square(self);
        self
    }

    fn cyclotomic_inverse_in_place(&mut self) -> Option<&mut Self> {
        self.0.conjugate_in_place();
        Some(self).filter(|f| !f.is_zero())
    }
}

impl Field for Fq8 {
    type BasePrimeField = Fq;

    const SQRT_PRECOMP: Option<SqrtPrecomputation<Self>> = None;
    const ONE: Self = Self(Inner::ONE);
    const NEG_ONE: Self = Self(Inner::NEG_ONE);

    fn extension_degree() -> u64 {
        8
    }

    fn to_base_prime_field_elements(&self) -> impl Iterator<Item = Fq> {
        self.0.to_base_prime_field_elements()
    }

    fn from_base_prime_field_elems(elements: impl IntoIterator<Item = Fq>) -> Option<Self> {
        Inner::from_base_prime_field_elems(elements).map(Self)
    }

    fn from_base_prime_field(element: Fq) -> Self {
        Self(Inner::from_base_prime_field(element))
    }

    fn from_random_bytes_with_flags<F: Flags>(bytes: &[u8]) -> Option<(Self, F)> {
        Inner::from_random_bytes_with_flags(bytes).map(|(f, flags)| (Self(f), flags))
    }

    fn legendre(&self) -> LegendreSymbol {
        self.0.legendre()
    }

    fn sqrt(&self) -> Option<Self> {
        self.0.sqrt().map(Self)
    }

    fn square(&self) -> Self {
        Self(self.0.square())
    }

    fn square_in_place(&mut self) -> &mut Self {
        self.0.square_in_place();
        self
    }

    fn inverse(&self) -> Option<Self> {
        self.0.inverse().map(Self)
    }

    fn inverse_in_place(&mut self) -> Option<&mut Self> {
        self.0.inverse_in_place()?;
        Some(self)
    }

    fn frobenius_map_in_place(&mut self, power: usize) {
        self.0.frobenius_map_in_place(power);
    }

    fn mul_by_base_prime_field(&self, element: &Fq) -> Self {
        Self(self.0.mul_by_base_prime_field(element))
    }
}

impl AdditiveGroup for Fq8 {
    type Scalar = Self;

    const ZERO: Self = Self(Inner::ZERO);
}

impl Zero for Fq8 {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl One for Fq8 {
    fn one() -> Self {
        Self::ONE
    }
}

impl Neg for Fq8 {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! operator {
    ($Op:ident $op:ident $Assign:ident $assign:ident) => {
        operator!($Op $op $Assign $assign, Fq8, &Fq8, &mut Fq8);
    };
    ($Op:ident $op:ident $Assign:ident $assign:ident, $($Other:ty),+) => {$(
        impl $Assign<$Other> for Fq8 {
            #[inline]
            fn $assign(&mut self, other: $Other) {
                self.0.$assign(&other.0);
            }
        }

        impl $Op<$Other> for Fq8 {
            type Output = Self;

            #[inline]
            fn $op(self, other: $Other) -> Self {
                Self(self.0.$op(&other.0))
            }
        }
    )+};
}

operator!(Add add AddAssign add_assign);
operator!(Sub sub SubAssign sub_assign);
operator!(Mul mul MulAssign mul_assign);
operator!(Div div DivAssign div_assign);

macro_rules! fold {
    ($Trait:ident $method:ident) => {
        impl $Trait for Fq8 {
            fn $method<I: Iterator<Item = Self>>(items: I) -> Self {
                Self(items.map(|f| f.0).$method())
            }
        }

        impl<'a> $Trait<&'a Self> for Fq8 {
            fn $method<I: Iterator<Item = &'a Self>>(items: I) -> Self {
                items.copied().$method()
            }
        }
    };
}

fold!(Sum sum);
fold!(Product product);

macro_rules! from_integers {
    ($($Integer:ty)+) => {$(
        impl From<$Integer> for Fq8 {
            fn from(n: $Integer) -> Self {
                Self(n.into())
            }
        }
    )+};
}

from_integers!(bool u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

impl fmt::Display for Fq8 {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Zeroize for Fq8 {
    fn zeroize(&mut self) {
        self.0.zeroize();
    }
}

impl Distribution<Fq8> for Standard {
    fn sample<R: Rng + ?Sized>(&self, random: &mut R) -> Fq8 {
        Fq8(self.sample(random))
    }
}

impl CanonicalSerializeWithFlags for Fq8 {
    fn serialize_with_flags<W: Write, F: Flags>(
        &self,
        writer: W,
        flags: F,
    ) -> Result<(), SerializationError> {
        self.0.serialize_with_flags(writer, flags)
    }

    fn serialized_size_with_flags<F: Flags>(&self) -> usize {
        self.0.serialized_size_with_flags::<F>()
    }
}

impl CanonicalDeserializeWithFlags for Fq8 {
    fn deserialize_with_flags<R: Read, F: Flags>(
        reader: R,
    ) -> Result<(Self, F), SerializationError> {
        Inner::deserialize_with_flags(reader).map(|(f, flags)| (Self(f), flags))
    }
}
