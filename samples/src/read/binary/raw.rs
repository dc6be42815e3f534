//! Raw samples, with no header.

use super::element::{Element, Kind};
use super::{Binary, Claim, Layout, not_complex};
use crate::Format;
use crate::error::{Problem, Result};
use crate::input::Stream;
use crate::read::{Domain, Request, columns};

/// The element of a raw format, and whether a sample is two of them.
pub fn layout(format: Format) -> Option<(Element, bool)> {
    let (kind, bytes) = match format {
        Format::S8 | Format::Cs8 => (Kind::Signed, 1),
        Format::S16 | Format::Cs16 => (Kind::Signed, 2),
        Format::F32 | Format::Cf32 => (Kind::Float, 4),
        Format::Fp16 => (Kind::Float, 2),
        Format::Bf16 => (Kind::OtherFloat, 2),
        Format::U8 => (Kind::Unsigned, 1),
        Format::U16 => (Kind::Unsigned, 2),
        Format::Cu8 => (Kind::Offset, 1),
        _ => return None,
    };
    Some((Element::little(kind, bytes), <&str>::from(format).starts_with('c')))
}

pub fn open(stream: Stream, format: Format, request: &Request) -> Result<Binary> {
    columns::refuse(request, "a raw file")?;
    let name = <&str>::from(format);
    let (element, complex) =
        layout(format).ok_or_else(|| Problem::new(format!("{name} cannot be read here")))?;
    if !complex && request.domain == Domain::Complex {
        return Err(not_complex().hint(match format {
            Format::U16 | Format::Fp16 | Format::Bf16 => "convert I and Q to cf32".into(),
            _ => format!("if I and Q alternate, try --format c{name}"),
        }));
    }
    Binary::new(stream, Layout { element, complex, channels: 1, claimed: Claim::Nothing }, request)
}
