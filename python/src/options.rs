//! The keyword arguments of a Python call, each as text that the library parses.

use std::collections::HashMap;

use cpinch::{BigInt, Discriminant, EmbeddingDegree, Job, Rho, Setting, notation};
use pyo3::FromPyObject;

use crate::errors::{Refusal, Result};

/// The text of each keyword argument, by name. An argument that was not given, or is a switch that
/// is off, is absent.
#[derive(FromPyObject)]
pub struct Options(HashMap<String, String>);

impl Options {
    pub fn has(&self, keyword: &str) -> bool {
        self.0.contains_key(keyword)
    }

    pub fn text(&self, keyword: &str) -> Option<&str> {
        self.0.get(keyword).map(String::as_str)
    }

    /// Parses the text of a keyword argument with `read`, and names the keyword in any error. A
    /// missing argument is parsed as empty text.
    pub fn required<T>(
        &self,
        keyword: &'static str,
        read: impl FnOnce(&str) -> std::result::Result<T, cpinch::Error>,
    ) -> Result<T> {
        read(self.text(keyword).unwrap_or_default())
            .map_err(|error| Refusal { error, keyword: Some(keyword) })
    }

    pub fn optional<T>(
        &self,
        keyword: &'static str,
        read: impl FnOnce(&str) -> std::result::Result<T, cpinch::Error>,
    ) -> Result<Option<T>> {
        self.has(keyword).then(|| self.required(keyword, read)).transpose()
    }

    pub fn integer(&self, keyword: &'static str) -> Result<Option<BigInt>> {
        self.optional(keyword, notation::integer)
    }

    /// Reads a whole number within the limits of a setting.
    pub fn checked(&self, setting: Setting) -> Result<Option<u64>> {
        Ok(self.integer(setting.name())?.map(|n| setting.checked(&n)).transpose()?)
    }

    pub fn job(&self) -> Result<Job> {
        let mut job = Job::new(
            self.required("k", EmbeddingDegree::list)?,
            self.required("d", Discriminant::list)?,
            self.optional("rho", Rho::list)?.unwrap_or(vec![Rho::UNBOUNDED]),
            self.required("r", str::parse)?,
        )?;
        if let Some(bounds) = self.optional("max_d", Job::max_d_list)? {
            job = job.with_max_d(bounds)?;
        }
        job = self
            .checked(Setting::MaxCofactor)?
            .into_iter()
            .try_fold(job, Job::with_max_cofactor)?;
        Ok(if self.has("composite") { job.composite()? } else { job })
    }
}
