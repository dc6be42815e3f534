//! The formats that can be read, and their names.

use std::path::Path;
use std::str::FromStr;
use strum::{IntoStaticStr, VariantArray};

/// The format of an input file. Raw formats are little-endian, with I before Q.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Decimal text, CSV included.
    Text,
    /// Hexadecimal words, as Verilog's `$readmemh` reads them.
    Hex,
    /// A NumPy array.
    Npy,
    /// A WAV file, where stereo is I and Q.
    Wav,
    /// A SigMF recording or archive.
    Sigmf,
    /// Raw signed 8-bit samples.
    S8,
    /// Raw signed 16-bit samples.
    S16,
    /// Raw 32-bit floating-point samples.
    F32,
    /// Raw complex signed 8-bit samples.
    Cs8,
    /// Raw complex unsigned 8-bit samples, in which 128 stands for zero.
    Cu8,
    /// Raw complex signed 16-bit samples.
    Cs16,
    /// Raw complex 32-bit floating-point samples.
    Cf32,
    /// A Vivado coefficient file.
    Coe,
    /// A Quartus memory initialization file.
    Mif,
    /// A MATLAB file of version 5 to 7.
    Mat,
    /// A NumPy archive of arrays.
    Npz,
    /// Raw unsigned 8-bit samples.
    U8,
    /// Raw unsigned 16-bit samples.
    U16,
    /// Tensors in the safetensors format.
    Safetensors,
    /// A memory file with a heading of `#Key=value`: Gowin's `.mi`, or Lattice's `.mem`.
    Mi,
    /// Raw bfloat16 samples.
    Bf16,
    /// Raw 16-bit floating-point samples, as IEEE 754 lays them out.
    Fp16,
}

impl Format {
    /// The names that [`str::parse`] takes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let names = Self::VARIANTS.iter().map(<&str>::from);
        names.clone().take(1).chain(["csv"]).chain(names.skip(1))
    }

    /// The format that a path's extension stands for, in any letter case.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        extension(path).parse().ok()
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let name = name.trim_start_matches('.').to_ascii_lowercase();
        let name = match name.as_str() {
            "txt" | "csv" | "tsv" => "text",
            "sigmf-meta" | "sigmf-data" => "sigmf",
            "cfile" | "fc32" => "cf32",
            "sc16" => "cs16",
            "sc8" => "cs8",
            "f16" => "fp16",
            name => name,
        };
        let found = Self::VARIANTS.iter().find(|&format| <&str>::from(format) == name);
        found
            .copied()
            .ok_or_else(|| format!("the formats are {}", Vec::from_iter(Self::names()).join(", ")))
    }
}

/// A path's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
