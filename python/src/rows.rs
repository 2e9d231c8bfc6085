//! Results as plain data, which a thread can build without the interpreter's lock.

use cpinch::{BigInt, BigUint, Discriminant, Magnitude, Rho, Score};
use pyo3::types::{IntoPyDict, PyBytes, PyDict, PyInt, PyTuple};
use pyo3::{IntoPyObjectExt, intern, prelude::*};

/// Named values, which become the keyword arguments of a Python result object.
pub type Row = Vec<(&'static str, Value)>;

#[derive(Clone)]
pub enum Value {
    None,
    Bool(bool),
    /// An integer that needs no allocation.
    Word(u64),
    Int(BigInt),
    Float(f64),
    Text(String),
    Tuple(Vec<Value>),
    Dict(Row),
}

/// Builds a [`Row`] from `name: value` pairs.
macro_rules! row {
    ($($name:ident: $value:expr),+ $(,)?) => {
        vec![$((stringify!($name), $crate::rows::Value::from($value))),+]
    };
}
pub(crate) use row;

macro_rules! conversions {
    ($($from:ty => |$x:ident| $value:expr;)+) => {$(
        impl From<$from> for Value {
            fn from($x: $from) -> Self {
                $value
            }
        }
    )+};
}

conversions! {
    bool => |flag| Self::Bool(flag);
    u32 => |n| Self::Word(n.into());
    u64 => |n| Self::Word(n);
    BigUint => |n| u64::try_from(&n).map_or_else(|_| Self::Int(n.into()), Self::Word);
    &BigUint => |n| u64::try_from(n).map_or_else(|_| Self::Int(n.clone().into()), Self::Word);
    &BigInt => |n| Self::Int(n.clone());
    Discriminant => |d| if d == Discriminant::ALL { Self::Text(d.to_string()) } else { Self::Word(d.get()) };
    Rho => |rho| if rho == Rho::UNBOUNDED { Self::None } else { Self::Float(rho.to_f64()) };
    f64 => |x| Self::Float(x);
    Magnitude => |x| Self::Float(x.to_f64());
    Score => |z| Self::Float(z.to_f64());
    String => |text| Self::Text(text);
    &Vec<BigUint> => |numbers| numbers.iter().collect();
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::Tuple(items.into_iter().map(Into::into).collect())
    }
}

impl Value {
    pub fn into_python(self, py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
        match self {
            Self::None => Ok(py.None().into_bound(py)),
            Self::Bool(flag) => flag.into_bound_py_any(py),
            Self::Word(n) => n.into_bound_py_any(py),
            Self::Float(x) => x.into_bound_py_any(py),
            Self::Text(text) => text.into_bound_py_any(py),
            Self::Int(n) => match i64::try_from(&n) {
                Ok(small) => small.into_bound_py_any(py),
                Err(_) => {
                    let bytes = PyBytes::new(py, &n.magnitude().to_bytes_le());
                    let abs = py
                        .get_type::<PyInt>()
                        .call_method1(intern!(py, "from_bytes"), (bytes, intern!(py, "little")))?;
                    if n < BigInt::ZERO { abs.neg() } else { Ok(abs) }
                }
            },
            Self::Tuple(items) => {
                let items = items.into_iter().map(|item| item.into_python(py));
                Ok(PyTuple::new(py, items.collect::<PyResult<Vec<_>>>()?)?.into_any())
            }
            Self::Dict(row) => {
                let dict = PyDict::new(py);
                row.into_iter()
                    .try_for_each(|(name, value)| dict.set_item(name, value.into_python(py)?))?;
                Ok(dict.into_any())
            }
        }
    }
}

/// Turns rows that have the same names into a dictionary of columns.
pub fn columns(py: Python<'_>, rows: Vec<Row>) -> PyResult<Bound<'_, PyAny>> {
    let mut columns: Vec<_> =
        rows[0].iter().map(|(name, _)| (*name, Vec::with_capacity(rows.len()))).collect();
    for row in rows {
        for ((_, column), (_, value)) in columns.iter_mut().zip(row) {
            column.push(value.into_python(py)?);
        }
    }
    Ok(columns.into_py_dict(py)?.into_any())
}
