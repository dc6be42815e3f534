//! Lines of Verilog: indented, and wrapped at spaces.

use textwrap::{Options, WordSplitter};

const COLUMNS: usize = 100;

#[derive(Default)]
pub struct Text(pub String);

impl Text {
    pub fn line(&mut self, depth: usize, line: &str) {
        self.wrap(&"    ".repeat(depth), &"    ".repeat(depth + 2), line);
    }

    pub fn comment(&mut self, depth: usize, comment: &str) {
        let start = format!("{}// ", "    ".repeat(depth));
        comment.lines().for_each(|line| self.wrap(&start, &start, line));
    }

    /// One entry of a list in a comment.
    pub fn entry(&mut self, name: &str, about: &str) {
        self.wrap(&format!("//   {name}  "), &format!("//   {:1$}  ", "", name.len()), about);
    }

    /// Ends a paragraph, if one is open.
    pub fn gap(&mut self) {
        if !self.0.ends_with("\n\n") && !self.0.ends_with("\n);\n") {
            self.0.push('\n');
        }
    }

    /// A line for each item, with commas between.
    pub fn list(&mut self, depth: usize, items: &[String]) {
        for (index, item) in items.iter().enumerate() {
            self.line(depth, &format!("{item}{}", if index + 1 < items.len() { "," } else { "" }));
        }
    }

    fn wrap(&mut self, start: &str, continuation: &str, text: &str) {
        // Nearly every line fits, and looking for its words would take much of the printer's time.
        if start.len() + text.len() <= COLUMNS && !text.is_empty() {
            return self.0.extend([start, text.trim_end(), "\n"]);
        }
        let options = Options::new(COLUMNS)
            .initial_indent(start)
            .subsequent_indent(continuation)
            .word_splitter(WordSplitter::NoHyphenation)
            .break_words(false);
        for line in textwrap::wrap(text, options) {
            self.0.extend([line.trim_end(), "\n"]);
        }
    }
}
