//! The timing that a user's Verilog is held to. `verify`, `prove` and `regress` all ask here.

use crate::Error;
use fhtgen_model::{Config, Options};
use fhtgen_tools::Text;
use serde_json::Value;
use std::path::Path;

/// What a user says of a file's timing, apart from the file itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct GivenTiming<'a> {
    /// `--latency`.
    pub latency: Option<usize>,
    /// `--interval`.
    pub interval: Option<usize>,
    /// The file that the options came from, which counts if it is a manifest.
    pub manifest: Option<&'a Path>,
}

impl GivenTiming<'_> {
    /// The core that `rtl` should be, or `config` if there is no such file.
    ///
    /// Each number is the one given, or that of a manifest or a header for the same options, or
    /// else that of `config`. No header overrules a timing that `config` was given itself.
    pub fn resolve(self, config: &Config, rtl: Option<&str>) -> Result<Config, Error> {
        let Some(source) = rtl else {
            return match (self.latency, self.interval) {
                (None, None) => Ok(config.clone()),
                (latency, _) => {
                    let flag = if latency.is_some() { "--latency" } else { "--interval" };
                    Err(Error::Input(format!(
                        "{flag} is the timing of an --rtl file, and none is given\n  \
                         add --rtl FILE, or leave {flag} out"
                    )))
                }
            };
        };
        // The flags go first, so that a fault in them is not laid on a file.
        let given = config.with_timing(self.latency, self.interval)?;
        let in_manifest =
            |path: &Path| Some((path.display().to_string(), manifest_timing(config, path)?));
        let in_header = || {
            (config.at_stages(u32::MAX) == config.as_built()).then_some(())?;
            Some(("the --rtl file's header".into(), stated_timing(config, source)?))
        };
        let Some((place, (latency, interval))) =
            self.manifest.and_then(in_manifest).or_else(in_header)
        else {
            return Ok(given);
        };
        (config.with_timing(self.latency.or(Some(latency)), self.interval.or(Some(interval))))
            .map_err(|error| Error::Input(format!("the timing in {place}: {error}")))
    }

    /// A likely cause of a failure: the manifest's latency overruled another in the file's header.
    #[doc(hidden)]
    pub fn conflict(self, config: &Config, rtl: &str) -> Option<String> {
        let path = self.manifest.filter(|_| self.latency.is_none())?;
        let ((held_to, _), (stated, _)) =
            (manifest_timing(config, path)?, stated_timing(config, rtl)?);
        (held_to != stated).then(|| {
            format!(
                "{} gives a latency of {held_to}, and the --rtl file's header {stated}\n  \
                 give the manifest that was written with it, or --latency {stated}",
                path.display()
            )
        })
    }
}

/// How today's core for the manifest at `path` differs from it in timing, if it does. The
/// core that is `wanted` may have other options.
#[doc(hidden)]
pub fn timing_change(wanted: &Config, path: &Path) -> Option<String> {
    let (config, old) = read_manifest(path)?;
    let new: Value = serde_json::from_str(&config.manifest()).ok()?;
    let change = |old: &Value, new: &Value| {
        let changes = ["latency", "interval"].into_iter().filter_map(|key| {
            let (was, is) = (old[key].as_u64()?, new[key].as_u64()?);
            (was != is).then(|| format!("the {key} has changed from {was} to {is} clocks"))
        });
        changes.reduce(|first, second| format!("{first} and {second}"))
    };
    let at_a_smaller_size = || {
        let mut sizes =
            old["run_time_sizes"].as_array()?.iter().zip(new["run_time_sizes"].as_array()?);
        sizes.find_map(|(old, new)| {
            Some(format!("at {} stages {}", new["stages"], change(old, new)?))
        })
    };
    let change = change(&old, &new).or_else(at_a_smaller_size)?;
    let is_plain = |version: &&str| {
        !version.is_empty() && version.chars().all(|c| c.is_ascii_alphanumeric() || c == '.')
    };
    let writer = match old.get("generator_version").map(|version| version.as_str().filter(is_plain))
    {
        // Manifests had no version before 0.1.1.
        None => "fhtgen 0.1.0".into(),
        Some(Some(version)) => format!("fhtgen {version}"),
        Some(None) => "another release".into(),
    };
    let options = if same_core(wanted, &config) { "" } else { ", for the options in that file" };
    Some(format!("{change} since {writer} wrote {}{options}", path.display()))
}

/// The file and its core, if it is a manifest.
fn read_manifest(path: &Path) -> Option<(Config, Value)> {
    // The options have been read from it already, and a pipe cannot be read twice.
    let text = Text::Options.read(path.is_file().then_some(path)?).ok()?;
    Some((Options::from_text(&text, None).ok()?.check().ok()?, serde_json::from_str(&text).ok()?))
}

/// The latency and the interval in the file, if it is a manifest for the options of `config`.
fn manifest_timing(config: &Config, path: &Path) -> Option<(usize, usize)> {
    let (_, manifest) =
        read_manifest(path).filter(|(described, _)| same_core(config, described))?;
    let number = |key: &str| usize::try_from(manifest.get(key)?.as_u64()?).ok();
    number("latency").zip(number("interval"))
}

/// Whether two configurations are the same core, whatever their modules are called.
fn same_core(one: &Config, other: &Config) -> bool {
    let nameless = |config: &Config| {
        let mut options = config.options().clone();
        options.name = None;
        options.check().ok()
    };
    nameless(one) == nameless(other)
}

/// The latency and the interval in the header of `source` that is for the options of `config`.
///
/// A file may hold several cores. The header of the module with the same name comes first.
fn stated_timing(config: &Config, source: &str) -> Option<(usize, usize)> {
    // A very long flag is carried on in the next lines.
    let source = source.replace("\r\n", "\n").replace("\n// ...", "");
    let comments = source.split(['\n', '\r']).filter_map(|line| line.trim().strip_prefix("//"));
    let (mut timing, mut renamed) = (None, None);
    for comment in comments.map(str::trim) {
        if let Some(flags) = comment.strip_prefix("Regenerate with: fhtgen gen ") {
            let stated = timing.take();
            match flags.parse::<Config>().ok().filter(|other| same_core(config, other)) {
                Some(other) if other.name() == config.name() => return stated,
                Some(_) => renamed = renamed.or(stated),
                None => {}
            }
        } else {
            timing = numbers(comment).or(timing);
        }
    }
    renamed
}

/// Reads "Latency 7 clocks, last beat in to first beat out. A frame every 64 clocks."
fn numbers(comment: &str) -> Option<(usize, usize)> {
    let (latency, interval) = comment.strip_prefix("Latency ")?.split_once("A frame every ")?;
    let number = |text: &str| text.split_whitespace().next()?.parse().ok();
    number(latency).zip(number(interval))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_that_fills_many_lines_is_read_whole() {
        let config: Config =
            format!("fht --size 32768 --signs {}", "A5".repeat(4096)).parse().unwrap();
        let source = fhtgen_hdl::verilog(&config);
        assert!(source.lines().all(|line| line.len() < 200));
        let timing = config.timing();
        assert_eq!(stated_timing(&config, &source), Some((timing.latency, timing.interval)));
    }

    fn header(flags: &str, latency: usize) -> String {
        format!(
            "//   Latency {latency} clocks, last beat in to first beat out. A frame every 1 clock.\r\n\
             // Regenerate with: fhtgen gen {flags}\r\n"
        )
    }

    #[test]
    fn only_a_header_for_the_same_options_counts_and_the_same_name_wins() {
        let config: Config = "fht --size 8".parse().unwrap();
        let (other, twin) = (header("fht", 5), header("fht --size 8 --name twin", 6));
        assert_eq!(stated_timing(&config, &other), None);
        assert_eq!(stated_timing(&config, &(other.clone() + &twin)), Some((6, 1)));
        let all = [other, twin, header("fht --size 8", 7)].concat();
        assert_eq!(stated_timing(&config, &all), Some((7, 1)));
    }

    #[test]
    fn todays_headers_are_read() {
        let signs = "9E3779B9".repeat(32);
        for flags in
            ["demod", "mod --size 2 --lanes 2", &format!("fht --size 1024 --signs {signs}")]
        {
            let config: Config = flags.parse().unwrap();
            let timing = config.timing();
            let stated = stated_timing(&config, &fhtgen_hdl::verilog(&config));
            assert_eq!(stated, Some((timing.latency, timing.interval)), "{flags}");
        }
    }
}
