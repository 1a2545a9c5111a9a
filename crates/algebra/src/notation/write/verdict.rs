//! A verification in words and as JSON.

use std::cmp::Ordering;

use serde::Serialize;

use crate::verify::obstruction::{MOST_MISSING_POWERS, Obstacle};
use crate::verify::verification::Verification;

impl Verification {
    /// The verdict, both orders and any defects, in plain words.
    pub fn text(&self) -> String {
        let mut lines = vec![self.verdict()];
        match self.obstacle {
            Some(Obstacle::TooComplex) => lines.push(format!(
                "These terms lack more than {MOST_MISSING_POWERS} powers of h, given their factors \
                 and derivatives:"
            )),
            Some(Obstacle::NotSmall) => {
                lines.push("These terms of its exponents do not vanish with h:".into());
            }
            Some(Obstacle::Oversize) | None => lines.extend(self.findings()),
        }
        if !self.holds() {
            lines.extend(
                self.defects()
                    .text()
                    .lines()
                    .map(|line| format!("  {line}")),
            );
        }
        lines.join("\n") + "\n"
    }

    /// The same as JSON. `"order"` is the order by which the scheme is judged.
    ///
    /// ```json
    /// {"order": 4, "claimed": 6, "holds": false, "semiclassical": false,
    ///  "fixed_epsilon_order": 4, "semiclassical_order": 4, "defects": []}
    /// ```
    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct Document<T> {
            order: u32,
            claimed: u32,
            holds: bool,
            semiclassical: bool,
            fixed_epsilon_order: u32,
            semiclassical_order: u32,
            defects: T,
        }
        let document = Document {
            order: self.judged_order(),
            claimed: self.claimed(),
            holds: self.holds(),
            semiclassical: self.claim.semiclassical,
            fixed_epsilon_order: self.order(),
            semiclassical_order: self.semiclassical_order(),
            defects: self.defects().json_terms(),
        };
        serde_json::to_string_pretty(&document).expect("terms serialise") + "\n"
    }

    fn verdict(&self) -> String {
        let (name, order, claimed) = (&self.claim.name, self.judged_order(), self.claimed());
        if matches!(
            self.obstacle,
            Some(Obstacle::TooComplex | Obstacle::NotSmall)
        ) {
            return format!("{name} claims order {claimed}, but cannot be judged.");
        }
        let kind = if self.claim.semiclassical {
            "semiclassical order"
        } else {
            "order"
        };
        match order.cmp(&claimed) {
            Ordering::Less => format!("{name} has {kind} {order}, but claims {claimed}."),
            Ordering::Equal => format!("{name} has {kind} {order}, as it claims."),
            Ordering::Greater => format!("{name} has {kind} {order}, and claims only {claimed}."),
        }
    }

    /// Both orders, and a heading for the defects if there are any.
    fn findings(&self) -> Vec<String> {
        let (fixed, semiclassical) = (self.order(), self.semiclassical_order());
        let oversize = self.obstacle == Some(Obstacle::Oversize);
        let scaled = if oversize {
            "since it has terms larger than 1/ε".into()
        } else {
            format!("with local error O(h^{}/ε)", semiclassical + 1)
        };
        let mut lines = vec![
            format!(
                "  At fixed ε: order {fixed}, with local error O(h^{}).",
                fixed + 1
            ),
            format!("  For h = O(ε^σ), 0 < σ ≤ 1: order {semiclassical}, {scaled}."),
        ];
        if let Some(digits) = self.digits {
            lines.push(format!(
                "  Its decimals were judged to their stated digits ({digits} or more)."
            ));
        }
        if !self.holds() {
            let heading = if oversize && self.claim.semiclassical {
                "The first of the terms larger than 1/ε:"
            } else {
                "The lowest-order defects, as terms of log(scheme) − log(exact flow):"
            };
            lines.push(heading.into());
        }
        lines
    }
}
