//! How one number is stored.

use crate::read::{Range, Request};
use half::{bf16, f16};

/// The kind of a stored number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Signed,
    Unsigned,
    /// Unsigned, with the middle of the range standing for zero.
    Offset,
    /// As IEEE 754 lays one out. In one byte that is E5M2.
    Float,
    /// The other floats of machine learning: E4M3 in one byte, and bfloat16 in two.
    OtherFloat,
}

/// The type of a stored number.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    kind: Kind,
    bytes: usize,
    big_endian: bool,
}

impl Element {
    pub const fn little(kind: Kind, bytes: usize) -> Self {
        Self { kind, bytes, big_endian: false }
    }

    /// The type, if it is one that can be decoded.
    pub fn new(kind: Kind, bytes: usize, big_endian: bool) -> Option<Self> {
        let known = matches!(bytes, 2 | 4 | 8) || kind != Kind::Float && matches!(bytes, 1..=7);
        known.then_some(Self { kind, bytes, big_endian })
    }

    pub fn bytes(self) -> usize {
        self.bytes
    }

    /// A note on words that may well be the bits of floats, since NumPy has no bfloat16.
    pub fn doubt(self, request: &Request) -> Option<String> {
        let Range::Float(float) = request.range else { return None };
        (self.kind == Kind::Unsigned && self.bytes == 2)
            .then(|| format!("16-bit integers (the bits of floats go in a raw .{float} file)"))
    }

    /// Appends the numbers in `bytes`.
    pub fn decode(self, bytes: &[u8], numbers: &mut Vec<f64>) {
        match self.bytes {
            1 => self.decode_sized::<1>(bytes, numbers),
            2 => self.decode_sized::<2>(bytes, numbers),
            3 => self.decode_sized::<3>(bytes, numbers),
            4 => self.decode_sized::<4>(bytes, numbers),
            5 => self.decode_sized::<5>(bytes, numbers),
            6 => self.decode_sized::<6>(bytes, numbers),
            7 => self.decode_sized::<7>(bytes, numbers),
            _ => self.decode_sized::<8>(bytes, numbers),
        }
    }

    fn decode_sized<const BYTES: usize>(self, bytes: &[u8], numbers: &mut Vec<f64>) {
        let words = bytes.as_chunks::<BYTES>().0.iter().map(|stored| {
            let mut word = [0; 8];
            word[..BYTES].copy_from_slice(stored);
            if self.big_endian {
                word[..BYTES].reverse();
            }
            u64::from_le_bytes(word)
        });
        let spare = 64 - 8 * BYTES;
        let middle = (1u64 << (8 * BYTES - 1)) as f64;
        match (self.kind, BYTES) {
            (Kind::Signed, _) => {
                numbers.extend(words.map(|w| ((w << spare) as i64 >> spare) as f64))
            }
            (Kind::Unsigned, _) => numbers.extend(words.map(|w| w as f64)),
            (Kind::Offset, _) => numbers.extend(words.map(|w| w as f64 - middle)),
            (Kind::OtherFloat, 1) => numbers.extend(words.map(e4m3)),
            (Kind::OtherFloat, _) => {
                numbers.extend(words.map(|w| bf16::from_bits(w as u16).to_f64_const()))
            }
            (Kind::Float, 1) => numbers.extend(words.map(|w| binary16(w << 8))),
            (Kind::Float, 2) => numbers.extend(words.map(binary16)),
            (Kind::Float, 4) => numbers.extend(words.map(|w| f64::from(f32::from_bits(w as u32)))),
            (Kind::Float, _) => numbers.extend(words.map(f64::from_bits)),
        }
    }
}

fn binary16(word: u64) -> f64 {
    f16::from_bits(word as u16).to_f64_const()
}

/// Its fields are the top of a binary16 whose exponent is 8 less. It has no infinity.
fn e4m3(byte: u64) -> f64 {
    let (sign, rest) = (byte & 0x80, byte & 0x7f);
    if rest == 0x7f { f64::NAN } else { 256.0 * binary16(sign << 8 | rest << 7) }
}
