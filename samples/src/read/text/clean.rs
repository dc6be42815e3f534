//! Takes out of a line what is not data: typography, comments and brackets.

use super::complex;
use crate::error::{Problem, Quoted, Result};
use std::borrow::Cow;

/// What spreadsheets and old C libraries print for a missing number. Taking one for a comment would
/// drop a sample.
const NOT_COMMENTS: [&str; 11] = [
    "#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#SPILL!", "#INF", "#IND",
    "#QNAN",
];

/// Decodes a piece, with plain minus signs and blanks in place of typographic ones.
///
/// Bytes of a legacy code page become U+FFFD, which matters only inside a number.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let printable = |byte: &u8| (b' '..0x7f).contains(byte) || *byte == b'\t';
    if bytes.iter().fold(true, |all, byte| all & printable(byte))
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(Cow::Borrowed(text));
    }
    if bytes.iter().any(|byte| matches!(byte, 0..=8 | 0x0e..=0x19)) {
        return Err(not_text());
    }
    let text = String::from_utf8_lossy(bytes);
    let plain = |(at, character): (usize, char)| match character {
        '\u{2212}' | '\u{2010}'..='\u{2013}' => Some('-'),
        '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{1a}' => None,
        // Such a blank groups thousands, and must not split a number in two.
        '\u{a0}' | '\u{2009}' | '\u{202f}'
            if groups_digits(&text[..at], &text[at + character.len_utf8()..]) =>
        {
            Some(character)
        }
        _ if character.is_whitespace() && character != '\t' => Some(' '),
        _ => Some(character),
    };
    Ok(Cow::Owned(text.char_indices().filter_map(plain).collect()))
}

pub fn not_text() -> Problem {
    Problem::new("this is not text in UTF-8 or UTF-16").hint(
        "if it is raw, give its format with --format: s8, u8, s16, u16, bf16, fp16 or f32, or for I and Q \
         cu8 (rtl_sdr), cs8 (HackRF), cs16 or cf32 (GNU Radio)",
    )
}

pub fn unclosed_comment(line: u64) -> Problem {
    Problem::new("this comment is never closed").hint("close it").at("line", line)
}

/// The words between blanks, with each character of `marks` as a token of its own.
pub fn tokens<'a>(text: &'a str, marks: &'a str) -> impl Iterator<Item = &'a str> {
    let is_mark = move |c: char| marks.contains(c);
    let parts = text.split_ascii_whitespace().flat_map(move |word| word.split_inclusive(is_mark));
    let split = move |part: &'a str| {
        let (word, mark) = part.split_at(part.strip_suffix(is_mark).unwrap_or(part).len());
        [word, mark]
    };
    parts.flat_map(split).filter(|token| !token.is_empty())
}

/// Whether a digit ends `before`, and exactly three start `after`.
pub fn groups_digits(before: &str, after: &str) -> bool {
    before.ends_with(|c: char| c.is_ascii_digit())
        && after.bytes().take_while(u8::is_ascii_digit).count() == 3
}

/// Splits a line at the start of its comment: `#`, `//`, or `%` where it is no percent sign.
pub fn split_comment(text: &str) -> (&str, Option<&str>) {
    let bytes = text.as_bytes();
    for at in memchr::memchr3_iter(b'#', b'%', b'/', bytes) {
        let (before, rest) = text.split_at(at);
        let marks = match bytes[at] {
            b'#' => !NOT_COMMENTS.iter().any(|error| rest.starts_with(error)),
            b'%' => !before.ends_with(|c: char| c.is_ascii_digit()),
            _ => rest.starts_with("//"),
        };
        if marks && before.matches('"').count().is_multiple_of(2) {
            return (before, Some(rest.trim_start_matches(['#', '%', '/'])));
        }
    }
    (text, None)
}

/// Follows the brackets of a MATLAB matrix or a Python list.
#[derive(Default)]
pub struct Brackets {
    depth: u64,
    /// The values on each line of an array that no `=` assigns, up to three lines.
    printed: Vec<usize>,
    /// Whether the first of those ends with `...`.
    first_continues: bool,
    /// The open parentheses of a call such as `array([1, 4], dtype=int8)`.
    call: u64,
}

/// The values that NumPy prints on each side of those that it leaves out.
const EDGE_ITEMS: usize = 3;

impl Brackets {
    pub fn are_open(&self) -> bool {
        self.depth > 0 || self.call > 0
    }

    /// Whether the values on the next line must be counted.
    pub fn are_counted(&self) -> bool {
        self.first_continues && self.printed.len() < 3
    }

    /// Refuses open brackets, and an array whose `...` NumPy wrote, though it ends a line.
    pub fn finish(&self) -> Result<()> {
        if self.are_open() {
            return Err(Problem::new("the file ends inside brackets").hint("it may be cut short"));
        }
        if self.first_continues && self.printed == [EDGE_ITEMS; 2] { Err(elided()) } else { Ok(()) }
    }

    /// The values of a line in brackets, with only commas and blanks between them, or `None` for
    /// any other line.
    pub fn contents(&mut self, whole: &str) -> Result<Option<String>> {
        let (opens, assigns) = (!self.are_open(), whole.contains('='));
        let Some(text) = (if self.are_open() { Some(whole) } else { opening(whole) }) else {
            return Ok(None);
        };
        if opens && whole[..whole.len() - text.len()].trim_end().ends_with('(') {
            self.call = 1;
        }
        let continued = text.trim_end().strip_suffix("...");
        let bare = continued.unwrap_or(text);
        if bare.contains("...") || continued.is_some() && bare.trim().is_empty() {
            return Err(elided());
        }
        let mut contents = String::with_capacity(text.len());
        for character in bare.trim_start().trim_start_matches(';').chars() {
            match character {
                _ if self.depth == 0 && self.call > 0 && character != '[' => {
                    self.call += u64::from(character == '(');
                    self.call -= u64::from(character == ')');
                    continue;
                }
                '0'..='9' if self.depth == 0 => return Err(labelled(text)),
                '[' => self.depth += 1,
                ']' => {
                    let unopened = || Problem::new("a bracket closes that was never opened");
                    self.depth = self.depth.checked_sub(1).ok_or_else(unopened)?;
                    let kept = contents.trim_end();
                    contents.truncate(kept.strip_suffix(',').unwrap_or(kept).len());
                }
                _ => {}
            }
            contents.push(match character {
                '[' | ']' | '\t' => ' ',
                ';' => ',',
                other => other,
            });
        }
        if opens {
            self.printed.clear();
            self.first_continues = continued.is_some() && !assigns;
        }
        if self.are_counted() {
            self.printed.push(complex::close_up(&contents).split_ascii_whitespace().count());
        }
        Ok(Some(contents))
    }
}

/// R prints `[1]` before a row, and a log may have its time there.
fn labelled(line: &str) -> Problem {
    let label = line.split_inclusive(']').next().unwrap_or_default();
    Problem::new(format!("{} may be a label, since numbers follow it", Quoted(label.trim())))
        .hint("remove the labels; in R, save the samples with write(x, file)")
}

fn elided() -> Problem {
    Problem::new("\"...\" stands for values that were left out when the array was printed")
        .hint("write the whole array with numpy.save or numpy.savetxt")
}

/// The line from its first bracket, if it starts `[1`, `name = [1` or `array([1`. Units such as
/// `[V]` do not.
fn opening(text: &str) -> Option<&str> {
    let (before, from_bracket) = text.split_at(text.find('[')?);
    let before = before.trim();
    let function = before.strip_suffix('(').and_then(|call| call.rsplit([' ', '=', '.']).next());
    let is_call = matches!(function, Some("array" | "Array" | "matrix" | "tensor"));
    let name = before.strip_suffix('=').map(str::trim_end);
    let assigns = name.is_some_and(|name| name.chars().all(|c| c.is_alphanumeric() || c == '_'));
    let wordy = from_bracket.trim_start_matches(['[', ' ']).starts_with(char::is_alphabetic);
    let is_unit = wordy || from_bracket.starts_with("[-]");
    (assigns || is_call || before.is_empty() && !is_unit).then_some(from_bracket)
}
