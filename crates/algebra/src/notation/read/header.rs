//! The settings that the text and JSON formats share.

use super::arithmetic::{Checked, at_most, check_reordering};
use super::limits;
use crate::notation::spelling::FORMAT;
use crate::scheme::decimals::ROUNDED_FROM_DIGITS;
use crate::scheme::order::Order;
use crate::scheme::potential::PotentialClass;
use crate::scheme::{Claim, Reading, Scheme};
use crate::terms::atom::Atoms;
use crate::terms::sum::Sum;

#[derive(Default)]
pub(super) struct Header {
    name: Option<String>,
    order: Option<u32>,
    pub(super) digits: Option<usize>,
    pub(super) semiclassical: bool,
    pub(super) potential: PotentialClass,
}

impl Header {
    pub(super) fn check_format(format: usize) -> Checked<()> {
        if format != FORMAT {
            return Err(format!(
                "the scheme has format {format}, and this version reads format {FORMAT}"
            ));
        }
        Ok(())
    }

    pub(super) fn set_name(&mut self, name: String) -> Checked<()> {
        at_most(
            name.chars().count(),
            10 * limits::NAME,
            "the length of the name",
        )?;
        self.name = Some(name);
        Ok(())
    }

    pub(super) fn set_order(&mut self, order: usize) -> Checked<()> {
        if !(1..=Order::MAX as usize).contains(&order) {
            return Err(format!("the order must be from 1 to {}", Order::MAX));
        }
        self.order = Some(order as u32);
        Ok(())
    }

    pub(super) fn set_digits(&mut self, digits: usize) -> Checked<()> {
        let (least, most) = (ROUNDED_FROM_DIGITS, limits::DIGITS);
        if !(least..=most).contains(&digits) {
            return Err(format!("`digits` must be from {least} to {most}"));
        }
        self.digits = Some(digits);
        Ok(())
    }

    /// What the settings claim of `stages`, if those are fit to be a step.
    pub(super) fn claim(self, source: &str, stages: &[Sum], reading: &Reading) -> Checked<Claim> {
        let claim = Claim {
            name: self.name.unwrap_or_else(|| "custom".into()),
            order: (self.order).ok_or("the scheme must state the `order` that it claims")?,
            semiclassical: self.semiclassical,
            dimensions: reading.result(),
            potential: self.potential,
        };
        if stages.iter().all(Sum::is_zero) {
            return Err("the step has no exponent other than zero".into());
        }
        check_reordering(stages, source)?;
        Ok(claim)
    }

    pub(super) fn scheme(
        self,
        source: &str,
        atoms: &Atoms,
        stages: Vec<Sum>,
        reading: &mut Reading,
    ) -> Checked<Scheme> {
        reading.decimals.stated_digits = self.digits;
        Ok(Scheme::new(
            self.claim(source, &stages, reading)?,
            atoms,
            stages,
        ))
    }
}
