//! Binary files. Each format reads its header into a [`Layout`], and one decoder does the rest.

mod array;
mod element;
pub mod mat;
pub mod npy;
pub mod npz;
pub mod raw;
pub mod safetensors;
pub mod sigmf;
mod transpose;
mod variables;
pub mod wav;

pub use variables::{Shelf, Variables};
pub use wav::Audio;

use super::{Domain, Quantizer, Request, Source, columns, not_real};
use crate::error::{Problem, Result, counted};
use crate::input::Stream;
use element::Element;
use std::io::Read;

const BUFFER_BYTES: usize = 1 << 15;

/// The most channels in a recording, or columns in an array that `--column` chooses from.
const MAX_CHANNELS: usize = 1 << 16;

/// How the samples after a header are stored.
struct Layout {
    element: Element,
    /// Whether each sample is two elements, I and Q.
    complex: bool,
    /// Samples that belong to one instant, which `--column` chooses among.
    channels: usize,
    claimed: Claim,
}

/// What a header says of the length of the samples, in bytes.
#[derive(Clone, Copy)]
enum Claim {
    Nothing,
    Exactly(u64),
    /// The count may have wrapped, or have been written before the recording ended.
    AtLeast(u64),
    /// The writer could not go back to fill it in.
    Placeholder(u64),
}

impl Layout {
    fn parts(&self) -> usize {
        1 + usize::from(self.complex)
    }

    /// Where `channels` lie in an instant.
    fn elements(&self, channels: &[usize]) -> Vec<usize> {
        let parts = self.parts();
        channels.iter().flat_map(|channel| channel * parts..(channel + 1) * parts).collect()
    }

    /// Refuses a recording whose channels are not one sample's worth, unless some are chosen.
    fn check_channels(&self, request: &Request) -> Result<()> {
        let whole_sample = self.channels * self.parts() == request.sample_values;
        let chosen = !request.columns.is_empty() || request.domain == Domain::Channels;
        if self.channels == 1 || whole_sample || chosen {
            return Ok(());
        }
        Err(Problem::new(format!("it has {} channels", self.channels))
            .hint(format!("choose with --column, from 1 to {}", self.channels)))
    }
}

/// The samples of a binary file.
pub struct Binary {
    stream: Stream,
    layout: Layout,
    chosen: Option<Vec<usize>>,
    pub audio: Option<Audio>,
    buffer: Vec<u8>,
    /// Bytes in `buffer` of an instant that has not all arrived.
    held: usize,
    numbers: Vec<f64>,
    instants: u64,
    ended: bool,
    /// The length of an array's last axis.
    pub row: Option<u64>,
    choices: Vec<String>,
}

impl Binary {
    fn new(stream: Stream, layout: Layout, request: &Request) -> Result<Self> {
        if layout.complex && request.domain != Domain::Complex {
            return Err(not_real());
        }
        if !(1..=MAX_CHANNELS).contains(&layout.channels) {
            let cause = format!("it has {} channels, not 1 to {MAX_CHANNELS}", layout.channels);
            return Err(Problem::new(cause));
        }
        let chosen = layout.elements(&columns::choose(request, &[], layout.channels)?);
        columns::check_count(request, chosen.len())?;
        let mut binary = Self {
            stream,
            layout,
            chosen: (!chosen.is_empty()).then_some(chosen),
            audio: None,
            buffer: Vec::new(),
            held: 0,
            numbers: Vec::new(),
            instants: 0,
            ended: false,
            row: None,
            choices: Vec::new(),
        };
        binary.buffer.resize(BUFFER_BYTES + binary.instant_bytes(), 0);
        // A file's length is known, so a short one is refused before any result.
        binary.stream.remaining().map_or(Ok(()), |length| binary.check_length(length))?;
        Ok(binary)
    }

    fn instant_bytes(&self) -> usize {
        self.layout.element.bytes() * self.layout.parts() * self.layout.channels
    }

    /// The numbers that are read of each instant.
    fn width(&self) -> usize {
        self.chosen.as_ref().map_or(self.layout.parts() * self.layout.channels, Vec::len)
    }

    fn check_length(&self, length: u64) -> Result<()> {
        let instant = self.instant_bytes() as u64;
        let cut_short = "the file is cut short, or is in another format";
        let untrue = |claimed: u64, hint: &str| {
            let cause =
                format!("the header claims {claimed} bytes of samples, but there are {length}");
            Err(Problem::new(cause).hint(hint).at("sample", length.min(claimed) / instant + 1))
        };
        match self.layout.claimed {
            Claim::Exactly(claimed) | Claim::AtLeast(claimed) if claimed > length => {
                untrue(claimed, cut_short)
            }
            Claim::Exactly(claimed) if claimed < length => {
                untrue(claimed, "the file is damaged, or holds more than one array")
            }
            _ if length.is_multiple_of(instant) => Ok(()),
            // The byte that pads a WAV file's samples to an even length.
            Claim::Placeholder(_) if instant % 2 == 1 && length % (2 * instant) == instant + 1 => {
                Ok(())
            }
            _ => {
                let held = counted(length % instant, "byte");
                Err(Problem::new(format!("the file ends {held} into a sample of {instant}"))
                    .hint(cut_short)
                    .at("sample", length / instant + 1))
            }
        }
    }

    /// Reads once, and leaves what is chosen of each whole instant in `numbers`. False at the end.
    fn decode(&mut self) -> Result<bool> {
        let instant_bytes = self.instant_bytes();
        self.numbers.clear();
        let count = self.stream.read(&mut self.buffer[self.held..])?;
        if count == 0 {
            self.ended = true;
            self.check_length(self.instants * instant_bytes as u64 + self.held as u64)?;
            return Ok(false);
        }
        let filled = self.held + count;
        self.held = filled % instant_bytes;
        let whole = filled - self.held;
        self.layout.element.decode(&self.buffer[..whole], &mut self.numbers);
        if let Some(chosen) = &self.chosen {
            let instants = self.numbers.chunks(self.layout.parts() * self.layout.channels);
            self.numbers = instants.flat_map(|all| chosen.iter().map(|&part| all[part])).collect();
        }
        self.buffer.copy_within(whole..filled, 0);
        self.instants += (whole / instant_bytes) as u64;
        Ok(true)
    }
}

impl Source for Binary {
    fn read(&mut self, quantizer: &mut Quantizer) -> Result<bool> {
        let before = self.instants;
        let more = self.decode()?;
        for (index, &number) in self.numbers.iter().enumerate() {
            let sample = || before + (index / self.width()) as u64 + 1;
            quantizer.push(number).map_err(|problem| problem.at("sample", sample()))?;
        }
        Ok(more)
    }

    fn choices(&self, request: &Request) -> Vec<String> {
        let length = self.instants * self.instant_bytes() as u64;
        let untrue = match self.layout.claimed {
            Claim::AtLeast(claimed) | Claim::Placeholder(claimed)
                if self.ended && claimed != length =>
            {
                Some(format!("read {length} bytes of samples, though the header says {claimed}"))
            }
            _ => None,
        };
        let doubt = self.layout.element.doubt(request);
        self.choices.iter().cloned().chain(untrue).chain(doubt).collect()
    }

    fn locate(&self, problem: Problem) -> Problem {
        problem.at("sample", self.instants)
    }

    fn as_binary(&self) -> Option<&Self> {
        Some(self)
    }
}

/// Reads exactly `count` bytes of a header.
fn header_bytes(stream: &mut Stream, count: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if stream.take(count as u64).read_to_end(&mut bytes)? < count {
        return Err(ends_in_header(stream));
    }
    Ok(bytes)
}

fn ends_in_header(stream: &Stream) -> Problem {
    Problem::new("the file ends inside its header")
        .hint("it is cut short, or is in another format")
        .at("byte", stream.position())
}

fn not_complex() -> Problem {
    Problem::new("its samples are real, and this core takes I and Q")
}
