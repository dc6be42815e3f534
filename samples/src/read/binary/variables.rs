//! Files that hold several named arrays, among which `--column` chooses.

use super::array::Array;
use super::transpose::Transposed;
use super::{Binary, MAX_CHANNELS};
use crate::error::{Problem, Quoted, Result, counted};
use crate::input::{Span, Stream};
use crate::read::columns::{self, several};
use crate::read::{Domain, Quantizer, Request, Source, not_real};
use std::collections::VecDeque;
use std::io::{self, Read};

/// The most that a compressed variable may unpack to, in a scratch file. MATLAB stops here too.
const MAX_UNPACKED_BYTES: u64 = 1 << 31;

/// The most variables in a file.
pub const MAX_VARIABLES: usize = 1 << 16;

/// A variable's items. MATLAB keeps the imaginary parts in a second plane.
pub struct Plane {
    pub array: Array,
    pub items: Span,
}

impl Plane {
    fn open(self, file: &Stream, column: Option<usize>, request: &Request) -> Result<Binary> {
        let Self { array, items } = self;
        let (length, layout) = (items.len(), array.layout(channels(&array, column)?));
        let stream = match array.needs_transposing() {
            true => file.part(Transposed::new(items, &array), length),
            false => file.part(items, length),
        };
        let whole = Request { columns: Vec::new(), ..request.clone() };
        let chosen = column.map(|column| layout.elements(&[column - 1]));
        let binary = Binary::new(stream, layout, &whole)?;
        Ok(Binary { row: array.shape.last().copied(), chosen, ..binary })
    }
}

/// The variables of a file, none of them read yet.
pub struct Shelf {
    stream: Stream,
    pub names: Vec<String>,
    load: Box<dyn FnMut(usize) -> Result<Vec<Plane>>>,
}

impl Shelf {
    /// `load` gives the planes of a name's position.
    pub fn new(
        stream: Stream,
        names: Vec<String>,
        load: impl FnMut(usize) -> Result<Vec<Plane>> + 'static,
    ) -> Result<Self> {
        match names.len() {
            0 => Err(Problem::new("there is no array of numbers in it")),
            1..=MAX_VARIABLES => Ok(Self { stream, names, load: Box::new(load) }),
            _ => Err(Problem::new(format!("it has more than {MAX_VARIABLES} variables"))),
        }
    }

    /// All of one real variable.
    pub fn whole(&mut self, index: usize, request: &Request) -> Result<Binary> {
        let [plane] = <[Plane; 1]>::try_from((self.load)(index)?).map_err(|_| not_real())?;
        plane.open(&self.stream, None, request)
    }
}

/// The chosen variables of a file, a value of each in turn.
pub struct Variables {
    /// Each plane, or one column of it, and its numbers that are waiting.
    feeds: Vec<(Binary, VecDeque<f64>)>,
    instants: u64,
    choices: Vec<String>,
}

impl Variables {
    /// Opens what `request` chooses.
    pub fn open(Shelf { stream, names, mut load }: Shelf, request: &Request) -> Result<Self> {
        let (mut feeds, mut choices, mut length) = (Vec::new(), Vec::new(), None);
        let chosen = choose(&names, request)?;
        for &(index, column) in &chosen {
            let name = Quoted(&names[index]);
            let place = |problem: Problem| problem.at("variable", &name);
            let planes = load(index).map_err(place)?;
            let array = &planes[0].array;
            let complex = array.complex || planes.len() > 1;
            if complex && request.domain != Domain::Complex {
                return Err(place(not_real()));
            }
            let channels = channels(array, column).map_err(place)?;
            let instants = array.items() / channels as u64;
            if let Some(first) = length.replace(instants).filter(|&first| first != instants) {
                let values = counted(instants, "value");
                let cause = format!("it has {values}, and the one before has {first}");
                return Err(place(Problem::new(cause).hint("choose variables of one length")));
            }
            choices.push(match column {
                Some(column) => format!("column {column} of variable {name}"),
                None => format!("variable {name}"),
            });
            choices.extend(array.element.doubt(request));
            if column.is_none() && chosen.len() == 1 {
                choices.extend(array.doubt(request, complex));
            }
            for plane in planes {
                feeds.push((plane.open(&stream, column, request).map_err(place)?, VecDeque::new()));
            }
        }
        // One whole variable may hold I and Q in turn, as an .npy file may.
        if !matches!(chosen[..], [(_, None)]) {
            columns::check_count(request, feeds.iter().map(|(binary, _)| binary.width()).sum())?;
        }
        Ok(Self { feeds, instants: 0, choices })
    }
}

/// The position of each chosen variable, and its column if one is given, as in `x:2`.
fn choose(names: &[String], request: &Request) -> Result<Vec<(usize, Option<usize>)>> {
    let listed = columns::list(names, names.len());
    match names.len() {
        1 if request.columns.is_empty() => return Ok(vec![(0, None)]),
        count if request.columns.is_empty() => return Err(several("variable", names, count)),
        _ => {}
    }
    let one = |wanted: &String| {
        let split = wanted.rsplit_once(':').filter(|_| !names.contains(wanted));
        let split = split.and_then(|(name, column)| Some((name, Some(column.parse().ok()?))));
        let (name, column) = split.unwrap_or((wanted, None));
        let index = columns::find(name.trim(), names, names.len()).map_err(|_| {
            Problem::new(format!("there is no array of numbers named {}", Quoted(name)))
                .hint(format!("give one of these, or NAME:2 for its second column: {listed}"))
        })?;
        Ok((index, column))
    };
    request.columns.iter().map(one).collect()
}

/// The items of an array that belong to one instant: a row if a column is chosen, and else one.
fn channels(array: &Array, column: Option<usize>) -> Result<usize> {
    let Some(column) = column else { return Ok(1) };
    let count = if let [_, .., last] = array.shape[..] { last } else { 1 };
    if (1..=count).contains(&(column as u64)) && count <= MAX_CHANNELS as u64 {
        return Ok(count as usize);
    }
    let cause = format!("column {column} cannot be taken from its {}", counted(count, "column"));
    Err(Problem::new(cause)
        .hint(format!("columns are numbered from 1, and there may be up to {MAX_CHANNELS}")))
}

impl Source for Variables {
    fn read(&mut self, quantizer: &mut Quantizer) -> Result<bool> {
        let mut ready = usize::MAX;
        for (binary, waiting) in &mut self.feeds {
            while waiting.is_empty() && binary.decode()? {
                waiting.extend(&binary.numbers);
            }
            ready = ready.min(waiting.len() / binary.width());
        }
        for _ in 0..ready {
            self.instants += 1;
            for (binary, waiting) in &mut self.feeds {
                let pushed = waiting.drain(..binary.width()).try_for_each(|x| quantizer.push(x));
                pushed.map_err(|problem| problem.at("sample", self.instants))?;
            }
        }
        Ok(ready > 0)
    }

    fn choices(&self, _: &Request) -> Vec<String> {
        self.choices.clone()
    }

    fn locate(&self, problem: Problem) -> Problem {
        problem.at("sample", self.instants)
    }
}

/// Unpacks a compressed variable that claims `length` bytes, and checks that it has just those.
pub fn unpack(packed: impl Read, length: u64) -> Result<Span> {
    if length > MAX_UNPACKED_BYTES {
        let limit = MAX_UNPACKED_BYTES >> 30;
        let cause = format!("it claims to unpack to {length} bytes, and the limit is {limit} GiB");
        return Err(Problem::new(cause).hint("save it without compression, or in parts"));
    }
    // Asking for one byte more makes the decoder reach its checksum.
    let span = Span::copy(&mut packed.take(length + 1)).map_err(damage)?;
    if span.len() != length {
        return Err(damaged(format!("it does not unpack to the {length} bytes that it claims")));
    }
    Ok(span)
}

/// Tells what a decoder found wrong from what the system refused.
pub fn damage(error: io::Error) -> Problem {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match error.kind() {
        UnexpectedEof => damaged("it ends too soon"),
        InvalidData | InvalidInput => damaged(error),
        _ => error.into(),
    }
}

pub fn damaged(cause: impl std::fmt::Display) -> Problem {
    Problem::new(cause).hint("the file is damaged or cut short")
}
