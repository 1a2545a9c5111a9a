//! From the tree of a product to its stages.

use super::arithmetic::at_most;
use super::evaluator::{Evaluated, Evaluator, Scope};
use super::fault::{Fault, Locate};
use super::limits;
use super::product::{Factor, Kind, Product, Symmetry};
use super::times::{Stage, advance, in_steps};
use super::tree::Expression;
use crate::sorting;
use crate::terms::monomial::Monomial;
use crate::terms::sum::Sum;

/// The exponents of a product, the first to act first.
type Stages<'a> = Vec<Stage<'a>>;

/// A factor, multiplied out. Only what comes out of a name or a bracket may merge with its
/// neighbours: exponentials that were written side by side stay as they are.
#[derive(Clone)]
struct Block<'a> {
    stages: Stages<'a>,
    may_merge: bool,
    text: &'a str,
}

impl<'a> Evaluator<'a, '_> {
    pub(super) fn stages(&mut self, product: &Product<'a>) -> Evaluated<'a, Stages<'a>> {
        let mut blocks = Vec::new();
        let repeat_together = |a: &Factor, b: &Factor| !a.lists.is_empty() && !b.lists.is_empty();
        for run in product.factors.chunk_by(repeat_together) {
            for (factor, row) in self.in_turn(run)? {
                let outer = std::mem::replace(&mut self.names.row, row);
                self.nesting += 1;
                blocks.push(self.block(factor)?);
                self.nesting -= 1;
                self.names.row = outer;
            }
        }
        if let Some(symmetry) = product.symmetry {
            for index in (0..blocks.len() - 1).rev() {
                let mut block = blocks[index].clone();
                if symmetry == Symmetry::Mirrored {
                    block.stages = self.adjoint(block.stages)?;
                }
                blocks.push(block);
            }
        }
        self.joined(blocks)
    }

    /// The factors of `run` with the first entries of their lists, then the second, and so on.
    /// The last round may stop early, as when there is one more `a` than `b`.
    fn in_turn<'p>(
        &self,
        run: &'p [Factor<'a>],
    ) -> Evaluated<'a, Vec<(&'p Factor<'a>, Option<usize>)>> {
        let Some(first) = run[0].lists.first() else {
            return Ok(vec![(&run[0], None)]);
        };
        let length = |list: &str| self.names.list(list).len();
        let (rounds, mut before) = (length(first), *first);
        for factor in run {
            for list in &factor.lists {
                let (own, is_same_factor) =
                    (length(list), list.as_ptr() != factor.lists[0].as_ptr());
                if own > length(before)
                    || own + 1 < rounds
                    || is_same_factor && own != length(before)
                {
                    let message = format!(
                        "`{before}` has {} entries and `{list}` has {own}; lists that alternate \
                         are equally long, or the later ones are one shorter",
                        length(before)
                    );
                    return Err(Fault::new(list, message));
                }
                before = list;
            }
        }
        let all = (0..rounds).flat_map(|row| run.iter().map(move |factor| (factor, row)));
        let present = all.filter(|(factor, row)| *row < length(factor.lists[0]));
        Ok(present.map(|(factor, row)| (factor, Some(row))).collect())
    }

    fn block(&mut self, factor: &Factor<'a>) -> Evaluated<'a, Block<'a>> {
        let text = factor.text;
        let mut stages = match &factor.kind {
            Kind::Exponential(exponent) => vec![Stage {
                exponent: self.operator(exponent, Scope::Scheme)?,
                text: exponent.text,
            }],
            Kind::Named {
                name,
                arguments,
                is_adjoint,
            } => self.named(name, arguments, *is_adjoint)?,
            Kind::Group(product) => self.stages(product)?,
            Kind::Inverse(product) => self.stages(product).map(|stages| self.inverse(stages))?,
            Kind::Adjoint(product) => self
                .stages(product)
                .and_then(|stages| self.adjoint(stages))?,
        };
        if factor.power < 0 {
            stages = self.inverse(stages);
        }
        let may_merge = !matches!(factor.kind, Kind::Exponential(_));
        let mut block = Block {
            stages,
            may_merge,
            text,
        };
        if factor.power.abs() != 1 {
            block.stages =
                self.joined(vec![block.clone(); factor.power.unsigned_abs() as usize])?;
        }
        Ok(block)
    }

    /// A product with parameters that advances time is a substep, which has its own `t`.
    fn named(
        &mut self,
        name: &'a str,
        arguments: &[Expression<'a>],
        is_adjoint: bool,
    ) -> Evaluated<'a, Stages<'a>> {
        let own = self.names.abbreviation(name, arguments.len()).at(name)?;
        let not_a_product = || format!("`{name}` is a formula; write exp({name}(…))");
        let product = own.product.as_ref().ok_or_else(not_a_product).at(name)?;
        let mut bound = self.bound(&own.parameters, arguments)?;
        let step = (own.parameters.first() == Some(&"h")).then(|| bound.remove(0).1);
        let takes_h = bound
            .iter()
            .any(|(_, value)| value.monomials().any(|term| term.h > 0));
        let mut stages = self.within(name, bound, |inner| inner.stages(product))?;
        let has_h_twice =
            |t: &Monomial| (t.k, t.h, t.eps) == (2, 2, 1) && self.atoms.are_unknowns(t);
        if takes_h
            && stages
                .iter()
                .flat_map(|stage| stage.exponent.monomials())
                .any(has_h_twice)
        {
            let message = format!(
                "the exponents of `{name}` hold h already, so leave it out of the argument"
            );
            return Err(Fault::new(name, message));
        }

        let advances = |stage: &Stage| !advance(&self.atoms, &stage.exponent).is_zero();
        if step.is_some() || !arguments.is_empty() && stages.iter().any(advances) {
            self.times.bind(&mut self.atoms, &mut stages)?;
        }
        if let Some(step) = step {
            let usage = "the length of a substep is a multiple of h, as in S(h/3)";
            let fraction = in_steps(&self.atoms, &step).ok_or_else(|| usage.to_owned());
            self.shorten(&mut stages, &fraction.at(arguments[0].text)?)?;
        }
        if is_adjoint {
            self.adjoint(stages)
        } else {
            Ok(stages)
        }
    }

    /// Makes a whole step into a substep, by putting `fraction · h` for `h`.
    fn shorten(&mut self, stages: &mut [Stage<'a>], fraction: &Sum) -> Evaluated<'a, ()> {
        let mut elapsed = Sum::default();
        for Stage { exponent, text } in stages {
            let moved = self
                .times
                .in_substep(&mut self.atoms, exponent, &elapsed, fraction);
            let moved = moved.at(text)?;
            elapsed = elapsed.plus(&advance(&self.atoms, exponent));
            let mut powers: Vec<i16> = moved.monomials().map(|term| term.h).collect();
            sorting::sort_by(&mut powers, Ord::cmp);
            powers.dedup();
            let mut parts = Vec::new();
            for h in powers {
                let scale = self.arithmetic.power(fraction, h.into()).at(text)?;
                let part = moved.filtered(|term| term.h == h);
                parts.push((false, self.arithmetic.multiply(&scale, &part).at(text)?));
            }
            *exponent = self.arithmetic.add(&parts).at(text)?;
        }
        Ok(())
    }

    fn inverse(&mut self, mut stages: Stages<'a>) -> Stages<'a> {
        stages.reverse();
        for Stage { exponent, .. } in &mut stages {
            *exponent = self.times.undone(&mut self.atoms, exponent);
        }
        stages
    }

    /// The inverse of the product with time reversed.
    fn adjoint(&mut self, mut stages: Stages<'a>) -> Evaluated<'a, Stages<'a>> {
        stages.reverse();
        for Stage { exponent, text } in &mut stages {
            *exponent = self.mirror(exponent).at(text)?;
        }
        Ok(stages)
    }

    /// The product of `blocks`, given from left to right.
    fn joined(&mut self, blocks: Vec<Block<'a>>) -> Evaluated<'a, Stages<'a>> {
        let (mut stages, mut after_block) = (Stages::new(), false);
        for block in blocks.into_iter().rev() {
            let mut at_seam = after_block || block.may_merge;
            after_block = block.may_merge;
            for stage in block.stages {
                let exponent = self.arithmetic.copy(&stage.exponent).at(block.text)?;
                match stages.last_mut() {
                    Some(last) if at_seam && self.are_alike(&last.exponent, &exponent) => {
                        last.exponent = last.exponent.plus(&exponent);
                    }
                    _ => {
                        self.admit(&exponent).at(block.text)?;
                        stages.push(stage);
                    }
                }
                at_seam = false;
            }
            at_most(stages.len(), limits::STAGES, "the number of stages").at(block.text)?;
        }
        Ok(stages)
    }

    /// Whether two exponents are multiples of one operator, so that they add in any algebra.
    fn are_alike(&self, a: &Sum, b: &Sum) -> bool {
        let is_letter = |factor: &&_| !self.arithmetic.is_unknown(**factor);
        let mut shapes = a.monomials().chain(b.monomials()).map(|term| {
            (
                term.k,
                term.factors.iter().filter(is_letter).collect::<Vec<_>>(),
            )
        });
        let first = shapes.next();
        // A stage of `T + V` advances time, and so would change the meaning of the next one's `t`.
        first.is_none_or(|first| (first.0 == 0 || first.1.is_empty()) && shapes.all(|s| s == first))
    }
}
