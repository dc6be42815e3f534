//! A group's exponent, and its values divided by 2 to that power.

use super::Format;
use crate::blocks::pipeline::{Pipeline, counter_bits, each, numbered};
use crate::blocks::stream::Stream;
use crate::netlist::Signal;
use fhtgen_model::math::Rounding;

/// The length in bits of each word, a clock later.
pub fn exponents(p: &mut Pipeline, spreads: &[Signal]) -> Vec<Signal> {
    let about = "The exponent: the number of bits in x up to its highest 1.";
    p.module("exponent", about, |p| {
        let x = each("x", spreads, |name, word| p.port(name, word));
        each("y", &x, |name, word| {
            let bits = counter_bits(word.width() as usize + 1);
            p.register(name, length(word, 0, bits))
        })
    })
}

/// `below` plus the length of `word`, which is searched by halves.
fn length(word: &Signal, below: u32, bits: u32) -> Signal {
    let number = |value: u32| Signal::constant(value.into(), bits);
    if word.width() == 1 {
        return word.select(&number(below + 1), &number(below));
    }
    // The lengths from `half` up are those with one more bit set.
    let half = (word.width() + 1).next_power_of_two() / 2;
    let high = match word.width() - half {
        0 => number(below + half),
        _ => length(&word.slice(half..word.width()), below + half, bits),
    };
    word.slice(half - 1..word.width())
        .any()
        .select(&high, &length(&word.slice(0..half - 1), below, bits))
}

/// Divides each value by 2 to its group's exponent, rounds it, and keeps it to the format's bits.
pub fn scale(p: &mut Pipeline, input: &Stream, exponents: &[Signal], format: Format) -> Stream {
    let about = format!(
        "Divides by 2^e, to {}-bit values, and rounds {}. Each clock shifts by two bits of e, from the \
        top, and keeps only what a later shift can still bring down.",
        format.bits, format.rounding
    );
    p.module("scale", &about, |p| {
        let x = input.data_ports(p);
        let lanes = x.len();
        let shared = (exponents.len() == 1).then(|| amounts(p, "e", &exponents[0]));
        let mut clocks = 0;
        let lane = |(lane, value): (usize, &Signal)| {
            let name = |name: &str| numbered(name, lane, lanes);
            let own = || amounts(p, &name("e"), &exponents[lane / format.group]);
            let amounts = shared.clone().unwrap_or_else(own);
            clocks = amounts.len() as u32 + if format.rounding == Rounding::Floor { 0 } else { 2 };
            let start = Shifted::whole(value, format.rounding);
            let shifted =
                amounts.iter().fold(start, |value, amount| value.by(p, &name, amount, format));
            shifted.rounded(p, &name, format)
        };
        let y = x.iter().enumerate().map(lane).collect();
        input.after(clocks, y)
    })
}

/// Two bits of an exponent, or one, on the clock that shifts by them; and the place of the lower.
#[derive(Clone)]
struct Amount {
    bits: Signal,
    place: u32,
}

fn amounts(p: &mut Pipeline, name: &str, exponent: &Signal) -> Vec<Amount> {
    let exponent = p.port(name, exponent);
    let places = (0..exponent.width()).step_by(2).rev();
    let amount = |(clocks, place): (u32, u32)| {
        let bits = exponent.slice(place..exponent.width().min(place + 2));
        Amount { bits: p.delay_by(&format!("{name}_by{}", 1 << place), &bits, clocks), place }
    };
    (0..).zip(places).map(amount).collect()
}

/// A value on its way through the shifter.
struct Shifted {
    /// Unless the rounding is floor, the lowest bit is the half.
    word: Signal,
    /// Whether a 1 has been dropped below the half. Only half-even needs to know.
    sticky: Signal,
}

impl Shifted {
    fn whole(value: &Signal, rounding: Rounding) -> Self {
        let half = (rounding != Rounding::Floor).then(|| Signal::level(false));
        let word = Signal::concat(half.into_iter().chain([value.clone()])).signed();
        Self { word, sticky: Signal::level(false) }
    }

    fn by(
        mut self,
        p: &mut Pipeline,
        name: &impl Fn(&str) -> String,
        amount: &Amount,
        format: Format,
    ) -> Self {
        let result_bits = format.bits + u32::from(format.rounding != Rounding::Floor);
        for index in (0..amount.bits.width()).rev() {
            let (shifts, distance) = (amount.bits.bit(index), 1 << (amount.place + index));
            let kept = (result_bits + distance - 1).min(self.word.width());
            let wide = self.word.fit(kept + distance);
            let word = shifts.select(&wide.slice(distance..kept + distance), &wide.slice(0..kept));
            if format.rounding == Rounding::HalfEven {
                self.sticky = &self.sticky | shifts & wide.slice(0..distance).any();
            }
            let is_result = distance == 1 && format.rounding == Rounding::Floor;
            let name = name(&if is_result { "y".into() } else { format!("after{distance}") });
            self.word = if index == 0 {
                p.register(&name, word.signed())
            } else {
                p.wire(&name, word.signed())
            };
        }
        let sticky = p.delay(&name(&format!("sticky_after{}", 1 << amount.place)), &self.sticky);
        Self { sticky, ..self }
    }

    fn rounded(self, p: &mut Pipeline, name: &impl Fn(&str) -> String, format: Format) -> Signal {
        if format.rounding == Rounding::Floor {
            return self.word;
        }
        let (mut up, floor) = (self.word.bit(0), self.word.slice(1..self.word.width()));
        if format.rounding == Rounding::HalfEven {
            up = up & (self.sticky | floor.bit(0));
        }
        let is_greatest = floor.is((1 << (format.bits - 1)) - 1);
        let up = p.register(&name("up"), up & !is_greatest);
        p.explain(
            &up,
            "Only rounding up can overflow, so the greatest value saturates by staying.",
        );
        let floor = p.register(&name("floor"), floor.signed());
        p.register(&name("y"), floor.plus_bit(&up).signed())
    }
}
