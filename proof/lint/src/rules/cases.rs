//! Synthesis believes what a `case` claims of its items, and a simulator does not.

use super::{Module, is_built};
use crate::Flaw;
use crate::tree::{Claims, Class, Node, Tokens, split};

/// The values that a label matches.
#[derive(Clone, Copy)]
struct Pattern {
    width: u32,
    ones: u128,
    /// The bits that may be anything.
    wild: u128,
}

pub fn check(module: &Module, case: &Node, claims: Claims) -> Option<Flaw> {
    let what = if claims.parallel && disjoint(module, case).is_none() {
        "the items of this parallel or unique case may overlap, and then only a simulator lets the \
         first win; make it a plain case"
    } else if claims.full && !is_full(module, case) {
        "the items of this full, unique or priority case may leave values out, and synthesis then \
         does as it likes; add a default"
    } else {
        return None;
    };
    Some(Flaw::at(&case.tokens[0], what))
}

/// Whether some item always matches.
pub fn is_full(module: &Module, case: &Node) -> bool {
    let covers = |all: Vec<Pattern>| {
        let width = all.iter().map(|pattern| pattern.width).max().unwrap_or(0);
        width < 64 && all.iter().map(|p| 1 << p.wild.count_ones()).sum::<u128>() == 1 << width
    };
    case.children.iter().any(|arm| arm.reads.is_empty() && is_built(arm))
        || disjoint(module, case).is_some_and(covers)
}

/// The labels, if they are numbers of which no two match one value.
fn disjoint(module: &Module, case: &Node) -> Option<Vec<Pattern>> {
    let arms = case.children.iter().filter(|arm| !arm.reads.is_empty());
    let labels = arms.flat_map(|arm| split(arm.reads, ",")).map(|label| pattern(module, label));
    let all: Vec<_> = labels.collect::<Option<_>>()?;
    let differ = |a: &Pattern, b: &Pattern| (a.ones ^ b.ones) & !(a.wild | b.wild) != 0;
    all.iter().enumerate().all(|(at, a)| all[..at].iter().all(|b| differ(a, b))).then_some(all)
}

fn pattern(module: &Module, label: Tokens) -> Option<Pattern> {
    let [label] = label else { return None };
    let named = module.declared.get(label.text).filter(|one| one.class == Class::Localparam);
    let [number] = named.map_or(std::slice::from_ref(label), |one| one.value) else { return None };
    let text = number.text.replace([' ', '_'], "").to_ascii_lowercase();
    let (size, based) = text.split_once('\'').unwrap_or(("", ""));
    let width = if size.is_empty() { 32 } else { size.parse().ok().filter(|&bits| bits < 128)? };
    let (mut ones, mut wild) = (0_u128, 0_u128);
    match based.split_at_checked(1) {
        None => ones = text.parse().ok()?,
        Some(("d", digits)) => ones = digits.parse().ok()?,
        Some((base, digits)) => {
            let bits = [("b", 1), ("o", 3), ("h", 4)].iter().find(|known| known.0 == base)?.1;
            let is_wild = |digit| "xz?".contains(digit);
            // A wild digit at the top also stands for those that are left out above it.
            wild = if digits.starts_with(is_wild) { u128::MAX } else { wild };
            for digit in digits.chars() {
                ones = ones << bits | u128::from(digit.to_digit(1 << bits).unwrap_or(0));
                wild = wild << bits | if is_wild(digit) { (1 << bits) - 1 } else { 0 };
            }
        }
    }
    let all = (1 << width) - 1;
    Some(Pattern { width, ones: ones & all, wild: wild & all })
}
